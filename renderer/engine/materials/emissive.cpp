#include "renderer/engine/materials/material.h"

namespace cevian {
namespace {

class Emissive final : public Material {
 public:
  explicit Emissive(double intensity) : intensity_(intensity) {}
  double glow() const override { return intensity_; }

 private:
  double intensity_;
};

}  // namespace

MaterialType emissiveType() {
  return {"emissive",
          {"intensity"},
          [](const YamlNode& node) -> std::unique_ptr<Material> {
            return std::make_unique<Emissive>(node.numberOr("intensity", 1, kNotNegative));
          },
          grey(1)};
}

}  // namespace cevian
