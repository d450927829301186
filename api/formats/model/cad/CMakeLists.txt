# elasticad-cad, which meshes STEP and IGES files. It is left out where OpenCASCADE is not installed.
find_path(OCCT_INCLUDE STEPControl_Reader.hxx PATH_SUFFIXES opencascade)
if(NOT OCCT_INCLUDE)
  message(WARNING "OpenCASCADE was not found, so STEP and IGES files will not be read.")
  return()
endif()

# Release 7.8 gathered the STEP and IGES libraries under new names.
set(toolkits TKernel TKMath TKG2d TKG3d TKGeomBase TKBRep TKTopAlgo TKShHealing TKMesh TKXSBase)
find_library(OCCT_TKDESTEP TKDESTEP)
if(OCCT_TKDESTEP)
  list(APPEND toolkits TKDESTEP TKDEIGES)
else()
  list(APPEND toolkits TKSTEP TKSTEPBase TKIGES)
endif()

enable_language(CXX)
add_executable(elasticad-cad load.cpp main.cpp mesh.cpp subdivide.cpp)
# The sanitizers' options are left out, since the C and C++ compilers may be of different makes.
set_target_properties(elasticad-cad PROPERTIES CXX_STANDARD 17 LINK_OPTIONS ""
                      COMPILE_OPTIONS "-O2;-Wall;-Wextra;-Wshadow;$<$<BOOL:${ELASTICA_WERROR}>:-Werror>")
target_include_directories(elasticad-cad SYSTEM PRIVATE ${OCCT_INCLUDE})
foreach(toolkit IN LISTS toolkits)
  find_library(OCCT_${toolkit} ${toolkit} REQUIRED)
  target_link_libraries(elasticad-cad PRIVATE ${OCCT_${toolkit}})
endforeach()
