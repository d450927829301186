add_suite(test_api api)
