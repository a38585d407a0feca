find_package(draco REQUIRED)
find_package(embree REQUIRED)
find_package(EXPAT 2.4 REQUIRED)  # Earlier ones do not bound what entities expand to.
find_package(fmt REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(muparser REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(OpenImageIO REQUIRED)
find_package(ICU REQUIRED COMPONENTS i18n uc)
find_package(PkgConfig REQUIRED)
pkg_check_modules(lcms2 REQUIRED IMPORTED_TARGET lcms2)
# OpenVDB's own module is off CMake's path, and asks for libraries that a user of it does not need.
find_path(OPENVDB_INCLUDE_DIR openvdb/openvdb.h REQUIRED)
find_library(OPENVDB_LIBRARY openvdb REQUIRED)
find_package(yaml-cpp REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
# These files spend their time in parsers, or hardly run. They compile far sooner with -O1.
set(cold_files "^(reader|io/curves)/|^assets/[^/]*$|gltf|mtl|yaml|report|part_file|transaction|converg|plot|vdb")
set(cold_sources ${sources})
list(FILTER cold_sources INCLUDE REGEX ${cold_files})
list(FILTER sources EXCLUDE REGEX ${cold_files})
add_library(cevian_cold OBJECT ${cold_sources})
add_library(cevian_renderer STATIC ${sources})
target_compile_options(cevian_cold PRIVATE -O1)
foreach(target cevian_cold cevian_renderer)
  cevian_compile_by_folder(${target})
  # yaml-cpp named its target anew in version 0.8.
  target_link_libraries(${target}
    PUBLIC cevian_interp fmt::fmt
    PRIVATE draco::draco embree hwy::hwy meshoptimizer::meshoptimizer muparser::muparser
            nlohmann_json::nlohmann_json OpenImageIO::OpenImageIO
            ICU::i18n ICU::uc PkgConfig::lcms2 ${OPENVDB_LIBRARY} TBB::tbb EXPAT::EXPAT
            $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
  target_include_directories(${target} SYSTEM PRIVATE ${OPENVDB_INCLUDE_DIR})
endforeach()
target_link_libraries(cevian_renderer PRIVATE cevian_cold)
# Pairing a Vec3's parts makes loads wait for the single stores before them.
target_compile_options(cevian_renderer PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
# Lets loops over lanes work out both sides of a choice. Nothing here looks at floating-point flags.
target_compile_options(cevian_renderer PRIVATE -fno-trapping-math)
set_property(SOURCE io/volume/vdb_file.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
  # The hash map of oneTBB, which OpenVDB's headers use, casts a tagged pointer.
  set_property(SOURCE io/volume/vdb_file.cpp PROPERTY COMPILE_OPTIONS -O0 -fno-sanitize=alignment)
endif()
set_property(SOURCE trace/tracer.cpp PROPERTY
  COMPILE_DEFINITIONS CEVIAN_EMBREE_MAJOR=${embree_VERSION_MAJOR})
