# Each folder NAME here that has a main.c is the program bench_NAME.
file(GLOB mains CONFIGURE_DEPENDS */main.c)
foreach(main IN LISTS mains)
  get_filename_component(folder ${main} DIRECTORY)
  get_filename_component(name ${folder} NAME)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
  add_executable(bench_${name} ${sources})
  target_link_libraries(bench_${name} PRIVATE api)
endforeach()

# It finds the best known fits with the library's own parts.
target_include_directories(bench_fits PRIVATE ${PROJECT_SOURCE_DIR}/libfit/src ${PROJECT_SOURCE_DIR}/tests/libfit)
target_compile_options(bench_fits PRIVATE -Wno-psabi)
