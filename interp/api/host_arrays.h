#pragma once

#include <functional>
#include <memory>

#include <cevian.h>
#include "interp/geometry/polygon_faces.h"
#include "interp/math/table.h"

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
  /// Row after row. Throws unless they are whole numbers that fit.
  std::vector<uint32_t> indices() const;

  /// The array itself, if it is laid out as a Table is; or else null.
  const double* packedDoubles() const;

 protected:
  cevian_array array_;
  const char* name_;
  size_t cellSize_;
};

class HostOutput : HostArray {
 public:
  HostOutput(const cevian_output* output, size_t rows, size_t columns);

  /// `compute` gets room for all the numbers, row after row.
  void fill(const std::function<void(std::span<double>)>& compute) const;
};

struct HostMesh {
  HostMesh(const cevian_array* points, const cevian_array* indices, const cevian_array* faceSizes);

  std::vector<Vec3> positions;
  std::shared_ptr<const PolygonFaces> faces;
};

}  // namespace cevian::api
