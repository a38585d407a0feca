// This folder holds the exact weights of triangles and polygon faces.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>
#include <vector>

#include "interp/math/box.h"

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

/// What is integrated over a surface: (x - v)·n over the fourth power of the distance, or over the
/// third. The tree and the textures serve both, so that harmonic fields can use them too.
enum class SurfaceKernel { kMeanValue, kDoubleLayer };

/// A double layer's weights add up to this times the point's winding number.
inline constexpr double kWholeSolidAngle = 4 * std::numbers::pi;

/// The triangles of a mesh that have an area, as the kernels read them.
struct TriangleSoup {
  TriangleSoup() = default;
  /// An empty one, for triangles within these bounds.
  explicit TriangleSoup(const Box3& bounds)
      : scale(bounds.unitScale()), center(bounds.center() * scale) {}
  explicit TriangleSoup(const ClosedMesh& mesh);

  /// A triangle of the mesh at the soup's scale, as triangleWithArea() gives it.
  std::optional<Triangle> scaled(const std::array<Vec3, 3>& corners) const {
    return triangleWithArea({corners[0] * scale, corners[1] * scale, corners[2] * scale});
  }
  bool isDoubleLayer() const { return kernel == SurfaceKernel::kDoubleLayer; }

  std::vector<Triangle> triangles;
  /// For each triangle, its corners' indices among those of the mesh's faces.
  std::vector<std::array<uint32_t, 3>> meshCorners;
  double scale = 1;
  Vec3 center;  ///< After scaling.
  SurfaceKernel kernel = SurfaceKernel::kMeanValue;
};

/// A point on a triangle gets its barycentric coordinates times this as weights. They drown all
/// others, so sums need no special case.
inline constexpr double kOnSurfaceWeight = 0x1p400;

/// The integrals over the triangle of each corner's hat function times (x - v)·n / |x - v|⁴, for
/// v = point (Ju et al. 2005, equation 3). Slower than the vector kernel, but accurate everywhere.
std::array<double, 3> carefulWeights(const Triangle& triangle, Vec3 point);

}  // namespace cevian
