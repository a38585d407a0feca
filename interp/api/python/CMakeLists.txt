find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(cevian_python STABLE_ABI NB_STATIC NB_SUPPRESS_WARNINGS NB_DOMAIN cevian
  calls.cpp module.cpp)
cevian_compile_by_folder(cevian_python)
# The linters read all that is exported, and nanobind's own sources are not ours to mend.
foreach(library nanobind-static nanobind-static-abi3)
  if(TARGET ${library})
    set_target_properties(${library} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  endif()
endforeach()
target_link_libraries(cevian_python PRIVATE cevian)
target_include_directories(cevian_python PRIVATE ${PROJECT_SOURCE_DIR})
set_target_properties(cevian_python PROPERTIES OUTPUT_NAME _core INSTALL_RPATH $ORIGIN
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/site/cevian)

if(SKBUILD)
  install(TARGETS cevian_python DESTINATION cevian)
  # A wheel cannot hold links, so the library goes in once, under its soname.
  install(FILES $<TARGET_FILE:cevian> DESTINATION cevian RENAME $<TARGET_SONAME_FILE_NAME:cevian>)
  # For native code that shares the package's library, as the Mitsuba plugins do.
  install(DIRECTORY ../include DESTINATION cevian)
else()
  # With build/site on Python's path, the package runs from the checkout.
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cevian/*.py*)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/site/cevian)
  foreach(source IN LISTS sources)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${PROJECT_BINARY_DIR}/site/${source} SYMBOLIC)
  endforeach()
endif()
