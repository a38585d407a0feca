file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX "^api/|best_target")
add_library(cevian_interp STATIC ${sources})
cevian_compile_by_folder(cevian_interp)
set_target_properties(cevian_interp PROPERTIES POSITION_INDEPENDENT_CODE ON
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(cevian_interp PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(cevian_interp PRIVATE Eigen3::Eigen hwy::hwy TBB::tbb)

if(CEVIAN_BY_FOLDER)
  # Each kernel is compiled by itself, and would read these again.
  target_precompile_headers(cevian_interp PRIVATE <algorithm> <array> <atomic> <cmath> <functional>
    <map> <memory> <mutex> <numeric> <optional> <span> <string> <thread> <vector>)
endif()

add_subdirectory(api)
