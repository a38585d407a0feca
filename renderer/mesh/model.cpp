#include "renderer/mesh/model.h"

#include "interp/domain/domain_error.h"

namespace cevian {

Model::Model(Mesh mesh)
    : mesh_(std::move(mesh)), faces_(mesh_.positions, mesh_.faceSizes, mesh_.cornerVertices) {
  for (const uint32_t vertex : mesh_.cornerVertices) bounds_.extend(mesh_.positions[vertex]);
  if (!(bounds_.diagonal() > 1e-100 && bounds_.diagonal() < 1e100)) {
    throw InputError({mesh_.source}, "the mesh's size must be between 1e-100 and 1e100");
  }
}

const ClosedMesh& Model::solid() const {
  const std::lock_guard lock(solidMutex_);
  try {
    return solid_ ? *solid_ : solid_.emplace(mesh_.positions, faces_.triangles());
  } catch (const DomainError& error) {
    const std::optional<size_t> triangle = error.element();
    throw InputError(triangle ? mesh_.locate(faces_.faceOf(*triangle)) : Location{mesh_.source},
                     error.what());
  }
}

}  // namespace cevian
