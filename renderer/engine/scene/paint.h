#pragma once

#include <memory>
#include <span>

#include "renderer/assets/fields/surface_data.h"
#include "renderer/core/transform.h"
#include "renderer/engine/scene/surface_point.h"

namespace cevian {

/// Gives surface points their colour, either one by one or in batches.
class Paint {
 public:
  virtual ~Paint() = default;

  /// Called at each hit, while its corner weights are at hand. A cap has none.
  virtual Color colorAt(const SurfacePoint& /*point*/, const FacePoint& /*onFace*/) const {
    return {};
  }

  /// Whether colorAt() looks at the weights, and not only at the face and the uv.
  virtual bool needsWeights() const { return false; }
  virtual bool isBatched() const { return false; }
  /// If isBatched(), this is called for many of a tile's hits at once.
  virtual void paintBatch(std::span<SurfacePoint* const> /*points*/) const {}
};

using PaintPointer = std::shared_ptr<const Paint>;

PaintPointer plainPaint(Color color);
/// The checker has `squares` squares to a unit of uv.
PaintPointer checkerPaint(Color even, Color odd, double squares);
/// The mesh's own colours, for its faces.
PaintPointer meshPaint(std::shared_ptr<const Model> model, Assets& assets);
/// Shows the data themselves, on the faces of their own mesh.
PaintPointer surfacePaint(std::shared_ptr<const SurfaceData> data);
/// How the points of a surface map into a field.
struct SolidPlacement {
  bool isInWorld = false;  ///< Otherwise it starts from the object's own coordinates.
  Transform toField = {};
};

/// Shows the field at each point's position, on any surface.
PaintPointer fieldPaint(std::shared_ptr<const InteriorField> field,
                        const SolidPlacement& placement = {});

}  // namespace cevian
