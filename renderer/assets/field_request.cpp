#include "renderer/assets/field_request.h"

#include "renderer/trace/mesh_caster.h"

namespace cevian {

MethodOptions FieldRequest::optionsFor(Use use, const Purpose& purpose) const {
  MethodOptions options = methodOptions(use, purpose.kind == Purpose::kImage);
  options.makeRayCaster = makeMeshCaster;
  options.warn = purpose.warn;
  options.expectedPoints = size_t(purpose.expectedPoints);
  return options;
}

}  // namespace cevian
