#pragma once

#include <memory>

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/ray_caster.h"

namespace cevian {

/// The rays that positive_mean_value needs, from Embree.
std::unique_ptr<RayCaster> makeMeshCaster(const ClosedMesh& mesh);

}  // namespace cevian
