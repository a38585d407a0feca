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

std::unique_ptr<Bsdf> makeMirror() {
  return std::make_unique<Mirror>();
}

}  // namespace cevian
