find_package(CLI11 2 REQUIRED)
find_package(fmt REQUIRED)

# A library, so that the tests can run commands without starting a process each.
add_library(cevian_commands STATIC
  cevian/arguments.cpp
  cevian/bake.cpp
  cevian/command_line.cpp
  cevian/console.cpp
  cevian/coords.cpp
  cevian/diff.cpp
  cevian/eval.cpp
  cevian/field_arguments.cpp
  cevian/job_output.cpp
  cevian/merge.cpp
  cevian/picture_arguments.cpp
  cevian/plot.cpp
  cevian/point_job.cpp
  cevian/refine.cpp
  cevian/render.cpp
  cevian/slice.cpp
)
target_link_libraries(cevian_commands PUBLIC cevian_renderer PRIVATE CLI11::CLI11 TBB::tbb)
set_property(SOURCE cevian/command_line.cpp PROPERTY
  COMPILE_DEFINITIONS CEVIAN_VERSION="${PROJECT_VERSION}")

add_executable(cevian_program cevian/main.cpp)
set_target_properties(cevian_program PROPERTIES OUTPUT_NAME cevian)
target_link_libraries(cevian_program PRIVATE cevian_commands)

if(CEVIAN_DEVELOPER)
  add_executable(time_fields benchmarks/time_fields.cpp)
  target_link_libraries(time_fields PRIVATE cevian_renderer TBB::tbb)
  add_executable(time_methods benchmarks/time_methods.cpp)
  target_link_libraries(time_methods PRIVATE cevian_interp fmt::fmt TBB::tbb)

  # CGAL is under the GPL: only benchmarks may use it.
  find_path(CGAL_INCLUDE_DIR CGAL/Barycentric_coordinates_2.h)
  if(CGAL_INCLUDE_DIR)
    add_executable(refine_against_cgal EXCLUDE_FROM_ALL benchmarks/refine_against_cgal.cpp)
    target_include_directories(refine_against_cgal SYSTEM PRIVATE ${CGAL_INCLUDE_DIR})
    target_link_libraries(refine_against_cgal PRIVATE cevian_interp fmt::fmt TBB::tbb)
  endif()
endif()
