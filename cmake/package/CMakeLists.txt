# What is shipped: the shared library, the install rules and the Debian packages.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

add_library(elastica SHARED $<TARGET_OBJECTS:fit>)
target_link_libraries(elastica PRIVATE fit) # for the libraries that it needs
target_link_options(elastica PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_include_directories(elastica INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/libfit/include>)
set_target_properties(elastica PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)

# The program for STEP and IGES has a package of its own, since OpenCASCADE brings X11 and much else with it.
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME core)
if(TARGET elasticad-cad)
  install(TARGETS elasticad-cad COMPONENT cad)
endif()

install(TARGETS elasticad)
install(TARGETS elastica EXPORT elastica INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/libfit/include/ TYPE INCLUDE)

write_basic_package_version_file(elastica-config-version.cmake COMPATIBILITY SameMajorVersion)
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/elastica)
install(EXPORT elastica NAMESPACE elastica:: FILE elastica-config.cmake DESTINATION ${cmake_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/elastica-config-version.cmake DESTINATION ${cmake_folder})

# Paths are relative to the .pc file, since the prefix may be chosen at install time.
file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(elastica.pc.in elastica.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/elastica.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(NOT CMAKE_CROSSCOMPILING)
  set(page ${CMAKE_CURRENT_BINARY_DIR}/elasticad.1)
  add_custom_command(
    OUTPUT ${page}
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:elasticad> -DVERSION=${PROJECT_VERSION} -DOUTPUT=${page}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/write_manual.cmake
    DEPENDS elasticad elasticad.1.in write_manual.cmake
    VERBATIM)
  add_custom_target(manual ALL DEPENDS ${page})
  install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(deploy ${PROJECT_SOURCE_DIR}/deploy)
install(FILES ${deploy}/systemd/elasticad.service DESTINATION lib/systemd/system)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/api/openapi.yaml TYPE DOC OPTIONAL)

# The manual, and the files that it links to or uses, keep their places from the source tree, so that its links hold.
set(manual_folder ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${manual_folder})
install(FILES ${PROJECT_SOURCE_DIR}/api/openapi.yaml DESTINATION ${manual_folder}/api)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/api/examples DESTINATION ${manual_folder}/api)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/libfit/include DESTINATION ${manual_folder}/libfit)
install(DIRECTORY ${deploy}/haproxy ${deploy}/kubernetes ${deploy}/nginx ${deploy}/prometheus
        DESTINATION ${manual_folder}/deploy)

install(FILES copyright DESTINATION ${manual_folder})
if(TARGET elasticad-cad)
  install(FILES copyright-cad RENAME copyright DESTINATION ${manual_folder}-cad COMPONENT cad)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_PACKAGE_CONTACT "The elastica maintainers" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY ${PROJECT_DESCRIPTION})
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_CORE_PACKAGE_NAME elastica)
set(CPACK_DEBIAN_CORE_DESCRIPTION "The elasticad service and command line, and the C library libelastica.")
set(CPACK_DEBIAN_CORE_PACKAGE_SUGGESTS elastica-cad)
set(CPACK_DEBIAN_CAD_PACKAGE_NAME elastica-cad)
set(CPACK_DEBIAN_CAD_DESCRIPTION "Lets elasticad read STEP and IGES files, through OpenCASCADE.")
set(CPACK_DEBIAN_CAD_PACKAGE_DEPENDS "elastica (= ${PROJECT_VERSION})")
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_CORE_PACKAGE_CONTROL_EXTRA ${deploy}/debian/postinst ${deploy}/debian/prerm ${deploy}/debian/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_STRIP_FILES ON)
include(CPack)
