cmake_minimum_required(VERSION 3.21)
project(cevian VERSION 0.3.0 LANGUAGES CXX
  DESCRIPTION "Generalized barycentric interpolation and shading")

option(CEVIAN_RENDERER "Build the cevian command as well as the library" ${PROJECT_IS_TOP_LEVEL})
option(CEVIAN_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(CEVIAN_BY_FOLDER "Compile each folder as one file, which is quicker but hides missing includes" ON)
option(CEVIAN_NATIVE "Compile the kernels for this processor alone, which is quicker" OFF)
option(CEVIAN_PYTHON "Build the Python package, which needs nanobind" OFF)
option(CEVIAN_DEVELOPER "Build the tests and benchmarks, and treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
else()
  # Without a build type, the kernels would crawl.
  add_compile_options("$<$<CONFIG:>:-O3;-DNDEBUG>")
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

# Products are fused only where a kernel asks for it: the exact sign tests rely on a*b - a*b == 0.
add_compile_options(-fno-fast-math -ffp-contract=off -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  add_compile_options(-Wno-restrict)  # GCC 12 gives this falsely for "a" + std::string().
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(-Wno-subobject-linkage)  # It takes each file of a folder for a header.
  add_compile_options(--param=ggc-min-heapsize=786432)  # Else it collects garbage far too often.
endif()
if(CEVIAN_DEVELOPER)
  add_compile_options(-Wall -Wextra -Werror)
endif()

find_package(hwy 1.0 REQUIRED)
# The kernels keep vectors in arrays and structs, which needs a size known at compile time.
set(cevian_simd_definitions
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
set(cevian_processors "any processor")
if(CEVIAN_NATIVE)
  set(cevian_processors "this kind of processor only")
  try_run(status compiles ${PROJECT_BINARY_DIR}/best_target
    ${PROJECT_SOURCE_DIR}/interp/math/simd/best_target.cpp LINK_LIBRARIES hwy::hwy
    COMPILE_DEFINITIONS "\"-D${cevian_simd_definitions}\"" RUN_OUTPUT_VARIABLE best_target)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "Cannot find this processor's instruction set; turn CEVIAN_NATIVE off")
  endif()
  list(APPEND cevian_simd_definitions HWY_COMPILE_ONLY_STATIC HWY_BASELINE_TARGETS=${best_target})
endif()

# Compiles each folder of the layers as one file, with all below it. Most of a file's time, in the
# compiler and far more so in clang-tidy, goes to the standard headers and their templates. So the
# files under such a folder must not share a local name.
function(cevian_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    # A kernel includes itself once for each instruction set.
    file(STRINGS ${source} dispatch REGEX "^#define HWY_TARGET_INCLUDE|^#include <hwy/targets.h>")
    cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE path)
    cmake_path(GET path PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(REGEX MATCH "^(tests/)?[^/]+/?[^/]*" folder ${folder})
    string(REPLACE / _ folder ${folder})
    if(NOT dispatch)
      set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${folder})
      continue()
    endif()
    set_property(SOURCE ${source} PROPERTY COMPILE_DEFINITIONS ${cevian_simd_definitions})
    if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
      # These checks on each use of a vector make a kernel take minutes to compile.
      set_property(SOURCE ${source} PROPERTY COMPILE_OPTIONS
        -fno-sanitize=null,alignment,pointer-overflow)
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${CEVIAN_BY_FOLDER} UNITY_BUILD_MODE GROUP)
endfunction()

# Eigen 5 refuses a request for version 3.4, though it serves as well.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Cevian needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_package(TBB REQUIRED)

add_subdirectory(interp)
if(CEVIAN_RENDERER)
  add_subdirectory(renderer)
  add_subdirectory(tools)
endif()
if(CEVIAN_INSTALL)
  include(tools/packaging/install.cmake)
endif()

if(CEVIAN_DEVELOPER)
  add_subdirectory(tools/margins)
  enable_testing()
  add_subdirectory(tests)
endif()
