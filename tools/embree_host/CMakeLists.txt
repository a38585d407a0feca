cmake_minimum_required(VERSION 3.16)
project(embree_host LANGUAGES CXX)

find_package(cevian REQUIRED)
find_package(embree REQUIRED)

add_executable(embree_host host.cpp)
target_compile_features(embree_host PRIVATE cxx_std_17)
target_link_libraries(embree_host PRIVATE cevian::cevian embree)
