#pragma once

#include <span>

#include "interp/methods/summation/mesh/face_patches.h"
#include "interp/methods/summation/tree/triangle_tree.h"

namespace cevian {

struct FieldParts {
  const TriangleSoup& soup;
  const Table& values;       ///< Three rows per triangle, between -1/2 and 1/2.
  const TriangleTree* tree;  ///< Null for the exact sum.
  const FacePatches& patches;
  const Table& cornerValues;  ///< For the patches, scaled as `values` are.
};

/// A row of a gradient for each channel per point, on the calling thread. With a tree, errors are
/// within `tolerance` over the point's distance from the surface.
void meshFieldGradients(const FieldParts& field, double tolerance, std::span<const double> points,
                        std::span<double> out);

}  // namespace cevian
