#pragma once

#include <memory>
#include <span>

#include "interp/geometry/region.h"
#include "renderer/assets/fields/curves_field.h"
#include "renderer/assets/fields/surface_data.h"
#include "renderer/core/color.h"
#include "renderer/core/transform.h"
#include "renderer/engine/materials/bsdf.h"
#include "renderer/engine/scene/cut.h"
#include "renderer/trace/tracer.h"

namespace cevian {

struct Material;

/// Where a ray meets an object. Vectors are in world space unless named otherwise.
struct SurfacePoint {
  Hit hit;                        ///< Its normal is on the same side of the surface as `normal`.
  size_t object = 0;              ///< Iso-objects are numbered after the others.
  const Cut::Cap* cap = nullptr;  ///< If the point lies on one.
  const Material* material = nullptr;
  bool isSeenFromBehind = false;
  bool isSeenScattered = false;  ///< By way of a surface that is neither a mirror nor glass.
  bool isGouraud = false;        ///< It is lit at the corners of its triangle.
  Vec3 toViewer, normal;
  /// From the face to the smooth surface that its normals describe, on the viewer's side.
  Vec3 bulge;
  double objectSize = 0;  ///< Only with a bulge.
  Vec3 objectPosition;
  Vec2 uv;
  Vec3 uGradient, vGradient;  ///< Only where the material has a bump.
  Color color;
  Finish finish;
  Color glow;  ///< What the maps of its file give off.

  Vec3 towardsViewer(Vec3 anyNormal) const { return anyNormal * (isSeenFromBehind ? -1 : 1); }
};

/// How a picture sees one cap of one object.
struct CapView {
  const Cut::Cap& cap;
  const Transform& toWorld;
  std::function<double(Vec3)> pixelWidthAt;  ///< In the world.
  bool isSampledOften;  ///< Whether a pixel has enough samples to share their colours.
};

/// Gives surface points their colour, either one by one or in batches.
class Paint {
 public:
  virtual ~Paint() = default;

  /// Called at each hit, while its corner weights are at hand. A cap has none.
  virtual void paint(SurfacePoint& /*point*/, const FacePoint& /*onFace*/) const {}

  /// Whether paint() looks at the weights, and not only at the face and the uv.
  virtual bool needsWeights() const { return false; }
  virtual bool isBatched() const { return false; }
  /// If isBatched(), this is called for many of a tile's hits at once.
  virtual void paintBatch(std::span<SurfacePoint* const> /*points*/) const {}
  /// It takes the place of that for the hits on a cap.
  virtual void paintCap(const CapView& /*view*/, std::span<SurfacePoint* const> points) const {
    paintBatch(points);
  }
};

using PaintPointer = std::shared_ptr<const Paint>;

PaintPointer plainPaint(Color color);
/// The checker has `squares` squares to a unit of uv.
PaintPointer checkerPaint(Color even, Color odd, double squares);
/// The mesh's own colours, for its faces.
PaintPointer meshPaint(std::shared_ptr<const Model> model, Assets& assets);
/// Shows the data themselves, on the faces of their own mesh.
PaintPointer surfacePaint(std::shared_ptr<const SurfaceData> data);
/// For points that have their colour from their place in the object's own coordinates.
PaintPointer placePaint(std::function<Color(Vec3)> colorAt);
/// How the points of a surface map into a field.
struct SolidPlacement {
  bool isInWorld = false;  ///< Otherwise it starts from the object's own coordinates.
  Transform toField = {};
};

/// Shows the field at each point's position, on any surface.
PaintPointer fieldPaint(std::shared_ptr<const InteriorField> field,
                        const SolidPlacement& placement = {});

/// A field between curves, looked up by uv. It has no resolution: it is refined at the hits.
class Decal final : public Paint {
 public:
  struct Placement {
    /// What the unit square of uv covers, in the curves' coordinates.
    Box2 bounds = {{0, 0}, {1, 1}, false};
    /// The colour outside the curves. Without one, the field goes on there.
    std::optional<Color> outside = {};
  };

  Decal(const CurvesFields& fields, const Palette& palette, const Placement& placement);

  bool isBatched() const override { return true; }
  void paintBatch(std::span<SurfacePoint* const> points) const override;
  /// Tilts the normals as if the surface were raised by `height` times the first channel.
  /// Cushions keep their slope, at whatever size the curves lie on the surface.
  void bumpBatch(std::span<SurfacePoint* const> points, double height) const;

 private:
  Vec2 placeOf(const SurfacePoint& point) const;
  std::vector<SurfacePoint*> covered(std::span<SurfacePoint* const> points) const;

  std::shared_ptr<const CurvesField> field_, heights_;
  Palette palette_;
  Placement placement_;
};

}  // namespace cevian
