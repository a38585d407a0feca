#pragma once

#include <optional>
#include <utility>

#include "interp/math/batch.h"
#include "interp/math/monitor.h"
#include "interp/math/point_cells.h"

namespace cevian {

/// Shares the far field among the points of a batch.
///
/// The batch is halved again and again into cells. What is far from a cell is smooth over it, so it
/// is summed only at the cell's Chebyshev points, and handed down as a polynomial. The points of
/// the last cells add the sources that are left. `Summer` knows what a source is:
///
/// - takeFarSources(cell, sources, inherited) gives the cell's `Far` sums, with the inherited ones
///   in them and with the cell's `radius`, and the sources that are left. It gives nothing if the
///   cell can take none.
/// - finishCell(cell, sources, far) evaluates the cell's points. `far` may be null.
template <class Summer, class Sources, class Far>
struct CellDescent {
  using Taken = std::optional<std::pair<Far, Sources>>;

  /// Speed only. A cell takes sources once it has shrunk to this share of the last that did, since
  /// a thin shell of sources would need many small nodes.
  static constexpr double kLeastShrinking = 0.6;
  /// Speed only. A cell of fewer points is not worth a task of its own.
  static constexpr size_t kLeastParallelCount = 1024;

  const Summer& summer;
  double leastPointsToTake;  ///< Fewer points cost less than the cell's grid would.
  double mostPointsInLast;   ///< A cell of no more points is not halved.

  void run(std::span<SortedPoint> points, const Sources& sources) const {
    inIsolation([&] { descend(PointCell(points), sources, nullptr); });
  }

  void descend(const PointCell& cell, const Sources& inherited, const Far* far) const {
    const size_t count = cell.points.size();
    const bool isLast = double(count) <= mostPointsInLast;
    const bool hasShrunk =
        far == nullptr || cell.box.diagonal() / 2 <= kLeastShrinking * far->radius;
    Taken taken;
    if (!inherited.empty() && double(count) >= leastPointsToTake && (isLast || hasShrunk))
      taken = summer.takeFarSources(cell, inherited, far);
    const Sources& sources = taken ? taken->second : inherited;
    if (taken) far = &taken->first;

    if (isLast || (sources.empty() && count <= kLeastParallelCount))
      return countingPoints(count, [&] { summer.finishCell(cell, sources, far); });
    const std::pair<PointCell, PointCell> halves = cell.halves();
    const auto first = [&] { descend(halves.first, sources, far); };
    const auto second = [&] { descend(halves.second, sources, far); };
    runBoth(count > kLeastParallelCount, first, second);
  }
};

}  // namespace cevian
