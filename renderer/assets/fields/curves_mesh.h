#pragma once

#include "renderer/assets/fields/curves_field.h"
#include "renderer/io/mesh/mesh.h"

namespace cevian {

// Meshes over a 2D domain. Their uv are the domain's own x and y.

inline constexpr int kDefaultResolution = 200, kHighestResolution = 4096;

/// In the plane z = 0.
Mesh flatMesh(const CurveDomain& domain);

/// The first channel, times `scale`, is z. `resolution` triangles fit along the longer side.
Mesh heightMesh(const CurvesField& field, double scale, int resolution);

/// The first three channels are the position, and any next three the normal (Hormann 2004,
/// Figure 8).
Mesh blendMesh(const CurvesField& field, int resolution);

}  // namespace cevian
