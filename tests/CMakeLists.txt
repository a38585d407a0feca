find_package(GTest REQUIRED)

# The tests' own code does little of their work, and builds in half the time this way.
add_compile_options(-O1)

add_library(cevian_test_support STATIC
  support/domains.cpp
  support/files.cpp
  support/numbers.cpp
  support/pictures.cpp
  support/soup.cpp
)
cevian_compile_by_folder(cevian_test_support)
target_link_libraries(cevian_test_support PUBLIC cevian_commands GTest::gtest PRIVATE TBB::tbb)
target_compile_definitions(cevian_test_support PUBLIC
  CEVIAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}" CEVIAN_BINARY_DIR="${PROJECT_BINARY_DIR}")

# A process for each layer, not for each test: loading OpenImageIO takes a third of a second.
foreach(layer interp renderer tools)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*_test.cpp)
  add_executable(${layer}_tests ${sources})
  cevian_compile_by_folder(${layer}_tests)
  target_link_libraries(${layer}_tests PRIVATE cevian_test_support GTest::gtest_main)
  add_test(NAME ${layer} COMMAND ${layer}_tests)
endforeach()
add_dependencies(tools_tests cevian_program)

# Without libFuzzer it is only compiled, for the warnings and the linters.
if(CEVIAN_FUZZ)
  add_executable(fuzz_readers fuzz/readers.cpp)
  target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
else()
  add_library(fuzz_readers OBJECT fuzz/readers.cpp)
endif()
target_link_libraries(fuzz_readers PRIVATE cevian_renderer)
target_compile_definitions(fuzz_readers PRIVATE CEVIAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# As a user has it: the shared library and its two headers.
add_executable(api_tests interp/api/api_test.cpp)
target_link_libraries(api_tests PRIVATE cevian GTest::gtest_main)
add_test(NAME api COMMAND api_tests)

# Debian's Python, which sees Debian's packages.
add_test(NAME schemas COMMAND /usr/bin/python3 ${CMAKE_CURRENT_SOURCE_DIR}/schemas/schemas_test.py
  $<TARGET_FILE:cevian_program>)
add_test(NAME installed COMMAND /usr/bin/python3
  ${CMAKE_CURRENT_SOURCE_DIR}/installed/installed_test.py ${PROJECT_BINARY_DIR} Installed)
