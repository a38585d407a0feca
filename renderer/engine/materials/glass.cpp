#include "renderer/engine/materials/bsdf.h"

namespace cevian {
namespace {

class Glass final : public Bsdf {
 public:
  explicit Glass(double index) : index_(index) {}

  std::optional<Scatter> scatter(const Incidence& at, int /*lobe*/, Vec3 random) const override {
    const Vec3 normal = at.visibleNormal();
    const double ratio = at.isEntering ? 1 / index_ : index_;
    const double near = dot(normal, at.toViewer);
    const double far = std::sqrt(std::max(0.0, 1 - ratio * ratio * (1 - near * near)));
    // Fresnel's equations; both amplitudes are 1 where the reflection is total.
    const double across = (ratio * near - far) / (ratio * near + far);
    const double along = (near - ratio * far) / (near + ratio * far);
    if (!(random.z >= (across * across + along * along) / 2)) {
      return Scatter{Scatter::Kind::kMirror, at.mirrorDirection(), grey(1)};
    }
    Vec3 direction = normal * (ratio * near - far) - at.toViewer * ratio;
    // The shading normal must not keep it on the viewer's side of the face.
    direction = direction - at.faceNormal * std::max(0.0, dot(direction, at.faceNormal) + 1e-3);
    return Scatter{Scatter::Kind::kRefraction, normalized(direction),
                   at.isEntering ? at.color : grey(1)};
  }

 private:
  double index_;
};

}  // namespace

std::unique_ptr<Bsdf> makeGlass(double index) {
  return std::make_unique<Glass>(index);
}

}  // namespace cevian
