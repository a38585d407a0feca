#include "renderer/engine/scene/paint.h"

#include "renderer/assets/fields/surface_data.h"
#include "renderer/engine/scene/cap_grid.h"

namespace cevian {
namespace {

template <class ColorAt>
PaintPointer paintBy(bool needsWeights, ColorAt function) {
  class FunctionPaint final : public Paint {
   public:
    FunctionPaint(bool needsWeights, ColorAt function)
        : needsWeights_(needsWeights), function_(std::move(function)) {}
    bool needsWeights() const override { return needsWeights_; }
    void paint(SurfacePoint& point, const FacePoint& onFace) const override {
      point.color = function_(point, onFace);
    }

   private:
    bool needsWeights_;
    ColorAt function_;
  };
  return std::make_shared<FunctionPaint>(needsWeights, std::move(function));
}

class FieldPaint final : public Paint {
 public:
  FieldPaint(std::shared_ptr<const InteriorField> field, const SolidPlacement& placement)
      : field_(std::move(field)),
        placement_(placement),
        grids_([this](const Table& places,
                      const Footprint& footprint) { return colorsAt(places, footprint); },
               field_->tolerance()) {}

  bool isBatched() const override { return true; }

  void paintBatch(std::span<SurfacePoint* const> points) const override {
    Table positions(0, 3);
    for (const SurfacePoint* point : points) {
      const Vec3 p = placement_.toField.ofPoint(placement_.isInWorld ? point->hit.position
                                                                     : point->objectPosition);
      positions.append({p.x, p.y, p.z});
    }
    const std::vector<Color> colors = colorsAt(positions, {});
    for (size_t i = 0; i < points.size(); ++i) points[i]->color = colors[i];
  }

  void paintCap(const CapView& view, std::span<SurfacePoint* const> points) const override {
    grids_.paint(view,
                 placement_.isInWorld ? placement_.toField.after(view.toWorld) : placement_.toField,
                 points);
  }

 private:
  std::vector<Color> colorsAt(const Table& places, const Footprint& footprint) const {
    const Table values = field_->evaluate(places, footprint);
    std::vector<Color> colors(values.rows());
    for (size_t i = 0; i < colors.size(); ++i)
      colors[i] = field_->data().palette().colorOf(values.row(i));
    return colors;
  }

  std::shared_ptr<const InteriorField> field_;
  SolidPlacement placement_;
  mutable CapGrids grids_;
};

}  // namespace

PaintPointer plainPaint(Color color) {
  return paintBy(false, [color](const SurfacePoint&, const FacePoint&) { return color; });
}

PaintPointer checkerPaint(Color even, Color odd, double squares) {
  return paintBy(false, [=](const SurfacePoint& point, const FacePoint&) {
    const double steps = std::floor(point.uv.x * squares) + std::floor(point.uv.y * squares);
    return std::fmod(steps, 2) == 0 ? even : odd;
  });
}

PaintPointer meshPaint(std::shared_ptr<const Model> model, Assets& assets) {
  if (const Mesh& mesh = model->mesh(); mesh.colors.empty() || mesh.colorsAreTints) {
    return paintBy(mesh.colorsAreTints, [data = materialColors(mesh, assets)](
                                            const SurfacePoint&, const FacePoint& onFace) {
      return data.colorAt(onFace);
    });
  }
  return paintBy(true, [model = std::move(model)](const SurfacePoint&, const FacePoint& onFace) {
    const Mesh& mesh = model->mesh();
    return onFace.blend([&](uint32_t corner) { return mesh.colors[mesh.cornerVertices[corner]]; });
  });
}

PaintPointer surfacePaint(std::shared_ptr<const SurfaceData> data) {
  return paintBy(true, [data = std::move(data)](const SurfacePoint&, const FacePoint& onFace) {
    return data->colorOnFace(onFace);
  });
}

PaintPointer placePaint(std::function<Color(Vec3)> colorAt) {
  return paintBy(false,
                 [colorAt = std::move(colorAt)](const SurfacePoint& point, const FacePoint&) {
                   return colorAt(point.objectPosition);
                 });
}

PaintPointer fieldPaint(std::shared_ptr<const InteriorField> field,
                        const SolidPlacement& placement) {
  return std::make_shared<FieldPaint>(std::move(field), placement);
}

}  // namespace cevian
