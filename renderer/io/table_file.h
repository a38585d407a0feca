#pragma once

#include "interp/math/table.h"
#include "renderer/io/input_file.h"
#include "renderer/io/output_file.h"

namespace cevian {

/// Reads rows of finite numbers; docs/formats.md lists the accepted forms.
Table readTable(const InputFile& file);

/// As readTable(), but if a header names the axes of that many dimensions, it picks the columns.
/// `lineNumbers` gets the line of each row, if the file is text.
Table readPoints(const InputFile& file, size_t dimension, std::vector<int>* lineNumbers = nullptr);

/// Throws InputError unless the table has a row for each vertex of `owner`.
Table readVertexTable(const InputFile& file, size_t vertexCount, const std::string& owner);

/// Writes what comes before the rows, if the file is an array that has to know their number.
void beginTable(size_t rows, size_t columns, OutputFile& file);
/// Appends the rows. As text they have 17 significant digits, which is enough to read back each
/// bit.
void writeRows(const Table& table, OutputFile& file);

inline bool isNpyPath(const std::filesystem::path& path) {
  return extensionOf(path) == ".npy";
}

/// The last axis gives the columns, and all others the rows. With one axis, there is one column.
Table readNpy(const InputFile& file);

/// What comes before the numbers, which are little-endian floats of `numberSize` bytes, with the
/// last axis fastest.
std::string npyHeader(size_t numberSize, const std::vector<size_t>& shape);

}  // namespace cevian
