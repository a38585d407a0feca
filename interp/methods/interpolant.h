#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "interp/math/table.h"
#include "interp/methods/cache_support.h"
#include "interp/methods/method.h"

namespace cevian {

class ClosedMesh;
class PolygonSet;

/// Data on a domain's boundary, interpolated: maps points to values of any number of channels.
/// Coordinates are the case with a channel for each vertex, which holds that vertex's weight.
/// Evaluation is thread-safe, and itself runs on oneTBB's threads.
class Interpolant : public CacheSupport {
 public:
  virtual size_t dimension() const = 0;
  virtual size_t channels() const = 0;

  /// `points` is count × dimension() and `out` is count × channels(), both row-major. A batch
  /// gives the same bits on any number of threads. With a tolerance, a point's value also depends,
  /// within that tolerance, on the other points of its batch.
  void evaluate(std::span<const double> points, std::span<double> out) const;
  Table evaluate(const Table& points) const;

  virtual bool hasGradients() const { return false; }
  /// `out` is count × channels() × dimension(). Throws MethodError unless hasGradients(). A point
  /// on the boundary gets the gradient from just beside it.
  void gradients(std::span<const double> points, std::span<double> out) const;
  Table gradients(const Table& points) const;

 private:
  virtual void computeValues(std::span<const double> points, std::span<double> out) const = 0;
  virtual void computeGradients(std::span<const double>, std::span<double>) const {}
};

/// Data on the corners of faces. Corners of one vertex may differ, which makes a seam.
struct CornerData {
  Table values;
  /// The row of `values` for each corner, face after face. If empty, row i belongs to vertex i.
  std::vector<uint32_t> rows = {};
};

/// A row for each corner of the solid's own faces, caps and fillings included.
Table valuesByCorner(const ClosedMesh& mesh, const CornerData& data);

/// Throws std::invalid_argument unless there is a row for each vertex.
void checkRowPerVertex(const Table& values, size_t vertexCount);

}  // namespace cevian
