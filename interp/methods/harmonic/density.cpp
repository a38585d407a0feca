// The potential is made to meet the target just under each node. That is an integral equation of
// the second kind, which takes few steps of an iterative method, however many nodes there are.
//
// The error inside is harmonic, so it is largest on the surface, where it can be measured: it is
// the misfit between the nodes. Each edge with too large a misfit is halved, and the equation is
// solved again. Beside a crease only the edges across it have one, so the panels there become
// narrow strips.

#include "interp/methods/harmonic/density.h"

#include <algorithm>
#include <iomanip>
#include <sstream>

#include "interp/math/krylov.h"
#include "interp/methods/adapters.h"
#include "interp/methods/guards.h"
#include "interp/methods/summation/tree/tree_values.h"

namespace cevian {
namespace {

/// An edge is checked at these shares of its length, where both a bow and a wave along it show.
constexpr double kCheckedShares[] = {0.3, 0.7};
/// Where a jump in the data meets a corner, the misfit never falls, but only draws nearer to it. So
/// an edge below this length at unit size, and below the second share of the first panels' mean
/// width, is neither split nor counted.
constexpr double kShortestEdge = 0x1p-10, kShortestInWidths = 0.125;

/// Speed only. Products may be this rough, as each solution is checked with a finer one, and then
/// improved. One pass is trusted to leave no less than the second share of the residual.
constexpr double kProductTolerance = 1e-2, kLeastShareLeft = 1e-2;
/// Speed only, but for what is then reported: the limits on products for one solution, and on
/// solutions.
constexpr int kMostProducts = 150, kMostSolutions = 16;
/// Speed only. An edge keeps its last misfit if that was below this share of what is allowed.
constexpr double kSettledShare = 0.4;
/// Speed only. If there is to be another round, edges from this share of the allowed misfit on are
/// split too, as they might well cause yet another.
constexpr double kNearMissShare = 0.7;
/// Speed only. One round uses at most this share of the spare nodes. If more edges than that miss
/// the aim, it is out of reach, and only those with so many times their misfit are split.
constexpr double kShareOfSpare = 0.5, kOutlierFactor = 1.5;
/// Speed only. That gains little, so it gets only these shares of the nodes and of the work.
constexpr double kNodesIfOutOfReach = 0.4, kWorkIfOutOfReach = 0.2;
/// Speed only. A round costs about so many products, and a solution's check the second number.
constexpr double kProductsInRound = 5, kProductsInCheck = 2;

/// A warning also gives the error that this share of the edges keep, as the worst are often few.
constexpr double kUsualShare = 0.99;

/// The skin is so many widths of its panels deep, and at most the second number at unit size: a
/// panel that has stayed wider has next to no misfit.
constexpr double kSkinInWidths = 1, kDeepestSkin = 0.02;

}  // namespace

Table pointsUnder(const SurfacePanels& surface, std::span<const SurfacePanels::Place> places) {
  Table points(places.size(), 3);
  for (size_t i = 0; i < places.size(); ++i) setPoint(points.cells(), i, surface.under(places[i]));
  return points;
}

Density::Density(const ClosedMesh& mesh, SurfacePanels panels, SurfaceTarget target, double aim,
                 Effort effort)
    : surface_(std::move(panels)),
      cavities_(mesh, surface_),
      target_(std::move(target)),
      effort_(effort),
      aim_(aim),
      allowedMisfit_(aim * kGuards.shareOfMisfit),
      isCrossed_(mesh.triangles().size()) {
  double widths = 0;
  for (const SurfacePanels::Panel& panel : surface_.panels) widths += surface_.widthOf(panel);
  shortestEdge_ = std::min(kShortestEdge / surface_.bounds.unitScale(),
                           kShortestInWidths * widths / double(surface_.panels.size()));
  for (int round = 1;; ++round) {
    solve();
    check();
    const std::vector<SurfacePanels::Edge> edges = edgesToSplit();
    if (edges.empty() || round == kMostSolutions ||
        effort_.work < kProductsInRound * double(surface_.panels.size()))
      return;
    effort_.nodes -= edges.size();
    surface_.split(edges);
    std::vector<double> row(density_.columns());
    for (const auto [low, high] : edges) {
      for (size_t c = 0; c < row.size(); ++c) row[c] = (density_(low, c) + density_(high, c)) / 2;
      density_.append(row);
    }
  }
}

double Density::treeTolerance() const {
  const double allowed = kGuards.shareOfLayer * aim_;
  return std::max(kLeastTreeTolerance, allowed / std::max(layer_->widestRange(), 0.1));
}

void Density::solve() {
  const std::vector<SurfacePanels::Place> places = surface_.collocationPlaces();
  const Table points = pointsUnder(surface_, places);
  Table wanted = target_(surface_, places, points);
  if (density_.columns() == 0) density_ = wanted;
  layer_.emplace(surface_, cavities_);
  const auto product = [&](const Table& density) {
    effort_.work -= double(surface_.panels.size());
    layer_->setDensity(density);
    return equationsOf(density, layer_->at(points, kProductTolerance).values);
  };
  for (int productsLeft = kMostProducts;;) {
    effort_.work -= kProductsInCheck * double(surface_.panels.size());
    layer_->setDensity(density_);
    auto [potentials, windings] = layer_->at(points, treeTolerance());
    if (productsLeft == kMostProducts) findBuried(windings);
    for (const Buried& own : buried_) std::ranges::fill(wanted.row(own.node), 0.0);
    Table residual = equationsOf(density_, std::move(potentials));
    std::ranges::transform(wanted.cells(), residual.cells(), residual.cells().begin(),
                           std::minus());
    unsolved_ = largestCell(residual);
    const double allowed = kGuards.shareUnsolved * allowedMisfit_;
    if (unsolved_ <= allowed || productsLeft == 0) return;
    const double aim = std::max(allowed, kLeastShareLeft * unsolved_);
    const Table change = solveByResiduals(product, std::move(residual), aim, productsLeft);
    std::ranges::transform(density_.cells(), change.cells(), density_.cells().begin(), std::plus());
    // A small change has a small error, and the checks between the nodes would show the rest.
    if (productsLeft > 0 && aim == allowed && kProductTolerance * largestCell(change) < allowed) {
      unsolved_ = allowed;
      return layer_->setDensity(density_);
    }
  }
}

void Density::findBuried(std::span<const double> windings) {
  buried_.clear();
  std::vector<uint32_t> slots(windings.size());
  for (uint32_t node = 0; node < windings.size(); ++node) {
    slots[node] = buried_.size();
    if (windings[node] != 1) buried_.push_back({node, {}});
  }
  for (const SurfacePanels::Panel& panel : surface_.panels) {
    for (int i = 0; i < 3; ++i) {
      if (windings[panel.nodes[i]] == 1) continue;
      isCrossed_[panel.triangle] = true;
      for (const int other : {1, 2})
        buried_[slots[panel.nodes[i]]].neighbors.push_back(panel.nodes[(i + other) % 3]);
    }
  }
}

Table Density::equationsOf(const Table& density, Table potentials) const {
  for (const auto& [node, neighbors] : buried_) {
    for (size_t c = 0; c < density.columns(); ++c) {
      double sum = 0;
      for (const uint32_t other : neighbors) sum += density(other, c);
      potentials(node, c) = density(node, c) - kBuriedDecay * sum / double(neighbors.size());
    }
  }
  return potentials;
}

DoubleLayer::Potentials Density::misfitAt(std::span<const SurfacePanels::Place> places) const {
  if (places.empty()) return {};
  const Table points = pointsUnder(surface_, places);
  Table misfit = target_(surface_, places, points);
  auto [potentials, windings] = layer_->at(points, treeTolerance());
  for (size_t i = 0; i < places.size(); ++i) {
    for (size_t c = 0; c < misfit.columns(); ++c)
      misfit(i, c) = windings[i] == 1 ? misfit(i, c) - potentials(i, c) : 0;
  }
  return {std::move(misfit), std::move(windings)};
}

void Density::check() {
  const std::vector<Check> earlier = std::exchange(checks_, {});
  const std::vector<SurfacePanels::Side> sides = surface_.sides();
  // While the panels grow quickly in number, the density changes everywhere.
  const bool keepsSettled = 4 * sides.size() < 5 * earlier.size();
  std::vector<SurfacePanels::Place> places;
  std::vector<size_t> owners;
  auto last = earlier.begin();
  for (const SurfacePanels::Side& side : sides) {
    if (length(surface_.nodes[side.edge.high] - surface_.nodes[side.edge.low]) < shortestEdge_)
      continue;
    while (last != earlier.end() && last->edge < side.edge) ++last;
    if (keepsSettled && last != earlier.end() && last->edge == side.edge &&
        last->misfit < kSettledShare * allowedMisfit_) {
      checks_.push_back(*last);
      continue;
    }
    for (const double along : kCheckedShares) {
      places.push_back(side.at(along).inset());
      owners.push_back(checks_.size());
    }
    checks_.push_back({side.edge});
  }
  const auto [misfit, windings] = misfitAt(places);
  for (size_t i = 0; i < owners.size(); ++i) {
    if (windings[i] != 1) isCrossed_[surface_.panels[places[i].panel].triangle] = true;
    for (const double cell : misfit.row(i))
      checks_[owners[i]].misfit = std::max(checks_[owners[i]].misfit, std::abs(cell));
  }
}

std::vector<SurfacePanels::Edge> Density::edgesToSplit() {
  std::vector<bool> isFixed(surface_.nodes.size());
  for (const SurfacePanels::Panel& panel : surface_.panels) {
    for (const uint32_t node : panel.nodes)
      isFixed[node] = isFixed[node] || isCrossed_[panel.triangle];
  }
  const auto canSplit = [&](SurfacePanels::Edge edge) {
    return !isFixed[edge.low] && !isFixed[edge.high];
  };
  std::vector<double> misfits;
  for (const Check& own : checks_) {
    if (own.misfit > allowedMisfit_ && canSplit(own.edge)) misfits.push_back(own.misfit);
  }
  auto most = size_t(kShareOfSpare * double(effort_.nodes));
  if (misfits.size() > most) {
    most = size_t(kNodesIfOutOfReach * double(most));
    std::ranges::nth_element(misfits, misfits.begin() + long(most), std::greater());
    allowedMisfit_ = kOutlierFactor * misfits[most];
    effort_.work *= kWorkIfOutOfReach;
  }
  std::vector<SurfacePanels::Edge> edges;
  if (std::ranges::none_of(misfits, [&](double misfit) { return misfit > allowedMisfit_; }))
    return edges;
  for (const double share : {kNearMissShare, 1.0}) {
    edges.clear();
    for (const Check& own : checks_) {
      if (own.misfit > share * allowedMisfit_ && canSplit(own.edge)) edges.push_back(own.edge);
    }
    if (edges.size() <= most) break;
  }
  return edges;
}

void Density::warnAbove(double allowed, const MethodOptions& options) const {
  if (checks_.empty() || !options.warn) return;
  const Check worst = std::ranges::max(checks_, {}, &Check::misfit);
  // A field stays within the data's range, and so errs by no more than that.
  const double reached = std::min(1.0, std::max(worst.misfit, unsolved_) / kGuards.shareOfMisfit);
  if (reached <= allowed) return;
  std::ostringstream text;
  text.imbue(std::locale::classic());
  std::vector<Check> sorted = checks_;
  const auto usual = sorted.begin() + long(kUsualShare * double(sorted.size()));
  std::ranges::nth_element(sorted, usual, {}, &Check::misfit);
  text << std::setprecision(2) << "harmonic does not reach a tolerance of " << allowed
       << " here: just under the surface it errs by up to " << reached << ", and by "
       << std::max(usual->misfit, unsolved_) / kGuards.shareOfMisfit << " under 99% of its edges";
  if (!buried_.empty()) {
    const auto distance = [&](const Buried& own) {
      return length(surface_.nodes[own.node] - surface_.nodes[worst.edge.low]);
    };
    const Vec3 place =
        surface_.origin + surface_.nodes[std::ranges::min(buried_, {}, distance).node];
    text << std::setprecision(6) << "; the surface passes through itself at (" << place.x << ", "
         << place.y << ", " << place.z << ")";
  }
  if (options.fallsShort) return options.fallsShort(reached, text.str());
  options.warn(text.str());
}

MisfitSkin::MisfitSkin(const SurfacePanels& surface, const ClosedMesh& mesh)
    : surface_(surface),
      search_(surface.nodes, surface.triangles()),
      depths_(surface.nodes.size()),
      snap_(kBoundarySnap / mesh.bounds().unitScale() + mesh.bounds().rounding()) {
  const double deepest = kDeepestSkin / surface.bounds.unitScale();
  for (const SurfacePanels::Panel& panel : surface.panels) {
    const double depth = std::min(kSkinInWidths * surface.widthOf(panel), deepest);
    for (const uint32_t node : panel.nodes) depths_[node] = std::max(depths_[node], depth);
    greatestDepth_ = std::max(greatestDepth_, depth);
  }
}

MisfitSkin::Foot MisfitSkin::footOf(Vec3 point, double winding) const {
  const auto [panel, distance] =
      search_.nearestWithin(point, winding == 1 ? greatestDepth_ : HUGE_VAL);
  if (panel >= search_.size()) return {Zone::kDeep, {}, 0};
  const auto [a, b, c] = surface_.panels[panel].nodes;
  const auto [u, v, position] =
      nearestOnTriangle(surface_.nodes[a], surface_.nodes[b], surface_.nodes[c], point);
  const Vec3 weights = {1 - u - v, u, v};
  const double left =
      std::max(0.0, 1 - distance / dot(weights, {depths_[a], depths_[b], depths_[c]}));
  const Zone zone = distance <= snap_ ? Zone::kOnSurface
                    : winding == 0    ? Zone::kOutside
                    : winding != 1    ? Zone::kBuried
                    : left > 0        ? Zone::kInSkin
                                      : Zone::kDeep;
  return {zone, {panel, weights}, left * left * left};
}

}  // namespace cevian
