#pragma once

#include "interp/applications/cut/texel_claims.h"
#include "interp/applications/shade/shaded_surface.h"

namespace cevian {

/// One way to place a surface's triangles in a square map that repeats, and how well it serves.
class MapLayout {
 public:
  /// By the request's uv. Nothing if it has none, or if they overlap where that matters.
  static std::optional<MapLayout> byGivenUvs(const ShadedSurface& surface, int side);
  /// In charts of our own. Throws std::invalid_argument if they do not fit.
  static MapLayout inCharts(const ShadedSurface& surface, int side);

  int side() const { return side_; }
  /// For each corner of a triangle.
  const std::vector<Vec2>& uvs() const { return uvs_; }
  const std::vector<Tangent>& tangents() const { return tangents_; }
  /// Those of an engine that filters the map bilinearly.
  const ShadedSurface::Misses& misses() const { return misses_; }

  /// Gives the normal that is to be seen at a place on a triangle.
  using NormalAt = std::function<Vec3(size_t triangle, Vec2 place)>;
  /// The unit vector that makes an engine show that normal, or nothing between the charts.
  std::optional<Vec3> texel(int x, int y, const NormalAt& normalAt) const;

 private:
  /// Only the faces that are `drawn` get texels.
  MapLayout(const ShadedSurface& surface, std::vector<Vec2> uvs, const std::vector<bool>& drawn,
            int side);

  TexelClaims claimTexels(const std::vector<bool>& drawn);
  Vec3 shownNormal(size_t triangle, Vec2 place) const;

  const ShadedSurface* surface_;
  int side_;
  std::vector<Vec2> uvs_;
  std::vector<Tangent> tangents_;
  /// A triangle that runs over the map's edge is drawn on both sides. Each copy has its source.
  std::vector<TexelTriangle> copies_;
  std::vector<uint32_t> sources_;
  std::vector<bool> isOverlapped_;  ///< For each face.
  size_t overlappedTexels_ = 0;     ///< Those of which two faces ask different numbers.
  TexelClaims claims_;
  ShadedSurface::Misses misses_;
};

}  // namespace cevian
