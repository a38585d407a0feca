// This folder holds the exact mean value weights of triangles and polygon faces.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "interp/math/vec.h"

namespace cevian {

class ClosedMesh;

/// An outward triangle of a mesh at unit size.
struct Triangle {
  std::array<Vec3, 3> corners;
  Vec3 normal;  ///< As long as twice the area.
  double longestEdgeSquared;
};

/// Nothing for a triangle so thin that its normal is rounding noise, and its weight negligible.
std::optional<Triangle> triangleWithArea(const std::array<Vec3, 3>& corners);

/// The triangles of a mesh that have an area, as the kernels read them.
struct TriangleSoup {
  explicit TriangleSoup(const ClosedMesh& mesh);

  std::vector<Triangle> triangles;
  /// For each triangle, its corners' indices among those of the mesh's faces.
  std::vector<std::array<uint32_t, 3>> meshCorners;
  double scale;
  Vec3 center;  ///< After scaling.
};

/// A point on a triangle gets its barycentric coordinates times this as weights. They drown all
/// others, so sums need no special case.
inline constexpr double kOnSurfaceWeight = 0x1p400;

/// The integrals over the triangle of each corner's hat function times (x - v)·n / |x - v|⁴, for
/// v = point (Ju et al. 2005, equation 3). Slower than the vector kernel, but accurate everywhere.
std::array<double, 3> carefulWeights(const Triangle& triangle, Vec3 point);

}  // namespace cevian
