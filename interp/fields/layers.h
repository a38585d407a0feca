#pragma once

#include "interp/fields/patterns/pattern.h"

namespace cevian {

/// What a field is at some depth under its part's surface. Without values, a field or a pattern of
/// its own, it is the field's own interpolant.
struct LayerStop {
  double depth;
  bool isShare = false;  ///< Of the part's greatest depth, and not in the mesh's units.
  std::vector<double> values = {};
  std::shared_ptr<const Interpolant> field = nullptr;
  std::shared_ptr<const Pattern> pattern = nullptr;
};

/// The stops of those parts whose surface is mostly made of these faces.
struct PartLayers {
  std::vector<uint32_t> faces;  ///< As the caller numbered them.
  std::vector<LayerStop> stops;
  std::string name;  ///< For a warning, if there is no such part.
};

/// Throws std::invalid_argument if a depth is negative, or less than an earlier one of its kind.
void checkDepths(std::span<const LayerStop> stops);

/// Fills all that lies under the last stop with a pattern. Without any stops, the pattern lies
/// under a thin rim in which the skin blends into it.
void fillUnder(std::vector<LayerStop>& stops, std::shared_ptr<const Pattern> pattern);

/// At depth 0 and outside the solid it is `own`. It blends linearly from stop to stop, and the last
/// holds from there on. In each part, a stop lies at least as deep as those before it. `stops` are
/// for the parts that have no others. It has no gradients.
std::unique_ptr<Interpolant> layeredField(
    const std::shared_ptr<const Interpolant>& own, const ClosedMesh& solid,
    std::span<const LayerStop> stops, std::span<const PartLayers> ofParts = {},
    const std::function<void(const std::string&)>& warn = nullptr);

}  // namespace cevian
