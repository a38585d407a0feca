include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/cevian)
install(CODE "message(STATUS \"Cevian ${PROJECT_VERSION} is built for ${cevian_processors}\")")
install(TARGETS cevian EXPORT cevian INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY interp/api/include/ TYPE INCLUDE)
install(FILES interp/shading/cevian.glsl DESTINATION ${CMAKE_INSTALL_DATADIR}/cevian)
install(EXPORT cevian NAMESPACE cevian:: FILE cevian-config.cmake DESTINATION ${config_folder})
write_basic_package_version_file(cevian-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/cevian-config-version.cmake DESTINATION ${config_folder})

# Relative to the .pc file, since the prefix may be chosen only when installing.
file(RELATIVE_PATH headers_from_library
  ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(tools/packaging/cevian.pc.in cevian.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/cevian.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(CEVIAN_RENDERER)
  set(data_folder ${CMAKE_INSTALL_DATADIR}/cevian)
  install(TARGETS cevian_program)
  install(DIRECTORY scenes renderer/schemas docs DESTINATION ${data_folder})
  install(DIRECTORY tools/embree_host DESTINATION ${data_folder}/tools)
  install(FILES README.md DESTINATION ${data_folder})
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS fonts-dejavu-core)
endif()

# A package may be installed on any processor.
if(PROJECT_IS_TOP_LEVEL AND NOT CEVIAN_NATIVE)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The Cevian project")
  set(CPACK_PACKAGE_DESCRIPTION
    "Shades n-gons smoothly, and carries data from surfaces and curves into their inside.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
  set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/triggers)
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
