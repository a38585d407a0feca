find_package(CLI11 2 REQUIRED)
find_package(fmt REQUIRED)

# A library, so that the tests can run commands without starting a process each.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cevian/*.cpp)
list(REMOVE_ITEM sources cevian/main.cpp)
add_library(cevian_commands STATIC ${sources})
cevian_compile_by_folder(cevian_commands)
target_link_libraries(cevian_commands PUBLIC cevian_renderer PRIVATE CLI11::CLI11 TBB::tbb)
target_compile_definitions(cevian_commands PRIVATE
  CEVIAN_VERSION="${PROJECT_VERSION} for ${cevian_processors}")
# The commands only hand out work, and compile in two thirds of the time this way.
target_compile_options(cevian_commands PRIVATE -O1)
set_property(SOURCE cevian/command_line.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(cevian_program cevian/main.cpp)
set_target_properties(cevian_program PROPERTIES OUTPUT_NAME cevian)
target_link_libraries(cevian_program PRIVATE cevian_commands)

if(CEVIAN_DEVELOPER)
  # The example is a project of its own; this is for the warnings and the linters.
  add_executable(embree_host embree_host/host.cpp)
  find_package(embree REQUIRED)
  target_link_libraries(embree_host PRIVATE cevian embree)

  if(CEVIAN_PYTHON)
    add_subdirectory(mitsuba_host)
  endif()

  add_executable(time_fields benchmarks/time_fields.cpp)
  target_link_libraries(time_fields PRIVATE cevian cevian_renderer TBB::tbb)
  # CGAL is under the GPL: only benchmarks may use it.
  find_path(CGAL_INCLUDE_DIR CGAL/Barycentric_coordinates_2.h)
  if(CGAL_INCLUDE_DIR)
    add_executable(against_cgal EXCLUDE_FROM_ALL benchmarks/against_cgal.cpp)
    target_include_directories(against_cgal SYSTEM PRIVATE ${CGAL_INCLUDE_DIR})
    target_link_libraries(against_cgal PRIVATE cevian_interp fmt::fmt TBB::tbb)
  endif()
endif()
