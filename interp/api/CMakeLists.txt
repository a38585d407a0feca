add_library(cevian SHARED boundary.cpp faces.cpp fields.cpp host_arrays.cpp refiner.cpp)
add_library(cevian::cevian ALIAS cevian)
cevian_compile_by_folder(cevian)
target_include_directories(cevian PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(cevian PRIVATE cevian_interp TBB::tbb)
target_compile_definitions(cevian PRIVATE CEVIAN_VERSION_TEXT="${PROJECT_VERSION}")
# Later versions only add functions, so the library's name never changes.
set_target_properties(cevian PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
if(NOT APPLE)
  # Hidden visibility alone would still export the standard library's templates.
  set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  target_link_options(cevian PRIVATE LINKER:--version-script=${exports})
  set_property(TARGET cevian PROPERTY LINK_DEPENDS ${exports})
endif()
