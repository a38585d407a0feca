#pragma once

#include <memory>

#include "interp/domain/closed_mesh.h"
#include "interp/ray_caster.h"

namespace cevian {

/// The rays that positive_mean_value needs, from Embree.
std::unique_ptr<RayCaster> makeMeshCaster(const ClosedMesh& mesh);

}  // namespace cevian
