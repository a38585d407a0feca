#include "renderer/core/method_choice.h"

#include "renderer/trace/mesh_caster.h"

namespace cevian {

MethodChoice MethodChoice::over(const MethodChoice& other) const {
  return {method ? method : other.method, tolerance ? tolerance : other.tolerance,
          beta ? beta : other.beta, timeLimit ? timeLimit : other.timeLimit};
}

MethodOptions MethodChoice::optionsFor(const Purpose& purpose) const {
  const bool isImage = purpose.kind == Purpose::kImage;
  return {.method = method.value_or(std::string(kDefaultMethod)),
          .tolerance = tolerance.value_or(isImage ? kImageTolerance : 0),
          .beta = beta,
          .makeRayCaster = makeMeshCaster,
          .extendsOutside = isImage,
          .warn = purpose.warn,
          .timeLimit = timeLimit.value_or(kDefaultTimeLimit),
          .expectedPoints = size_t(purpose.expectedPoints)};
}

void blame(const Location& domain, const MethodError& error) {
  const bool isCost = dynamic_cast<const CostError*>(&error) != nullptr;
  throw InputError(
      domain, std::string(error.what()) + (isCost ? ", and --time-limit 0 lifts the limit" : ""));
}

}  // namespace cevian
