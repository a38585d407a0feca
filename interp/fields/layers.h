#pragma once

#include "interp/methods/interpolant.h"

namespace cevian {

/// What a field is at some depth under its part's surface. With neither values nor a field of its
/// own, it is the field's own interpolant.
struct LayerStop {
  double depth;
  bool isShare = false;  ///< Of the part's greatest depth, and not in the mesh's units.
  std::vector<double> values = {};
  std::shared_ptr<const Interpolant> field = nullptr;
};

/// Throws std::invalid_argument if a depth is negative, or less than an earlier one of its kind.
void checkDepths(std::span<const LayerStop> stops);

/// At depth 0 and outside the solid it is `own`. It blends linearly from stop to stop, and the last
/// holds from there on. In each part, a stop lies at least as deep as those before it. It has no
/// gradients.
std::unique_ptr<Interpolant> layeredField(std::shared_ptr<const Interpolant> own,
                                          const ClosedMesh& solid,
                                          std::span<const LayerStop> stops);

}  // namespace cevian
