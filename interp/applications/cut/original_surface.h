#pragma once

#include "interp/applications/cut/cut.h"
#include "interp/geometry/triangle_search.h"

namespace cevian {

/// The given faces of a model that another tool has cut, which tell the pieces' skin from their new
/// faces. It refers to what the model does, and needs its solid.
class OriginalSurface {
 public:
  /// The new face that reaches furthest out of the solid. The distance is 0 if none does.
  struct Excess {
    size_t cut = 0;
    double distance = 0;
    double share = 0;  ///< Of the diagonal of the model's bounds.

    /// Whether the pieces were moved or scaled, or come from another model.
    bool isTooFar() const { return share > 0.01; }
  };

  /// `positions` are the model's as they were given, and `ofPieces` those of all pieces.
  OriginalSurface(std::span<const Vec3> positions, const ClosedMesh& solid,
                  std::span<const Vec3> ofPieces);

  bool holds(const TriangleCorners& corners) const;
  /// For a triangle that it holds: the given face under its middle, and its corners' places.
  uint32_t faceUnder(const TriangleCorners& corners) const;
  CornerSource placeOf(const TriangleCorners& corners, int corner) const;

  Excess excessOf(std::span<const Vec3> positions, std::span<const CutTriangle> cuts) const;

 private:
  double excessOf(Vec3 point) const;
  double roundingOf(std::span<const Vec3> points) const;
  bool liesWithinPlate(Vec3 point, uint32_t triangle, double distance) const;
  double bendOf(size_t face) const;

  std::span<const Vec3> positions_;
  const ClosedMesh& solid_;
  const PolygonFaces& faces_;
  TriangleSearch search_;
  Box3 bounds_;
  double slack_, noise_;
};

}  // namespace cevian
