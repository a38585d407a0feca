#include "renderer/assets/model.h"

#include <utility>

#include "interp/geometry/domain_error.h"
#include "interp/geometry/solid/shown_repairs.h"

namespace cevian {

Model::Model(Mesh mesh, std::shared_ptr<const Model> atRest) : Model(std::move(mesh)) {
  warn_ = atRest->warn_;
  solidOptions_ = atRest->solidOptions_;
  atRest_ = std::move(atRest);
}

Model::Model(Mesh mesh, Warn warn, const SolidOptions& solidOptions)
    : mesh_(std::move(mesh)),
      faces_(
          std::make_shared<PolygonFaces>(mesh_.positions, mesh_.faceSizes, mesh_.cornerVertices)),
      solidOptions_(solidOptions),
      warn_(std::make_shared<Warn>(std::move(warn))) {
  for (const uint32_t vertex : mesh_.cornerVertices) bounds_.extend(mesh_.positions[vertex]);
  if (!(bounds_.diagonal() > 1e-100 && bounds_.diagonal() < 1e100)) {
    throw InputError({mesh_.source}, "the mesh's size must be between 1e-100 and 1e100");
  }
}

bool Model::hasShapeOf(const Model& other) const {
  return this == &other ||
         (mesh_.positions == other.mesh_.positions && mesh_.faceSizes == other.mesh_.faceSizes &&
          mesh_.cornerVertices == other.mesh_.cornerVertices);
}

const ClosedMesh& Model::makeSolid() const {
  if (!solid_) solid_ = std::make_unique<ClosedMesh>(mesh_.positions, faces_, solidOptions_);
  return *solid_;
}

const ClosedMesh& Model::solid() const {
  const std::lock_guard lock(solidMutex_);
  located([&] { makeSolid(); });
  if (const Warn warn = std::exchange(*warn_, nullptr)) {
    const std::string text = ShownRepairs(*solid_, kLeastTellingShare).warning();
    if (!text.empty()) warn(Location{mesh_.source}.describe(text));
  }
  return *solid_;
}

const ClosedMesh* Model::solidIfAny() const {
  const std::lock_guard lock(solidMutex_);
  try {
    return &makeSolid();
  } catch (const DomainError&) {
    return nullptr;
  }
}

void Model::blameTriangle(const DomainError& error) const {
  const std::optional<size_t> triangle = error.element();
  throw InputError(triangle ? mesh_.locate(faces_->faceOf(*triangle)) : Location{mesh_.source},
                   error.what());
}

std::vector<Vec3> cornerNormals(const Model& model, const NormalOptions& options) {
  const Mesh& mesh = model.mesh();
  const auto compute = [&] {
    static_assert(kNone == ShadedMesh::kNoGroup);
    ShadedMesh shaded = {mesh.positions, model.faces(), [&] { return model.solidIfAny(); }};
    for (const Mesh::Face& face : mesh.faces) shaded.smoothingGroups.push_back(face.smoothingGroup);
    return computeNormals(shaded, options);
  };
  if (options.isFlat || options.recompute || mesh.normals.empty()) return compute();
  std::vector<Vec3> normals(mesh.cornerNormals.size()), computed;
  for (size_t corner = 0; corner < normals.size(); ++corner) {
    const uint32_t given = mesh.cornerNormals[corner];
    if (given != kNone) normals[corner] = normalized(mesh.normals[given]);
    if (normals[corner] != Vec3{}) continue;
    if (computed.empty()) computed = compute();
    normals[corner] = computed[corner];
  }
  return normals;
}

}  // namespace cevian
