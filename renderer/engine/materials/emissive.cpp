#include "renderer/engine/materials/bsdf.h"

namespace cevian {
namespace {

class Emissive final : public Bsdf {
 public:
  explicit Emissive(double intensity) : intensity_(intensity) {}
  double glow() const override { return intensity_; }

 private:
  double intensity_;
};

}  // namespace

BsdfType emissiveType() {
  return {"emissive",
          {"intensity"},
          [](const YamlNode& node) -> std::unique_ptr<Bsdf> {
            return std::make_unique<Emissive>(node.numberOr("intensity", 1, kNotNegative));
          },
          grey(1)};
}

}  // namespace cevian
