find_package(GTest REQUIRED)
# Another Python may come first on the path, but only this one sees the packages that the tests need.
find_program(CEVIAN_TEST_PYTHON python3 HINTS $ENV{CONDA_PREFIX}/bin /usr/bin NO_DEFAULT_PATH REQUIRED)

# The tests' own code does little of their work, and builds in half the time this way.
add_compile_options(-O1)
# Clang would ask for a second pair of braces around the options that a base class holds.
add_compile_options(-Wno-missing-braces)
add_compile_definitions(CEVIAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  CEVIAN_BINARY_DIR="${PROJECT_BINARY_DIR}" CEVIAN_TEST_PYTHON="${CEVIAN_TEST_PYTHON}")

# There is a process for each layer, not for each test: loading OpenImageIO takes a third of a second.
function(add_layer_tests layer)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${layer}/*_test.cpp)
  list(FILTER sources EXCLUDE REGEX ^interp/api/)
  add_executable(${layer}_tests ${sources})
  cevian_compile_by_folder(${layer}_tests)
  target_link_libraries(${layer}_tests PRIVATE ${ARGN} GTest::gtest_main)
  add_test(NAME ${layer} COMMAND ${layer}_tests)
endfunction()

add_library(cevian_test_support STATIC
  support/domains.cpp
  support/files.cpp
  support/numbers.cpp
  support/soup.cpp
)
cevian_compile_by_folder(cevian_test_support)
target_link_libraries(cevian_test_support PUBLIC cevian_interp GTest::gtest PRIVATE TBB::tbb)
add_layer_tests(interp cevian_test_support)

# For ThreadSanitizer, which needs a build of its own.
add_executable(cache_tests EXCLUDE_FROM_ALL interp/fields/cache_test.cpp)
target_link_libraries(cache_tests PRIVATE cevian_test_support GTest::gtest_main)
set_target_properties(cache_tests PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

# These see the library as a user has it: the shared object and its two headers.
add_executable(api_tests interp/api/api_test.cpp interp/api/host_test.cpp
  interp/api/whole_library_test.cpp)
cevian_compile_by_folder(api_tests)
target_link_libraries(api_tests PRIVATE cevian GTest::gtest_main TBB::tbb)
add_test(NAME api COMMAND api_tests)

add_test(NAME released COMMAND ${CEVIAN_TEST_PYTHON}
  ${CMAKE_CURRENT_SOURCE_DIR}/installed/released_test.py $<TARGET_SONAME_FILE:cevian>)

add_test(NAME reference_tables
  COMMAND ${CEVIAN_TEST_PYTHON} ${PROJECT_SOURCE_DIR}/tools/make_reference_tables.py --check)
add_test(NAME includes COMMAND ${CEVIAN_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/tools/includes_test.py)

if(NOT CEVIAN_RENDERER)
  return()
endif()

add_library(cevian_test_pictures STATIC support/pictures.cpp)
target_link_libraries(cevian_test_pictures PUBLIC cevian_commands cevian_test_support)
add_layer_tests(renderer cevian_test_pictures)
add_layer_tests(tools cevian_test_pictures)
add_dependencies(tools_tests cevian_program)

# Without libFuzzer it is only compiled, for the warnings and the linters.
if(CEVIAN_FUZZ)
  add_executable(fuzz_readers fuzz/readers.cpp)
  target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
else()
  add_library(fuzz_readers OBJECT fuzz/readers.cpp)
endif()
target_link_libraries(fuzz_readers PRIVATE cevian_renderer)

if(CEVIAN_PYTHON)
  add_test(NAME python COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
    ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_property(TEST python PROPERTY ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/site
    CEVIAN_PROGRAM=$<TARGET_FILE:cevian_program>)
  # It takes about as long as all the others, so it starts first.
  set_property(TEST python PROPERTY COST 1000)
endif()

add_test(NAME schemas COMMAND ${CEVIAN_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/schemas/schemas_test.py
  $<TARGET_FILE:cevian_program>)
set(outside ${CEVIAN_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/installed/installed_test.py
  ${PROJECT_BINARY_DIR})
add_test(NAME installed COMMAND ${outside} Installed)
add_test(NAME debian_package COMMAND ${outside} Packaged)
# Installing writes a list of files into the build folder.
set_tests_properties(installed debian_package PROPERTIES RESOURCE_LOCK install_manifest)
