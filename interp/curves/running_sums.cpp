#include "interp/curves/running_sums.h"

#include <algorithm>
#include <mutex>
#include <numeric>
#include <optional>

#include "interp/math/batch.h"

namespace cevian {
namespace {

/// These two guard the tolerance, and the test RunningSums.KeepTheirPrecision holds them to it. A
/// row is far from a cell beyond this many halves of its longest side, and each further digit of
/// precision then takes so many more Chebyshev points along each axis.
constexpr double kSeparation = 2, kOrdersInDigit = 1.3;
/// Speed only. A cell is halved while it has more than so many points for each point of its grid,
/// or than the second number without grids. It gets a grid if it has the third number for each.
constexpr size_t kLeafInGrids = 5, kExactLeaf = 256, kLeastPointsInGrids = 2;
/// Speed only. A cell gets a grid once it has shrunk to this share of the last that has one.
constexpr double kGridShrinking = 0.6;
/// Speed only. Less work than this, in pairs of a row and a point, is not worth a task.
constexpr size_t kLeastParallelPairs = 1 << 15;
/// Sums that have shrunk by more than this have lost too many digits.
constexpr double kMostShrinking = 1024;
/// Beside polynomials, a point's own sums may well cancel. That does no harm unless they have been
/// far larger than this, since their rounding is then still below the polynomials' error.
constexpr double kHarmlessMagnitude = 1e4;

size_t padded(size_t slots) {
  return (slots + kGroup - 1) / kGroup * kGroup;
}

}  // namespace

RunningSums::RunningSums(std::span<const double> points, double scale, const Table& edges,
                         double precision)
    : count_(points.size() / 2), channels_(edges.columns() / 2 - 2) {
  checkBatch(points, 2, 0, 0);
  if (count_ == 0) return;
  if (precision >= kFinestPrecision)
    order_ = std::max(4, int(std::ceil(-kOrdersInDigit * std::log10(precision))));
  std::vector<SortedPoint> sorted(count_);
  for (uint32_t row = 0; row < count_; ++row) {
    const Vec3 place =
        Vec3{points[2 * row] - points[0], points[2 * row + 1] - points[1], 0} * scale;
    sorted[row] = SortedPoint::at(place, row);
  }
  // The grids have fewer places than there are points. Growing would double the peak of memory.
  groups_.reserve(2 * padded(count_) / kGroup * groupSize(channels_));
  addCells(PointCell(sorted), points, scale, HUGE_VAL);
  if (std::ranges::any_of(cells_, &Cell::hasGrid))
    precision_ = std::clamp(std::pow(10, -order_ / kOrdersInDigit), kFinestPrecision, precision);
  add(edges);
}

void RunningSums::addCells(const PointCell& members, std::span<const double> points, double scale,
                           double radiusAbove) {
  const size_t index = cells_.size(), gridSize = size_t(order_) * order_;
  const auto placeOf = [&](const SortedPoint& point) {
    return Vec2{points[2 * point.row], points[2 * point.row + 1]} * scale;
  };
  // The members' box is that of rounded places, and no axis of a grid may be without extent.
  const Box3& rough = members.box;
  const double radius = rough.diagonal() / 2,
               rounding = 0x1p-22 * maxComponent(max(rough.high, -rough.low));
  const Vec2 origin = Vec2{points[0], points[1]} * scale,
             pad = Vec2{1, 1} * (rounding + 1e-3 * radius);
  Cell cell = {Box2{origin + Vec2{rough.low.x, rough.low.y},
                    origin + Vec2{rough.high.x, rough.high.y}, false}
                   .grown(pad)};
  cell.points = members.points.size();
  const bool isLeaf = cell.points <= (order_ > 0 ? kLeafInGrids * gridSize : kExactLeaf);
  cell.hasGrid = order_ > 0 && cell.points >= kLeastPointsInGrids * gridSize &&
                 (isLeaf || radius <= kGridShrinking * radiusAbove) &&
                 radius > 0x1p-24 * (1 + length(origin)) && radius < 0x1p20;
  std::vector<Vec2> places;
  if (cell.hasGrid) {
    const Columns grid = gridOf(cell).points();
    for (size_t i = 0; i < gridSize; ++i) places.push_back({grid[0][i], grid[1][i]});
    cell.gridFirst = addSlots(places);
  }
  if (isLeaf) {
    places.resize(cell.points);
    std::ranges::transform(members.points, places.begin(), placeOf);
    cell.first = addSlots(places);
    std::ranges::transform(members.points, rows_.begin() + long(cell.first), &SortedPoint::row);
  }
  cells_.push_back(cell);
  if (isLeaf) return;
  const auto [first, second] = members.halves();
  addCells(first, points, scale, cell.hasGrid ? radius : radiusAbove);
  cells_[index].second = cells_.size();
  addCells(second, points, scale, cell.hasGrid ? radius : radiusAbove);
}

/// Appends whole groups, in which the last place is repeated. Returns their first slot.
size_t RunningSums::addSlots(std::span<const Vec2> places) {
  const size_t first = rows_.size();
  rows_.resize(first + padded(places.size()));
  groups_.resize(rows_.size() / kGroup * groupSize(channels_));
  for (size_t i = 0; first + i < rows_.size(); ++i) {
    at(first + i, kX) = places[std::min(i, places.size() - 1)].x;
    at(first + i, kY) = places[std::min(i, places.size() - 1)].y;
  }
  return first;
}

ChebyshevGrid RunningSums::gridOf(const Cell& cell) const {
  return {inSpace(cell.box), {order_, order_, 1}};
}

std::span<double> RunningSums::groupsOf(size_t first, size_t count) {
  return std::span(groups_).subspan(slot(first, 0, channels_),
                                    padded(count) / kGroup * groupSize(channels_));
}

double& RunningSums::at(size_t place, size_t quantity) {
  return groups_[slot(place, quantity, channels_)];
}

double RunningSums::at(size_t place, size_t quantity) const {
  return groups_[slot(place, quantity, channels_)];
}

std::vector<size_t> RunningSums::add(const Table& rows) {
  std::vector<uint32_t> all(rows.rows());
  std::iota(all.begin(), all.end(), 0);
  std::vector<Box2> boxes(precision_ > 0 ? rows.rows() : 0);
  for (size_t i = 0; i < boxes.size(); ++i) {
    for (size_t first = 0; first < rows.columns(); first += 2 + channels_)
      boxes[i].extend(Vec2{rows(i, first), rows(i, first + 1)});
  }
  std::vector<size_t> spoilt;
  if (!cells_.empty()) inIsolation([&] { descend(0, rows, boxes, all, spoilt); });
  return spoilt;
}

void RunningSums::descend(uint32_t index, const Table& rows, std::span<const Box2> boxes,
                          std::span<const uint32_t> chosen, std::vector<size_t>& spoilt) {
  const Cell& cell = cells_[index];
  std::vector<uint32_t> near;
  if (cell.hasGrid) {
    const double reach = kSeparation * std::max(cell.box.size().x, cell.box.size().y) / 2;
    std::vector<uint32_t> far;
    far.reserve(chosen.size());
    near.reserve(chosen.size());
    for (const uint32_t row : chosen) {
      const Vec2 gap = cell.box.gapTo(boxes[row]);
      (dot(gap, gap) >= reach * reach ? far : near).push_back(row);
    }
    addToSums(rows, far, channels_, groupsOf(cell.gridFirst, size_t(order_) * order_));
    chosen = near;
  }
  if (chosen.empty()) return;
  if (cell.second == 0) {
    addToSums(rows, chosen, channels_, groupsOf(cell.first, cell.points));
    const double harmless = precision_ > 0 ? kHarmlessMagnitude : 0;
    for (size_t i = cell.first; i < cell.first + cell.points; ++i) {
      if (!(at(i, kPeak) <= kMostShrinking * std::max(at(i, kMagnitude), harmless)))
        spoilt.push_back(i);
    }
    return;
  }
  std::vector<size_t> others;
  runBoth(
      chosen.size() * cell.points >= kLeastParallelPairs,
      [&] { descend(index + 1, rows, boxes, chosen, spoilt); },
      [&] { descend(cell.second, rows, boxes, chosen, others); });
  spoilt.insert(spoilt.end(), others.begin(), others.end());
}

void RunningSums::split(const Table& splits, const std::function<Table()>& edgesAfter) {
  const std::vector<size_t> spoilt = add(splits);
  if (!spoilt.empty()) resum(spoilt, edgesAfter());
}

/// Sums the edges exactly at these slots, which are in rising order, less what the cells will add.
void RunningSums::resum(std::span<const size_t> slots, const Table& edges) {
  std::vector<double> places;
  for (const size_t i : slots) places.insert(places.end(), {at(i, kX), at(i, kY)});
  const RunningSums fresh(places, 1, edges);
  std::vector<size_t> quantities = weightAndChannels();
  quantities.push_back(kMagnitude);
  for (const Cell& leaf : fresh.cells_) {
    for (size_t i = leaf.first; leaf.second == 0 && i < leaf.first + leaf.points; ++i) {
      for (size_t quantity = kWeight; quantity < kFirstChannel + channels_; ++quantity)
        at(slots[fresh.rows_[i]], quantity) = fresh.at(i, quantity);
    }
  }
  recomputations_ += slots.size();
  if (precision_ == 0) return;
  forEachLeaf(quantities, [&](const Cell& leaf, const Columns& far) {
    for (auto i = std::ranges::lower_bound(slots, leaf.first);
         i != slots.end() && *i < leaf.first + leaf.points; ++i) {
      for (size_t q = 0; q < quantities.size(); ++q)
        at(*i, quantities[q]) -= far[q][*i - leaf.first];
    }
  });
}

void RunningSums::forEachLeaf(std::span<const size_t> quantities, const LeafVisitor& visit,
                              uint32_t index, const ChebyshevPatch* above) const {
  if (cells_.empty()) return;
  const Cell& cell = cells_[index];
  const auto sumsAt = [&](size_t first, size_t count) {
    if (above == nullptr) return Columns(count, quantities.size());
    return above->evaluate(Columns::ofPoints(count, [&](size_t i) {
      return Vec3{at(first + i, kX), at(first + i, kY), 0};
    }));
  };
  std::optional<ChebyshevPatch> own;
  if (cell.hasGrid) {
    Columns sums = sumsAt(cell.gridFirst, size_t(order_) * order_);
    for (size_t q = 0; q < quantities.size(); ++q) {
      for (size_t i = 0; i < sums.points(); ++i)
        sums[q][i] += at(cell.gridFirst + i, quantities[q]);
    }
    above = &own.emplace(gridOf(cell), sums);
  }
  if (cell.second == 0) return visit(cell, sumsAt(cell.first, cell.points));
  const auto halves = [&] {
    runBoth(
        cell.points * kGroup >= kLeastParallelPairs,
        [&] { forEachLeaf(quantities, visit, index + 1, above); },
        [&] { forEachLeaf(quantities, visit, cell.second, above); });
  };
  index == 0 ? inIsolation(halves) : halves();
}

std::vector<size_t> RunningSums::weightAndChannels() const {
  std::vector<size_t> quantities = {kWeight};
  for (size_t c = 0; c < channels_; ++c) quantities.push_back(kFirstChannel + c);
  return quantities;
}

std::vector<double> RunningSums::points() const {
  std::vector<double> points(2 * count_);
  for (const Cell& leaf : cells_) {
    for (size_t i = leaf.first; leaf.second == 0 && i < leaf.first + leaf.points; ++i) {
      points[2 * rows_[i]] = at(i, kX);
      points[2 * rows_[i] + 1] = at(i, kY);
    }
  }
  return points;
}

Table RunningSums::values() const {
  Table values(count_, channels_);
  forEachLeaf(weightAndChannels(), [&](const Cell& leaf, const Columns& far) {
    for (size_t i = 0, own = leaf.first; i < leaf.points; ++i, ++own) {
      const double weight = at(own, kWeight) + far[0][i];
      for (size_t c = 0; c < channels_; ++c)
        values(rows_[own], c) = (at(own, kFirstChannel + c) + far[c + 1][i]) / weight;
    }
  });
  return values;
}

std::vector<double> RunningSums::weightSums() const {
  std::vector<double> sums(count_);
  forEachLeaf(std::array<size_t, 1>{kWeight}, [&](const Cell& leaf, const Columns& far) {
    for (size_t i = 0; i < leaf.points; ++i)
      sums[rows_[leaf.first + i]] = at(leaf.first + i, kWeight) + far[0][i];
  });
  return sums;
}

double RunningSums::amplification() const {
  double largest = 1;
  std::mutex mutex;
  forEachLeaf(std::array<size_t, 2>{kWeight, kMagnitude},
              [&](const Cell& leaf, const Columns& far) {
                double own = 1;
                for (size_t i = 0; i < leaf.points; ++i) {
                  const double weight = at(leaf.first + i, kWeight) + far[0][i],
                               magnitude = at(leaf.first + i, kMagnitude) + far[1][i];
                  // Far outside, the sum of weights is negative but may be smaller than its own
                  // error.
                  if (weight > precision_ * magnitude && magnitude > own * weight)
                    own = magnitude / weight;
                }
                const std::lock_guard lock(mutex);
                largest = std::max(largest, own);
              });
  return largest;
}

}  // namespace cevian
