#pragma once

#include <filesystem>

namespace cevian {

/// Puts the number where the file's name has "%d" or "%03d"; any other "%" is plain text. A name
/// with neither gets "_000" before its extension, as wide as `count` needs.
std::filesystem::path numberedPath(const std::filesystem::path& pattern, int number, int count);

/// Whether the file's name has a place for a number.
bool hasNumberPattern(const std::filesystem::path& path);

}  // namespace cevian
