#include "renderer/assets/method_options.h"

#include "renderer/trace/mesh_caster.h"

namespace cevian {

MethodOptions optionsFor(const MethodChoice& choice, const Purpose& purpose) {
  const bool isImage = purpose.kind == Purpose::kImage;
  return {.method = choice.method.value_or(std::string(kDefaultMethod)),
          .tolerance = choice.tolerance.value_or(isImage ? kImageTolerance : 0),
          .beta = choice.beta,
          .makeRayCaster = makeMeshCaster,
          .extendsOutside = isImage,
          .warn = purpose.warn,
          .timeLimit = choice.timeLimit.value_or(kDefaultTimeLimit),
          .expectedPoints = size_t(purpose.expectedPoints)};
}

}  // namespace cevian
