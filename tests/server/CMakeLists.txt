add_suite(test_server server)
