cmake_minimum_required(VERSION 3.21)
project(cevian_mitsuba LANGUAGES CXX)

find_package(Python REQUIRED COMPONENTS Interpreter)
# Sets NAME_folder to where that Python package is installed.
function(find_python_package name)
  execute_process(COMMAND ${Python_EXECUTABLE} -c
    "import importlib.util as u; print(u.find_spec('${name}').submodule_search_locations[0])"
    OUTPUT_VARIABLE folder OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE status ERROR_QUIET)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "The Python package ${name} is not installed; tools/mitsuba installs all")
  endif()
  set(${name}_folder ${folder} PARENT_SCOPE)
endfunction()
foreach(name mitsuba drjit nanobind)
  find_python_package(${name})
endforeach()

if(NOT TARGET cevian::cevian)
  find_python_package(cevian)
  add_library(cevian::cevian SHARED IMPORTED)
  set_target_properties(cevian::cevian PROPERTIES IMPORTED_LOCATION ${cevian_folder}/libcevian.so.0
    INTERFACE_INCLUDE_DIRECTORIES ${cevian_folder}/include)
endif()

# mesh.h includes this header, of which it uses nothing, and which needs one that the wheel lacks.
file(CONFIGURE OUTPUT stand_ins/mitsuba/core/struct.h CONTENT "")

# The wheel's own CMake package names files that it does not have.
foreach(plugin cevian_field cevian_mesh)
  add_library(${plugin} MODULE ${plugin}.cpp)
  target_compile_features(${plugin} PRIVATE cxx_std_17)
  # The wheel's instruction set decides how Dr.Jit lays out and passes its vectors.
  target_compile_options(${plugin} PRIVATE -march=haswell -fno-strict-aliasing)
  target_include_directories(${plugin} SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/stand_ins
    ${mitsuba_folder}/include ${drjit_folder}/include ${nanobind_folder}/include ${nanobind_folder}/ext/robin_map/include)
  target_link_directories(${plugin} PRIVATE ${mitsuba_folder} ${drjit_folder})
  target_link_libraries(${plugin} PRIVATE cevian::cevian mitsuba drjit-core drjit-extra)
  # Mitsuba looks for FOLDER/plugins/NAME.so.
  set_target_properties(${plugin} PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/site/cevian_mitsuba/plugins
    INSTALL_RPATH "$ORIGIN/../../cevian;$ORIGIN/../../mitsuba;$ORIGIN/../../drjit")
  if(PROJECT_IS_TOP_LEVEL)
    install(TARGETS ${plugin} DESTINATION cevian_mitsuba/plugins)
  endif()
endforeach()

# With another Mitsuba a plugin may not even load, so cevian.mitsuba first reads this.
execute_process(COMMAND ${Python_EXECUTABLE} -c "import importlib.metadata as m; print(m.version('mitsuba'))"
  OUTPUT_FILE ${CMAKE_BINARY_DIR}/mitsuba_version.txt COMMAND_ERROR_IS_FATAL ANY)
configure_file(${CMAKE_BINARY_DIR}/mitsuba_version.txt ${CMAKE_BINARY_DIR}/site/cevian_mitsuba/mitsuba_version.txt COPYONLY)
if(PROJECT_IS_TOP_LEVEL)
  install(FILES ${CMAKE_BINARY_DIR}/mitsuba_version.txt DESTINATION cevian_mitsuba)
endif()
