#include "renderer/engine/materials/material.h"

namespace cevian {
namespace {

class Mirror final : public Material {
 public:
  std::optional<Scatter> scatter(const Incidence& at, int /*lobe*/,
                                 Vec3 /*random*/) const override {
    return Scatter{Scatter::Kind::kMirror, at.mirrorDirection(), at.color};
  }
};

}  // namespace

MaterialType mirrorType() {
  return {"mirror",
          {},
          [](const YamlNode&) -> std::unique_ptr<Material> { return std::make_unique<Mirror>(); },
          grey(1)};
}

}  // namespace cevian
