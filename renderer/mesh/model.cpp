#include "renderer/mesh/model.h"

#include "interp/domain/domain_error.h"
#include "renderer/fields/method_choice.h"

namespace cevian {

Model::Model(Mesh mesh)
    : mesh_(std::move(mesh)),
      faces_(
          std::make_shared<PolygonFaces>(mesh_.positions, mesh_.faceSizes, mesh_.cornerVertices)) {
  for (const uint32_t vertex : mesh_.cornerVertices) bounds_.extend(mesh_.positions[vertex]);
  if (!(bounds_.diagonal() > 1e-100 && bounds_.diagonal() < 1e100)) {
    throw InputError({mesh_.source}, "the mesh's size must be between 1e-100 and 1e100");
  }
}

const ClosedMesh& Model::solid() const {
  const std::lock_guard lock(solidMutex_);
  if (!solid_) located([&] { solid_ = std::make_unique<ClosedMesh>(mesh_.positions, faces_); });
  return *solid_;
}

void Model::located(const std::function<void()>& work) const {
  try {
    work();
  } catch (const DomainError& error) {
    const std::optional<size_t> face = error.element();
    throw InputError(face ? mesh_.locate(*face) : Location{mesh_.source}, error.what());
  } catch (const MethodError& error) {
    blame({mesh_.source}, error);
  }
}

}  // namespace cevian
