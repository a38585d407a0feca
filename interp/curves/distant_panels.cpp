#include "interp/curves/distant_panels.h"

#include <numbers>
#include <numeric>

#include "interp/math/batch.h"
#include "interp/math/box_tree.h"

namespace cevian {
namespace {

/// For panels that are a cell's longest side away from it, each further Chebyshev point along the
/// sides divides the error by about this.
constexpr double kGainOfNode = 5;
/// Fewer than the first number do not yet converge so, and the second is as exact as the panels.
constexpr size_t kLeastNodes = 4, kMostNodes = 14;
/// A panel bulges out of the box around some of its points by less than this share of its length.
/// The second number keeps a box from being flat after rounding.
constexpr double kPanelBulge = 1.0 / 32, kLeastMargin = 0x1p-30;
/// Speed only. A cell is halved if its panels have more Gauss points than so many grids.
constexpr size_t kGridsInLeaf = 3;
/// Speed only. A cell of fewer panels is not worth a task of its own.
constexpr size_t kLeastPanelsInTask = 64;

}  // namespace

DistantPanels::DistantPanels(const Panels& panels, std::span<const uint32_t> targets,
                             double accuracy)
    : columns_(panels.dataCount() + 1),
      nodes_(size_t(std::clamp(std::ceil(-std::log(accuracy) / std::log(kGainOfNode)),
                               double(kLeastNodes), double(kMostNodes)))),
      barycentric_(nodes_.size(), 1),
      boxes_(panels.places.size()),
      leaves_(panels.places.size()) {
  for (size_t i = 0; i < nodes_.size(); ++i)
    nodes_[i] = (1 - std::cos(std::numbers::pi * (double(i) + 0.5) / double(nodes_.size()))) / 2;
  for (size_t i = 0; i < nodes_.size(); ++i) {
    for (size_t j = 0; j < nodes_.size(); ++j)
      barycentric_[i] /= j == i ? 1 : nodes_[i] - nodes_[j];
  }
  for (size_t p = 0; p < boxes_.size(); ++p) {
    const double margin = kPanelBulge * panels.places[p].length + kLeastMargin;
    for (int eighths = 0; eighths <= 8; ++eighths) {
      const Vec2 point = panels.positionAt(p, eighths / 8.0);
      for (const double side : {-margin, margin}) boxes_[p].extend(point + Vec2{side, side});
    }
  }
  std::vector<SortedPoint> middles;
  middles.reserve(targets.size());
  for (const uint32_t p : targets)
    middles.push_back(SortedPoint::at({boxes_[p].center().x, boxes_[p].center().y, 0}, p));
  Cell all = {{}, std::vector<uint32_t>(boxes_.size()), {}};
  std::iota(all.near.begin(), all.near.end(), 0);
  if (!middles.empty()) inIsolation([&] { descend(panels, PointCell(middles), all); });
}

void DistantPanels::descend(const Panels& panels, const PointCell& members, const Cell& parent) {
  const auto cell = std::make_shared<Cell>();
  Box2& box = cell->box;
  for (const SortedPoint& member : members.points) box.extend(boxes_[member.row]);
  const double side = std::max(box.high.x - box.low.x, box.high.y - box.low.y);
  // A grid pays only if it has fewer points than the panels have.
  const size_t count = members.points.size(), order = nodes_.size();
  const bool takesAny = count * kPanelOrder > order * order;
  std::vector<uint32_t> far;
  for (const uint32_t p : parent.near)
    (takesAny && length(inSpace(box).gapTo(inSpace(boxes_[p]))) > side ? far : cell->near)
        .push_back(p);

  for (size_t i = 0; i < order * order && !(far.empty() && parent.sums.empty()); ++i) {
    const Vec2 point = {mix(box.low.x, box.high.x, nodes_[i % order]),
                        mix(box.low.y, box.high.y, nodes_[i / order])};
    PanelIntegrals integrals(panels, false);
    integrals.addSums(interpolate(parent, point));
    for (const uint32_t p : far) integrals.add(panels.rows.row(p).data(), point);
    for (size_t c = 0; c + 1 < columns_; ++c) cell->sums.push_back(integrals.sum(c));
    cell->sums.push_back(integrals.weight());
  }

  if (count * kPanelOrder <= kGridsInLeaf * order * order) {
    for (const SortedPoint& member : members.points) leaves_[member.row] = cell;
    return;
  }
  const std::pair<PointCell, PointCell> halves = members.halves();
  runBoth(
      count >= kLeastPanelsInTask, [&] { descend(panels, halves.first, *cell); },
      [&] { descend(panels, halves.second, *cell); });
}

std::vector<double> DistantPanels::interpolate(const Cell& cell, Vec2 point) const {
  std::vector<double> sums(columns_);
  if (cell.sums.empty()) return sums;
  const size_t order = nodes_.size();
  const auto weightsAt = [&](double place, double low, double high) {
    std::array<double, kMostNodes> weights = {};
    writeLagrange(nodes_, barycentric_, (place - low) / (high - low), weights.data());
    return weights;
  };
  const auto across = weightsAt(point.x, cell.box.low.x, cell.box.high.x),
             up = weightsAt(point.y, cell.box.low.y, cell.box.high.y);
  for (size_t c = 0; c < columns_; ++c) {
    for (size_t row = 0; row < order; ++row) {
      double sum = 0;
      for (size_t i = 0; i < order; ++i)
        sum += across[i] * cell.sums[(row * order + i) * columns_ + c];
      sums[c] += up[row] * sum;
    }
  }
  return sums;
}

}  // namespace cevian
