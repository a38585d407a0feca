#pragma once

#include <span>

#include "interp/math/table.h"
#include "interp/methods/summation/mesh/face_patches.h"

namespace cevian {

// All of these run on the calling thread.

struct MeshFaces {
  const TriangleSoup& soup;  ///< Without the triangles of the patches.
  const FacePatches& patches;
  std::span<const uint32_t> cornerVertices;
  size_t vertexCount;
};

/// A row per point, with a weight or a gradient for each vertex.
void meshWeights(const MeshFaces& mesh, std::span<const double> points, std::span<double> out);
void meshWeightGradients(const MeshFaces& mesh, std::span<const double> points,
                         std::span<double> out);

/// A row of the exact interpolant per point, and its sum of weights. `values` has three rows per
/// triangle of the soup.
void meshValues(const TriangleSoup& soup, const Table& values, std::span<const double> points,
                std::span<double> out, std::span<double> weightSums);

/// Turns the interpolant of the patches' farValues() into that of `cornerValues`.
void addNearFaces(const TriangleSoup& soup, const FacePatches& patches, const Table& cornerValues,
                  std::span<const double> points, std::span<const double> weightSums,
                  std::span<double> out);

}  // namespace cevian
