file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
add_library(cevian SHARED ${sources})
add_library(cevian::cevian ALIAS cevian)
cevian_compile_by_folder(cevian)
target_include_directories(cevian PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(cevian PRIVATE cevian_interp TBB::tbb)
target_compile_definitions(cevian PRIVATE CEVIAN_VERSION_TEXT="${PROJECT_VERSION}")
# The library hands out the text of the shader.
set(shader ${CMAKE_CURRENT_SOURCE_DIR}/../shading/cevian.glsl)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${shader})
file(READ ${shader} shader_text)
file(CONFIGURE OUTPUT shader_source.inc CONTENT "R\"glsl(@shader_text@)glsl\"\n" @ONLY)
target_include_directories(cevian PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
# Later versions only add functions, so the library's name never changes.
set_target_properties(cevian PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
if(NOT APPLE)
  # Hidden visibility alone would still export the standard library's templates.
  set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  target_link_options(cevian PRIVATE LINKER:--version-script=${exports})
  set_property(TARGET cevian PROPERTY LINK_DEPENDS ${exports})
endif()

if(CEVIAN_PYTHON)
  add_subdirectory(python)
endif()
