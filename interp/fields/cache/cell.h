#pragma once

#include <array>
#include <atomic>
#include <memory>

#include "interp/math/chebyshev/cell_polynomial.h"
#include "interp/methods/interpolant.h"

namespace cevian {

/// A cube of a cache. What it holds depends only on where it is, whichever thread fills it, and
/// whenever. Values and errors are in units of the data's range.
struct Cell {
  Box3 box() const { return Box3{center, center, false}.grown({half, half, half}); }
  Vec3 placeOf(Vec3 point) const { return (point - center) * perHalf; }
  /// Children are numbered as the corners of a box are.
  int octantOf(Vec3 point) const {
    return int(point.x > center.x) + 2 * int(point.y > center.y) + 4 * int(point.z > center.z);
  }

  /// A channel's polynomial stays within the second number of the first.
  std::array<float, 2> rangeOf(size_t channel) const {
    return channel == 0 ? firstRange : otherRanges[channel - 1];
  }

  /// How evaluation goes on from this cell.
  enum class Use : uint8_t {
    kPolynomial,  ///< It meets the tolerance.
    kField,       ///< The narrowed field is cheap enough.
    kChildren
  };

  // These belong to the CellTree.
  mutable std::array<std::atomic<Cell*>, 8> children = {};
  mutable std::atomic<uint32_t> lastUse = 0;

  Use use = Use::kChildren;
  bool isNearSurface = false;
  bool isRough = false;  ///< It is near the surface, or has other detail, such as a layer's edge.
  bool hasWall = false;  ///< It is near the surfaces of several parts.
  int16_t level = 0;     ///< Its side is the mesh's longest side, halved so many times.
  Vec3 center;
  double half = 0, perHalf = 0;  ///< Half of its side, and one over that.
  CellPolynomial polynomial;
  /// Estimates of the polynomial's largest error, and of the root mean square.
  float error = 0, typicalError = 0;
  /// The first is kept apart, as rays ask for it in every cell, and would wait for the others.
  std::array<float, 2> firstRange = {};
  std::vector<std::array<float, 2>> otherRanges;
  /// The field within this cell: its own, or an ancestor's.
  const Interpolant* field = nullptr;
  std::unique_ptr<Interpolant> ownField;
};

}  // namespace cevian
