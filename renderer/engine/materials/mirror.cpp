#include "renderer/engine/materials/bsdf.h"

namespace cevian {
namespace {

class Mirror final : public Bsdf {
 public:
  std::optional<Scatter> scatter(const Incidence& at, int /*lobe*/,
                                 Vec3 /*random*/) const override {
    return Scatter{Scatter::Kind::kMirror, at.mirrorDirection(), at.color};
  }
};

}  // namespace

BsdfType mirrorType() {
  return {"mirror",
          {},
          [](const YamlNode&) -> std::unique_ptr<Bsdf> { return std::make_unique<Mirror>(); },
          grey(1)};
}

}  // namespace cevian
