// This folder holds the weights of an n-gon's corners at a ray's hit, by any method.
#pragma once

#include <memory>
#include <vector>

#include "interp/geometry/polygon_faces.h"
#include "interp/math/table.h"
#include "interp/methods/interpolant.h"

namespace cevian {

/// PolygonFaces::cornerWeights() by any method. A face that the method cannot take, such as a
/// concave one for wachspress, keeps its mean value weights.
class FaceCoordinates {
 public:
  /// Throws CostError, but no DomainError.
  FaceCoordinates(std::shared_ptr<const PolygonFaces> faces, std::span<const Vec3> positions,
                  MethodOptions options);

  /// The faces that keep their mean value weights against the method asked for.
  const std::vector<uint32_t>& refusedFaces() const { return refusedFaces_; }

  void cornerWeights(size_t triangle, double u, double v, std::span<double> weights) const;

 private:
  std::shared_ptr<const PolygonFaces> faces_;
  std::vector<std::unique_ptr<Interpolant>> coordinates_;  ///< By face; none for mean_value.
  std::vector<uint32_t> refusedFaces_;
};

/// A vertex attribute, with a row for each corner: its place in its face's layout, then the face's
/// first corner and its number of corners.
Table shaderAttributes(const PolygonFaces& faces);

/// A corner's first texel describes it, and the others hold four channels each.
inline size_t texelsPerCorner(size_t channels) {
  return 1 + (channels + 3) / 4;
}

/// A row of four numbers for each texel. `values` has a row for each corner.
Table shaderTexels(const PolygonFaces& faces, const Table& values);

}  // namespace cevian
