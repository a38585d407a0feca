#pragma once

#include <cstdint>
#include <functional>

#include "interp/math/chebyshev/chebyshev_patch.h"
#include "interp/math/point_cells.h"
#include "interp/math/table.h"

namespace cevian {

/// Running sums are stored in groups of points, quantity after quantity, to suit any vector width.
inline constexpr size_t kGroup = 8;

/// The magnitude is Σ|w|, and the peak is the most that it has been.
enum SumQuantity : size_t { kX, kY, kWeight, kMagnitude, kPeak, kFirstChannel };

inline size_t groupSize(size_t channels) {
  return (kFirstChannel + channels) * kGroup;
}

inline size_t slot(size_t point, size_t quantity, size_t channels) {
  return point / kGroup * groupSize(channels) + quantity * kGroup + point % kGroup;
}

/// Adds the `chosen` rows, which are edges (two samples) or splits (three), on the calling thread.
void addToSums(const Table& rows, std::span<const uint32_t> chosen, size_t channels,
               std::span<double> groups);

/// The mean value interpolant at fixed points, as its two sums W and W F, kept up to date while
/// the polygon's edges are split.
///
/// This is the update of Hormann 2004, equations 14 and 15, in a form without their pole on the
/// line through the old edge: the old edge's terms leave the sums, and the new edges' enter.
///
/// That change is smooth away from the edge. So the points are sorted into a tree of cells, each
/// with running sums at its Chebyshev points as well. A split goes to those of the largest cells
/// that it is far from, and only to the points near it. Reading the sums adds the cells'
/// polynomials.
///
/// A sample is x, y and the channels, for a polygon of about unit size with the domain on the left.
class RunningSums {
 public:
  /// The polynomials are in single precision, which limits theirs.
  static constexpr double kFinestPrecision = 1e-6;

  /// `edges` has a row of two samples for each edge. The points are multiplied by `scale`. The sums
  /// may err by `precision` times Σ|w|; below kFinestPrecision they are exact.
  RunningSums(std::span<const double> points, double scale, const Table& edges,
              double precision = 0);

  /// `splits` has a row of three samples for each, with the new one in the middle. `edgesAfter`
  /// gives the polygon after them all, for the points so near an old edge that its terms had
  /// drowned the others.
  void split(const Table& splits, const std::function<Table()>& edgesAfter);

  /// The precision that the sums have, which is 0 if no cell has a polynomial.
  double precision() const { return precision_; }
  /// Returns the points after scaling, from which sums of another precision can be made.
  std::vector<double> points() const;

  /// Returns a row of F for each point.
  Table values() const;
  std::vector<double> weightSums() const;
  /// Finds the most that negative weights magnify an error at a point inside: Σ|w| / Σw.
  double amplification() const;
  /// How many times a point has had to be summed anew.
  size_t recomputations() const { return recomputations_; }

 private:
  struct Cell {
    Box2 box;
    bool hasGrid = false;
    size_t points = 0;
    size_t first = 0, gridFirst = 0;  ///< The first slots of a leaf's points, and of the grid's.
    uint32_t second = 0;              ///< Its first half follows it. This is 0 for a leaf.
  };
  /// Is given a leaf, and the cells' share of the chosen quantities at its points.
  using LeafVisitor = std::function<void(const Cell&, const Columns&)>;

  void addCells(const PointCell& members, std::span<const double> points, double scale,
                double radiusAbove);
  size_t addSlots(std::span<const Vec2> places);
  ChebyshevGrid gridOf(const Cell& cell) const;
  std::span<double> groupsOf(size_t first, size_t count);
  double& at(size_t place, size_t quantity);
  double at(size_t place, size_t quantity) const;

  /// Returns the slots whose sums have cancelled.
  std::vector<size_t> add(const Table& rows);
  void descend(uint32_t index, const Table& rows, std::span<const Box2> boxes,
               std::span<const uint32_t> chosen, std::vector<size_t>& spoilt);
  void resum(std::span<const size_t> slots, const Table& edges);
  void forEachLeaf(std::span<const size_t> quantities, const LeafVisitor& visit, uint32_t index = 0,
                   const ChebyshevPatch* above = nullptr) const;
  std::vector<size_t> weightAndChannels() const;

  size_t count_, channels_;
  int order_ = 0;
  double precision_ = 0;
  std::vector<Cell> cells_;
  std::vector<double> groups_;  ///< As addToSums() takes them.
  std::vector<uint32_t> rows_;  ///< For each slot of a leaf, the caller's point.
  size_t recomputations_ = 0;
};

}  // namespace cevian
