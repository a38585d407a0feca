#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "interp/math/box.h"
#include "interp/math/table.h"
#include "interp/methods/method.h"

namespace cevian {

class ClosedMesh;
class PolygonSet;

/// What each point of a batch stands for, if the batch is a picture or a volume.
struct Footprint {
  /// The side of a pixel, a texel or a voxel, over which a texture may be filtered. With 0, the
  /// points are only points.
  double width = 0;
  /// That of the cut in which the batch lies, facing either way. It is zero for a true solid.
  Vec3 normal = {};
};

/// Data on a domain's boundary, interpolated: maps points to values of any number of channels.
/// Coordinates are the case with a channel for each vertex, which holds that vertex's weight.
/// Evaluation is thread-safe, and itself runs on oneTBB's threads.
class Interpolant {
 public:
  virtual ~Interpolant() = default;

  virtual size_t dimension() const = 0;
  virtual size_t channels() const = 0;

  /// `points` is count × dimension() and `out` is count × channels(), both row-major. A batch
  /// gives the same bits on any number of threads. With a tolerance, a point's value also depends,
  /// within that tolerance, on the other points of its batch.
  void evaluate(std::span<const double> points, std::span<double> out,
                const Footprint& footprint = {}) const;
  Table evaluate(const Table& points, const Footprint& footprint = {}) const;

  virtual bool hasGradients() const { return false; }
  /// `out` is count × channels() × dimension(). Throws MethodError unless hasGradients(). A point
  /// on the boundary gets the gradient from just beside it.
  void gradients(std::span<const double> points, std::span<double> out) const;
  Table gradients(const Table& points) const;

  // What a cache asks of a field in space, besides its values. The answers here suit a field that
  // is smooth, and costs the same everywhere.

  /// A field that agrees with this one within the box, and is cheaper there. It may refer to the
  /// field from which the narrowing started, but to none in between. Null if there is no such gain.
  virtual std::unique_ptr<Interpolant> narrowedTo(const Box3& /*box*/) const { return nullptr; }
  /// The memory that a narrowed field takes.
  virtual size_t bytes() const { return 0; }
  /// The cost of a point that further narrowing could save, in triangles.
  virtual size_t work() const { return 0; }
  /// How far the data within the box may stray from what the faces' corners and smoothness suggest,
  /// as a share of their range.
  virtual double detailIn(const Box3& /*box*/) const { return 0; }
  /// For a field that is a quotient, its denominators at points that are close together. It has a
  /// pole where they pass through 0. Other fields leave `out` as it is.
  virtual void weightSums(std::span<const double> /*points*/, std::span<double> /*out*/) const {}

 private:
  virtual void computeValues(std::span<const double> points, std::span<double> out,
                             const Footprint& footprint) const = 0;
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
