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

std::unique_ptr<Bsdf> makeEmissive(double intensity) {
  return std::make_unique<Emissive>(intensity);
}

}  // namespace cevian
