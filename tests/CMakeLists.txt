find_package(GTest REQUIRED)

# The tests' own code does little of their work, and builds in half the time this way.
add_compile_options(-O1)

add_library(cevian_test_support STATIC
  support/domains.cpp
  support/files.cpp
  support/numbers.cpp
  support/pictures.cpp
)
target_link_libraries(cevian_test_support PUBLIC cevian_commands GTest::gtest PRIVATE TBB::tbb)
target_compile_definitions(cevian_test_support PUBLIC
  CEVIAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}" CEVIAN_BINARY_DIR="${PROJECT_BINARY_DIR}")

# A process for each layer, not for each test: loading OpenImageIO takes a third of a second.
foreach(layer interp renderer tools)
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*_test.cpp)
  add_executable(${layer}_tests ${sources})
  target_link_libraries(${layer}_tests PRIVATE cevian_test_support GTest::gtest_main)
  add_test(NAME ${layer} COMMAND ${layer}_tests)
endforeach()
add_dependencies(tools_tests cevian_program)
