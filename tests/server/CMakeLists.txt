add_suite(test_server server)

# The daemon with only the server under ThreadSanitizer. The fitting runs in workers, which have one thread, and
# would be many times slower.
if(NOT ELASTICA_SANITIZE)
  get_target_property(sources server SOURCES)
  add_executable(elasticad_tsan EXCLUDE_FROM_ALL ${sources} ${PROJECT_SOURCE_DIR}/server/main.c
                 ${PROJECT_SOURCE_DIR}/api/text/buffer.c)
  set_target_properties(elasticad_tsan PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  target_compile_options(elasticad_tsan PRIVATE -fsanitize=thread -O1 -g1)
  target_link_options(elasticad_tsan PRIVATE -fsanitize=thread)
  target_link_libraries(elasticad_tsan PRIVATE server)
endif()
