#include "interp/api/host_arrays.h"

#include <cmath>
#include <cstring>

#include "interp/api/boundary.h"

namespace cevian::api {

namespace {

template <class Number>
double readAs(const char* bytes) {
  Number number;
  std::memcpy(&number, bytes, sizeof number);
  return double(number);
}

const cevian_array* viewOf(const cevian_output* output, cevian_array&& view) {
  const auto [data, rows, columns, stride, type] = required(output, "the output");
  view = {data, rows, columns, stride, type};
  return &view;
}

}  // namespace

HostArray::HostArray(const cevian_array* array, const char* name, size_t columns)
    : array_(required(array, name)), name_(name) {
  const auto fail = [name](const std::string& cause) {
    throw std::invalid_argument(name + (": " + cause));
  };
  if (array_.type < CEVIAN_DOUBLE || array_.type > CEVIAN_INT64) fail("the type is unknown");
  cellSize_ = array_.type == CEVIAN_DOUBLE || array_.type >= CEVIAN_UINT64 ? 8 : 4;
  if (columns != 0 && array_.columns != columns)
    fail(std::to_string(columns) + " columns are needed, not " + std::to_string(array_.columns));
  if (array_.columns == 0) fail("there are no columns");
  if (double(array_.rows + 1) * double(array_.columns) > 0x1p48 || array_.rows > 1ULL << 48)
    fail("no array is so large");
  if (array_.data == nullptr && array_.rows > 0) fail("the data pointer is null");
  if (array_.stride == 0) array_.stride = array_.columns * cellSize_;
  if (array_.stride < array_.columns * cellSize_) fail("the stride, in bytes, is less than a row");
}

double HostArray::operator()(size_t row, size_t column) const {
  const char* cell =
      static_cast<const char*>(array_.data) + row * array_.stride + column * cellSize_;
  switch (array_.type) {
    case CEVIAN_DOUBLE:
      return readAs<double>(cell);
    case CEVIAN_FLOAT:
      return readAs<float>(cell);
    case CEVIAN_UINT32:
      return readAs<uint32_t>(cell);
    case CEVIAN_INT32:
      return readAs<int32_t>(cell);
    case CEVIAN_UINT64:
      return readAs<uint64_t>(cell);
    default:
      return readAs<int64_t>(cell);
  }
}

Table HostArray::table() const {
  Table table(rows(), columns());
  for (size_t row = 0; row < rows(); ++row) {
    for (size_t column = 0; column < columns(); ++column) table(row, column) = (*this)(row, column);
  }
  return table;
}

std::vector<uint32_t> HostArray::indices() const {
  std::vector<uint32_t> result(rows() * columns());
  for (size_t i = 0; i < result.size(); ++i) {
    const double number = (*this)(i / columns(), i % columns());
    if (!(number >= 0 && number <= UINT32_MAX && number == std::floor(number)))
      throw std::invalid_argument(name_ + (": number " + std::to_string(i)) + " is out of range");
    result[i] = uint32_t(number);
  }
  return result;
}

const double* HostArray::packedDoubles() const {
  const bool isPacked = array_.type == CEVIAN_DOUBLE && array_.stride == columns() * cellSize_ &&
                        reinterpret_cast<uintptr_t>(array_.data) % alignof(double) == 0;
  return isPacked ? static_cast<const double*>(array_.data) : nullptr;
}

HostOutput::HostOutput(const cevian_output* output, size_t rows, size_t columns)
    : HostArray(viewOf(output, {}), "the output", columns) {
  if (array_.type > CEVIAN_FLOAT)
    throw std::invalid_argument("the output must be doubles or floats");
  if (array_.rows != rows) throw std::invalid_argument("the output needs a row for each point");
}

void HostOutput::fill(const std::function<void(std::span<double>)>& compute) const {
  if (const double* cells = packedDoubles())
    return compute({const_cast<double*>(cells), rows() * columns()});
  Table table(rows(), columns());
  compute(table.cells());
  for (size_t row = 0; row < rows(); ++row) {
    char* cell = static_cast<char*>(const_cast<void*>(array_.data)) + row * array_.stride;
    for (const double value : table.row(row)) {
      const auto rounded = float(value);
      array_.type == CEVIAN_FLOAT ? std::memcpy(cell, &rounded, 4) : std::memcpy(cell, &value, 8);
      cell += cellSize_;
    }
  }
}

HostMesh::HostMesh(const cevian_array* points, const cevian_array* indices,
                   const cevian_array* faceSizes) {
  const HostArray places(points, "positions", 3), corners(indices, "indices");
  positions.resize(places.rows());
  for (size_t i = 0; i < positions.size(); ++i)
    positions[i] = {places(i, 0), places(i, 1), places(i, 2)};
  const std::vector<uint32_t> sizes =
      faceSizes != nullptr ? HostArray(faceSizes, "face sizes").indices()
                           : std::vector<uint32_t>(corners.rows(), corners.columns());
  faces = std::make_shared<PolygonFaces>(positions, sizes, corners.indices());
}

}  // namespace cevian::api
