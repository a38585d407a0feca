#pragma once

#include "interp/geometry/region.h"
#include "renderer/assets/fields/curves_field.h"
#include "renderer/engine/scene/paint.h"

namespace cevian {

/// A field between curves, looked up by uv. It has no resolution: it is refined at the hits.
class Decal final : public Paint {
 public:
  struct Placement {
    /// What the unit square of uv covers, in the curves' coordinates.
    Box2 bounds = {{0, 0}, {1, 1}, false};
    /// The colour outside the curves. Without one, the field goes on there.
    std::optional<Color> outside = {};
  };

  Decal(std::shared_ptr<const CurvesField> field, const Palette& palette,
        const Placement& placement);

  bool isBatched() const override { return true; }
  void paintBatch(std::span<SurfacePoint* const> points) const override;
  /// Tilts the normals as if the surface were raised by `height` times the first channel.
  void bumpBatch(std::span<SurfacePoint* const> points, double height) const;

 private:
  Vec2 placeOf(const SurfacePoint& point) const;
  std::vector<SurfacePoint*> covered(std::span<SurfacePoint* const> points) const;

  std::shared_ptr<const CurvesField> field_;
  Palette palette_;
  Placement placement_;
};

}  // namespace cevian
