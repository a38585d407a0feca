#pragma once

#include <cevian.h>

#include <functional>
#include <memory>

#include "interp/applications/warp/raster.h"
#include "interp/geometry/polygon_faces.h"
#include "interp/math/table.h"
#include "interp/methods/summation/texture/texels.h"

namespace cevian::api {

/// A host's array, checked. Its numbers need no alignment.
class HostArray {
 public:
  /// With `columns` 0, any number will do.
  HostArray(const cevian_array* array, const char* name, size_t columns = 0);

  size_t rows() const { return array_.rows; }
  size_t columns() const { return array_.columns; }
  double operator()(size_t row, size_t column) const;
  Table table() const;
  /// With z = 0 if there are two columns.
  std::vector<Vec3> vectors() const;
  /// Row after row. Throws unless they are whole numbers that fit.
  std::vector<uint32_t> indices() const;

  /// Row after row: the array itself if it is laid out so, or else a copy, which goes into `room`.
  std::span<const double> cells(Table& room) const;

 protected:
  /// Whether the array holds aligned numbers of that type, with no gaps.
  bool isPacked(int type) const;

  cevian_array array_;
  const char* name_;
  size_t cellSize_;
};

class HostOutput : HostArray {
 public:
  /// Only for pixels may it have integers, which then span 0 to 1.
  HostOutput(const cevian_output* output, size_t rows, size_t columns, bool isForPixels = false);

  /// `compute` gets room for all the numbers, row after row.
  void fill(const std::function<void(std::span<double>)>& compute) const;
  void set(const Table& table) const;
  /// Takes as many of each vector's numbers as there are columns.
  void set(std::span<const Vec3> vectors) const;
  void setRow(size_t row, std::span<const double> values) const;
};

struct HostMesh {
  HostMesh(const cevian_array* points, const cevian_array* indices, const cevian_array* faceSizes,
           size_t columns = 3);

  std::vector<Vec3> positions;
  std::shared_ptr<const PolygonFaces> faces;
};

/// The row of `data` for each corner of the faces. `rate` is a cevian_rate.
std::vector<uint32_t> rowsOfCorners(const HostArray& data, int rate, const PolygonFaces& faces,
                                    size_t vertexCount);
/// Throws unless `data` has the rows that the rate asks for.
void checkRows(const HostArray& data, int rate, const PolygonFaces& faces, size_t vertexCount);

/// A host's picture, checked.
class HostImage : HostArray {
 public:
  explicit HostImage(const cevian_image* image);
  HostImage(const HostImage&) = delete;
  HostImage& operator=(const HostImage&) = delete;

  /// It refers to the host's pixels, if they are laid out as a Raster's are.
  const Raster& raster() const { return raster_; }
  /// A copy in linear light.
  Texels texels(Vec3 tint = {1, 1, 1}) const;
  /// Its alpha as grey, or no texels if it has none.
  Texels alpha() const;

 private:
  std::vector<float> copy_;
  Raster raster_;
};

}  // namespace cevian::api
