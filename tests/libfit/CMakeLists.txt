add_suite(test_libfit fit)
target_include_directories(test_libfit PRIVATE ${PROJECT_SOURCE_DIR}/libfit/src)
target_compile_options(test_libfit PRIVATE -Wno-psabi)
