// NumPy's format for one array.
#pragma once

#include "interp/math/table.h"
#include "renderer/io/input_file.h"

namespace cevian {

inline bool isNpyPath(const std::filesystem::path& path) {
  return extensionOf(path) == ".npy";
}

/// The last axis gives the columns, and all others the rows. With one axis, there is one column.
Table readNpy(const InputFile& file);

/// What comes before the numbers, which are little-endian floats of `numberSize` bytes, with the
/// last axis fastest.
std::string npyHeader(size_t numberSize, const std::vector<size_t>& shape);

}  // namespace cevian
