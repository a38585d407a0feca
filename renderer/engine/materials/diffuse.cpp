#include "renderer/engine/materials/material.h"
#include "renderer/trace/directions.h"

namespace cevian {
namespace {

class Diffuse final : public Material {
 public:
  bool spreadsLight() const override { return true; }

  bool isDiffuse() const override { return true; }

  Reflection reflection(const Incidence& at, Vec3 toLight) const override {
    const double density = std::max(0.0, dot(at.normal, toLight)) / kPi;
    return {{{{at.color * density, density}}}};
  }

  std::optional<Scatter> scatter(const Incidence& at, int /*lobe*/, Vec3 random) const override {
    const Vec3 direction = cosineDirection(at.normal, {random.x, random.y});
    return Scatter{Scatter::Kind::kDiffuse, direction, at.color, dot(at.normal, direction) / kPi};
  }
};

}  // namespace

MaterialType diffuseType() {
  return {"diffuse", {}, [](const YamlNode&) -> std::unique_ptr<Material> {
            return std::make_unique<Diffuse>();
          }};
}

}  // namespace cevian
