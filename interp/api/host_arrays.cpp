#include "interp/api/host_arrays.h"

#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>

#include "interp/api/boundary.h"
#include "interp/math/batch.h"

namespace cevian::api {

namespace {

template <class Number>
double readAs(const char* bytes) {
  Number number;
  std::memcpy(&number, bytes, sizeof number);
  return double(number);
}

template <class Number>
void writeAs(std::span<const double> values, char* bytes) {
  for (double value : values) {
    if constexpr (std::is_integral_v<Number>)
      value =
          std::round((value > 0 ? std::min(value, 1.0) : 0) * std::numeric_limits<Number>::max());
    const auto number = Number(value);
    std::memcpy(bytes, &number, sizeof number);
    bytes += sizeof number;
  }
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
  if (array_.type < CEVIAN_DOUBLE || array_.type > CEVIAN_UINT16) fail("the type is unknown");
  constexpr size_t kSizes[] = {8, 4, 4, 4, 8, 8, 1, 2};
  cellSize_ = kSizes[array_.type];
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
  // In the order of cevian_type.
  static constexpr double (*kReaders[])(const char*) = {
      readAs<double>,   readAs<float>,   readAs<uint32_t>, readAs<int32_t>,
      readAs<uint64_t>, readAs<int64_t>, readAs<uint8_t>,  readAs<uint16_t>};
  const char* cell =
      static_cast<const char*>(array_.data) + row * array_.stride + column * cellSize_;
  return kReaders[array_.type](cell);
}

Table HostArray::table() const {
  Table table(rows(), columns());
  for (size_t row = 0; row < rows(); ++row) {
    for (size_t column = 0; column < columns(); ++column) table(row, column) = (*this)(row, column);
  }
  return table;
}

std::vector<Vec3> HostArray::vectors() const {
  std::vector<Vec3> result(rows());
  for (size_t i = 0; i < result.size(); ++i)
    result[i] = {(*this)(i, 0), (*this)(i, 1), columns() > 2 ? (*this)(i, 2) : 0};
  return result;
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

std::span<const double> HostArray::cells(Table& room) const {
  if (isPacked(CEVIAN_DOUBLE)) return {static_cast<const double*>(array_.data), rows() * columns()};
  room = table();
  return room.cells();
}

bool HostArray::isPacked(int type) const {
  return array_.type == type && array_.stride == columns() * cellSize_ &&
         reinterpret_cast<uintptr_t>(array_.data) % cellSize_ == 0;
}

HostOutput::HostOutput(const cevian_output* output, size_t rows, size_t columns, bool isForPixels)
    : HostArray(viewOf(output, {}), "the output", columns) {
  if (array_.type > CEVIAN_FLOAT && !(isForPixels && array_.type >= CEVIAN_UINT8))
    throw std::invalid_argument("the output must be doubles or floats");
  if (array_.rows != rows) {
    throw std::invalid_argument("the output needs " + std::to_string(rows) + " rows, not " +
                                std::to_string(array_.rows));
  }
}

void HostOutput::fill(const std::function<void(std::span<double>)>& compute) const {
  if (isPacked(CEVIAN_DOUBLE))
    return compute({static_cast<double*>(const_cast<void*>(array_.data)), rows() * columns()});
  Table table(rows(), columns());
  compute(table.cells());
  set(table);
}

void HostOutput::set(const Table& table) const {
  for (size_t row = 0; row < rows(); ++row) setRow(row, table.row(row));
}

void HostOutput::set(std::span<const Vec3> vectors) const {
  for (size_t row = 0; row < rows(); ++row) {
    const auto [x, y, z] = vectors[row];
    const double numbers[] = {x, y, z};
    setRow(row, {numbers, columns()});
  }
}

void HostOutput::setRow(size_t row, std::span<const double> values) const {
  const auto write = array_.type == CEVIAN_DOUBLE  ? writeAs<double>
                     : array_.type == CEVIAN_FLOAT ? writeAs<float>
                     : array_.type == CEVIAN_UINT8 ? writeAs<uint8_t>
                                                   : writeAs<uint16_t>;
  write(values, static_cast<char*>(const_cast<void*>(array_.data)) + row * array_.stride);
}

void checkRows(const HostArray& data, int rate, const PolygonFaces& faces, size_t vertexCount) {
  const size_t count = isPerCorner(rate) ? faces.cornerVertices().size() : vertexCount;
  if (data.rows() == count) return;
  throw std::invalid_argument(std::string("the data need a row for each ") +
                              (isPerCorner(rate) ? "corner: " : "vertex: ") +
                              std::to_string(count) + ", not " + std::to_string(data.rows()));
}

std::vector<uint32_t> rowsOfCorners(const HostArray& data, int rate, const PolygonFaces& faces,
                                    size_t vertexCount) {
  checkRows(data, rate, faces, vertexCount);
  std::vector<uint32_t> rows = faces.cornerVertices();
  if (isPerCorner(rate)) std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

HostMesh::HostMesh(const cevian_array* points, const cevian_array* indices,
                   const cevian_array* faceSizes, size_t columns)
    : positions(HostArray(points, "positions", columns).vectors()) {
  const HostArray corners(indices, "indices");
  const std::vector<uint32_t> sizes =
      faceSizes != nullptr ? HostArray(faceSizes, "face sizes").indices()
                           : std::vector<uint32_t>(corners.rows(), corners.columns());
  faces = std::make_shared<PolygonFaces>(positions, sizes, corners.indices());
}

HostImage::HostImage(const cevian_image* image)
    : HostArray(&required(image, "the image").pixels, "the image") {
  using Sample = PixelFormat::Sample;
  constexpr size_t kLongestSide = 1 << 24, kMostChannels = 1024;
  const size_t channels = image->channels, colors = channels - (image->has_alpha != 0 ? 1 : 0);
  if (colors == 0 || channels == 0 || channels > kMostChannels || columns() % channels != 0)
    throw std::invalid_argument("the image: its channels do not fit its rows, or hold no colour");
  if (rows() == 0 || std::max(rows(), columns() / channels) > kLongestSide)
    throw std::invalid_argument("the image: it has no pixels, or too many");
  const bool isInteger = array_.type >= CEVIAN_UINT8;
  if (!isInteger && array_.type > CEVIAN_FLOAT)
    throw std::invalid_argument("the image: it must be floats, doubles, or 8 or 16 bits unsigned");
  const auto encoding = choiceOf(image->encoding, CEVIAN_ENCODING_LINEAR, "cevian_encoding");
  raster_ = {static_cast<const std::byte*>(array_.data),
             int(columns() / channels),
             int(rows()),
             {.sample = !isInteger       ? Sample::kFloat
                        : cellSize_ == 1 ? Sample::kByte
                                         : Sample::kShort,
              .channels = int(channels),
              .colors = int(std::min<size_t>(colors, 3)),
              .alpha = colors < channels ? std::optional(int(colors)) : std::nullopt,
              .isSrgb = encoding == CEVIAN_ENCODING_BY_TYPE ? isInteger
                                                            : encoding == CEVIAN_ENCODING_SRGB}};
  if (array_.type != CEVIAN_DOUBLE && isPacked(array_.type)) return;
  const double top = !isInteger ? 1 : cellSize_ == 1 ? UINT8_MAX : UINT16_MAX;
  copy_.reserve(rows() * columns());
  for (size_t row = 0; row < rows(); ++row) {
    for (size_t column = 0; column < columns(); ++column)
      copy_.push_back(float((*this)(row, column) / top));
  }
  raster_.bytes = reinterpret_cast<const std::byte*>(copy_.data());
  raster_.format.sample = Sample::kFloat;
}

Texels HostImage::alpha() const {
  const std::optional<int> channel = raster_.format.alpha;
  if (!channel) return {};
  const auto texels = std::make_shared<std::vector<float>>();
  std::vector<float> pixel(raster_.format.channels);
  for (int y = 0; y < raster_.height; ++y) {
    for (int x = 0; x < raster_.width; ++x) {
      raster_.read(x, y, pixel.data());
      texels->insert(texels->end(), 3, pixel[*channel]);
    }
  }
  return {raster_.width, raster_.height, {texels, texels->data()}};
}

Texels HostImage::texels(Vec3 tint) const {
  Raster opaque = raster_;
  opaque.format.alpha.reset();
  const int colors = opaque.format.colors;
  if (colors == 2)
    throw std::invalid_argument("a texture is grey or RGB, but this has two colours");
  const auto texels = std::make_shared<std::vector<float>>(3 * rows() * opaque.width);
  constexpr size_t kRowsInTask = 64;
  forEachChunk(rows(), kRowsInTask, [&](size_t begin, size_t end) {
    std::vector<float> pixel(opaque.format.channels);
    for (size_t i = begin * opaque.width; i < end * opaque.width; ++i) {
      opaque.format.decode(opaque.bytes + i * opaque.format.pixelBytes(), pixel.data());
      for (int c = 0; c < 3; ++c) {
        if (!std::isfinite((*texels)[3 * i + c] = float(pixel[c % colors] * tint[c])))
          throw std::invalid_argument("a texture holds a number that is not finite");
      }
    }
  });
  return {opaque.width, opaque.height, {texels, texels->data()}};
}

}  // namespace cevian::api
