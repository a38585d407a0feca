#pragma once

#include "interp/fields/cache/cell.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/math/box_tree.h"
#include "interp/math/data_scale.h"

namespace cevian {

/// What a cache knows of its field, besides its values.
struct CachedData {
  const ClosedMesh& solid;
  const Table& cornerValues;  ///< For the corners of the solid's own faces.
  DataScale scale;
  /// Whether a texture is filtered over the gaps between a cell's samples, as rays may have it.
  bool isFiltered = false;
};

/// Fits a cell's polynomial to its field, and estimates the error. It keeps no reference to the
/// data.
class CellFitter {
 public:
  /// A field `isContinuous` if it goes on across the surface, and not only up to it.
  CellFitter(const CachedData& data, double tolerance, bool isContinuous);

  const DataScale& scale() const { return scale_; }
  double tolerance() const { return tolerance_; }
  bool isContinuous() const { return isContinuous_; }
  bool isFiltered() const { return isFiltered_; }
  /// The most that a polynomial may err.
  double allowedError() const;

  /// The cell has its place and its field. Returns whether the polynomial can stand for the field.
  bool fit(Cell& cell) const;
  /// Whether fit() is worth its samples, which are dearest where a texture has detail.
  bool mayFit(const Cell& cell) const;

 private:
  /// A place in the cell where the polynomial may err by about `error`.
  struct Suspect {
    Vec3 point;
    double error;
  };

  std::array<Vec3, 3> cornersOf(uint32_t triangle) const;
  bool mayHavePoles(const Cell& cell, std::span<const uint32_t> triangles,
                    const Table& points) const;
  /// Normalized, with a row for each point.
  Table sample(const Cell& cell, std::span<const uint32_t> triangles, const Table& points) const;
  Vec3 justInside(const Cell& cell, std::span<const uint32_t> triangles, Vec3 point) const;
  std::vector<Suspect> findSuspects(const Cell& cell, std::span<const uint32_t> triangles,
                                    bool isThorough) const;

  DataScale scale_;
  double tolerance_;
  const std::vector<Vec3>& positions_;    ///< Those of inside_.
  std::vector<IndexTriangle> triangles_;  ///< Wound outwards.
  std::vector<uint32_t> parts_;           ///< Of the triangles.
  std::vector<float> values_;             ///< Normalized, for each triangle, corner and channel.
  /// For each triangle, a bit for each corner whose vertex or data no earlier corner has.
  std::vector<uint8_t> newCorners_;
  std::vector<bool> isBuried_;

  BoxTree bounds_;
  std::shared_ptr<const PartFinder> inside_;
  bool isContinuous_, isFiltered_;
};

}  // namespace cevian
