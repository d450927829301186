add_suite(test_api api)

# The readers' tests look inside the curves that they get.
target_include_directories(test_api PRIVATE ${PROJECT_SOURCE_DIR}/libfit/src)
