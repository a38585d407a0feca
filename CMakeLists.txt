cmake_minimum_required(VERSION 3.21)
project(cevian VERSION 0.2.0 LANGUAGES CXX
  DESCRIPTION "Generalized barycentric interpolation and shading")

option(CEVIAN_RENDERER "Build the cevian command as well as the library" ${PROJECT_IS_TOP_LEVEL})
option(CEVIAN_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(CEVIAN_BY_FOLDER "Compile each folder as one file, which is quicker but hides missing includes" ON)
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
  add_compile_options($<$<CONFIG:>:-O2>)  # Without a build type, the kernels would crawl.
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
endif()
if(CEVIAN_DEVELOPER)
  add_compile_options(-Wall -Wextra -Werror)
endif()

# Compiles the files of each folder as one. Most of a file's time, in the compiler and far more so in
# clang-tidy, goes to the standard headers. So a folder's files must not share a local name.
function(cevian_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    # A kernel includes itself once for each instruction set.
    file(STRINGS ${source} dispatch REGEX "^#define HWY_TARGET_INCLUDE")
    cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE path)
    cmake_path(GET path PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(REPLACE / _ folder ${folder})
    if(NOT dispatch)
      set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${folder})
    elseif(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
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
