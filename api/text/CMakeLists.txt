# C++ is enabled for this folder alone, so programs are still linked as C.
enable_language(CXX)
file(GLOB dragonbox_folders /usr/include/dragonbox-* /usr/local/include/dragonbox-*)
find_path(DRAGONBOX_INCLUDE dragonbox/dragonbox.h HINTS ${dragonbox_folders} REQUIRED)

add_library(shortest STATIC shortest.cpp)
# The sanitizers' options are left out, since the C and C++ compilers may be of different makes.
set_target_properties(shortest PROPERTIES CXX_STANDARD 17 COMPILE_OPTIONS "-O2;-Wall;-Wextra;-fno-exceptions")
target_include_directories(shortest SYSTEM PRIVATE ${DRAGONBOX_INCLUDE})
