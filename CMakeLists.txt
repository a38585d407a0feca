cmake_minimum_required(VERSION 3.20)
project(cevian VERSION 0.1.0 LANGUAGES CXX)

option(CEVIAN_DEVELOPER "Build the tests and benchmarks, and treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Products are fused only where a kernel asks for it: the exact sign tests rely on a*b - a*b == 0.
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  add_compile_options(-Wno-restrict)  # GCC 12 gives this falsely for "a" + std::string().
endif()
if(CEVIAN_DEVELOPER)
  add_compile_options(-Werror)
endif()

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(TBB REQUIRED)

add_subdirectory(interp)
add_subdirectory(renderer)
add_subdirectory(tools)

if(CEVIAN_DEVELOPER)
  enable_testing()
  add_subdirectory(tests)
endif()
