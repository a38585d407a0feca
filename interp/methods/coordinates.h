#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

#include "interp/math/table.h"
#include "interp/methods/method.h"

namespace cevian {

class ClosedMesh;
class PolygonSet;

/// Generalized barycentric coordinates: maps points to one weight per vertex of a domain.
/// Evaluation is thread-safe, and itself runs on oneTBB's threads.
class Coordinates {
 public:
  virtual ~Coordinates() = default;

  virtual size_t dimension() const = 0;
  virtual size_t vertexCount() const = 0;

  /// `points` is count × dimension() and `out` is count × vertexCount(), both row-major.
  void weights(std::span<const double> points, std::span<double> out) const;
  Table weights(const Table& points) const;

  virtual bool hasGradients() const { return false; }
  /// `out` is count × vertexCount() × dimension(). Throws MethodError unless hasGradients(). A
  /// point on the boundary gets the gradient from just beside it.
  void gradients(std::span<const double> points, std::span<double> out) const;
  Table gradients(const Table& points) const;

 private:
  virtual void computeWeights(std::span<const double> points, std::span<double> out) const = 0;
  virtual void computeGradients(std::span<const double>, std::span<double>) const {}
};

}  // namespace cevian
