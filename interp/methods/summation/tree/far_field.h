#pragma once

#include <optional>
#include <utility>

#include "interp/math/chebyshev/chebyshev_patch.h"
#include "interp/methods/summation/tree/tree_kernels.h"

namespace cevian {

/// The coordinates in which cells are boxes. A place is a point in this frame, at the soup's scale.
struct CellFrame {
  Vec3 placeOf(Vec3 point) const {
    const Vec3 offset = (point - origin) * scale;
    return isTurned ? axes.toLocal(offset) : offset;
  }
  Vec3 pointOf(Vec3 place) const { return origin + axes.fromLocal(place) * (1 / scale); }

  Vec3 origin;
  double scale;
  Frame axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  bool isTurned = false;
};

/// The sums over the sources that a cell and its ancestors have taken, as polynomials of the place.
struct FarField {
  /// The error, times the sum of weights, at a point with these values.
  double errorAt(const double* values) const {
    double off = 0;
    for (size_t c = 0; c < guess.size(); ++c) off = std::max(off, std::abs(values[c] - guess[c]));
    return valueError + off * weightError;
  }

  ChebyshevPatch patch;
  std::vector<double> guess;  ///< At the values in the cell.
  double weightError, valueError;
  double radius;       ///< Of the cell that took them.
  double leastWeight;  ///< Roughly, of the whole sums of weights in that cell.
};

/// The Chebyshev points along each axis of a cell's grid.
int farOrderAt(double tolerance, bool isFlat = false);

/// The first threshold for each part of a sum, as a share of the tolerance times the sum of
/// weights.
double firstShareAt(double tolerance);

/// Without a far field, they are 0.
Columns farSumsAt(const FarField* far, const CellFrame& frame, const Columns& points,
                  size_t channels);

struct FarRequest {
  const ChebyshevGrid& grid;
  const Columns& samples;  ///< A few points that are typical of those for which the cell is made.
  const Sources& sources;
  const FarField* inherited;  ///< May be null.
  bool keepsLeaves = false;   ///< Whether the sources that are left have to be whole subtrees.
};

/// Returns the cell's far field, with the inherited one in it, and the sources that are left. It
/// returns nothing if no source is far, or if the polynomials would err too much.
std::optional<std::pair<FarField, Sources>> takeFarSources(const MeshTree& mesh, double tolerance,
                                                           const CellFrame& frame,
                                                           const FarRequest& request);

}  // namespace cevian
