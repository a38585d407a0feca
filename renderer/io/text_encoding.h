#pragma once

#include <string>

#include "renderer/io/input_error.h"

namespace cevian {

/// Turns a file's bytes into UTF-8, with "\n" after every line. Throws InputError if they are not
/// text.
std::string decodeText(std::string bytes, const Location& file);

}  // namespace cevian
