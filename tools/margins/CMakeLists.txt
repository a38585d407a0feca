# Only a library that was built with this macro has guards that can change; tools/measure-margins
# builds one. Otherwise the program is only compiled, for the warnings and the linters.
if(CMAKE_CXX_FLAGS MATCHES CEVIAN_VARIABLE_GUARDS)
  add_executable(measure_margins hard_cases.cpp measure_margins.cpp)
else()
  add_library(measure_margins OBJECT hard_cases.cpp measure_margins.cpp)
  target_compile_definitions(measure_margins PRIVATE CEVIAN_VARIABLE_GUARDS)
endif()
cevian_compile_by_folder(measure_margins)
target_link_libraries(measure_margins PRIVATE cevian_interp)
