#pragma once

#include "interp/shading/corner_normals.h"
#include "renderer/assets/model.h"

namespace cevian {

/// A unit normal for each corner: the file's, or else that of computeNormals().
std::vector<Vec3> cornerNormals(const Model& model, const NormalOptions& options);

}  // namespace cevian
