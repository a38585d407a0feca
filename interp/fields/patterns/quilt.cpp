#include "interp/fields/patterns/quilt.h"

#include <numbers>

namespace cevian::patterns {
namespace {

/// Differences of tone from the surroundings. Nobody sees the ghost of a faint feature in a blend,
/// and everybody sees that of a clear one.
constexpr double kFaintFeature = 0.04, kClearFeature = 0.16;
/// The mean strength of a neighbourhood whose features lie apart, and of one where they touch.
constexpr double kSparse = 0.5, kCrowded = 0.7;
/// A clear feature has its weight doubled or halved so many times.
constexpr float kFavourDoublings = 12;

}  // namespace

Features::Features(const Grid<Vec3>& details, double radius) {
  // What is wider than a few features is shading. A second mean leaves out what stood out from the
  // first, so that a seed throws no shade around itself.
  const int wide = int(2.5 * radius) + 1;
  const Grid<Vec3> rough = details.blurred(wide), smooth = details.blurred(1);
  const Grid<double> trust = details.mapped([&](int x, int y) {
    const Vec3 excess = (details(x, y) - rough(x, y)) / kClearFeature;
    return 1 / (1 + dot(excess, excess) * dot(excess, excess));
  });
  const Grid<double> calm = trust.blurred(wide);
  shading = details.mapped([&](int x, int y) { return details(x, y) * trust(x, y); }).blurred(wide);
  shading =
      shading.mapped([&](int x, int y) { return shading(x, y) / std::max(calm(x, y), 1e-9); });
  const Grid<double> contrast =
      details.mapped([&](int x, int y) { return length(details(x, y) - shading(x, y)); });
  const Grid<double> fine = contrast.blurred(int(radius / 3) + 1);
  const Grid<double> strengths = fine.mapped(
      [&](int x, int y) { return smoothStep(kFaintFeature, kClearFeature, fine(x, y)); });
  const Grid<double> crowding = strengths.blurred(2 * wide);
  const Grid<double> edges = smooth
                                 .mapped([&](int x, int y) {
                                   return length(smooth.near(x + 1, y) - smooth.near(x - 1, y)) +
                                          length(smooth.near(x, y + 1) - smooth.near(x, y - 1));
                                 })
                                 .blurred(1);
  // A lone feature is a hill of contrast, which takes its halo along. Where features crowd, each is
  // a plain between edges.
  Grid<double> hills = contrast.blurred(int(radius * 0.7) + 1);
  hills = hills.mapped([&](int x, int y) {
    const double crowded = smoothStep(kSparse, kCrowded, crowding(x, y));
    shading(x, y) = shading(x, y) * (1 - crowded);
    return mix(hills(x, y), -edges(x, y), crowded);
  });
  cells = hills.mapped([&](int x, int y) {
    Cell cell = {float(strengths(x, y)), int16_t(x), int16_t(y)};
    for (int v = std::max(y - 1, 0); v <= std::min(y + 1, hills.height - 1); ++v) {
      for (int u = std::max(x - 1, 0); u <= std::min(x + 1, hills.width - 1); ++u) {
        if (hills(u, v) > hills(cell.x, cell.y)) cell = {cell.strength, int16_t(u), int16_t(v)};
      }
    }
    return cell;
  });
  // Each cell now names its highest neighbour, and follows those to the top of its hill.
  for (Cell& cell : cells.cells) {
    for (Cell next = cells(cell.x, cell.y); next.x != cell.x || next.y != cell.y;
         next = cells(cell.x, cell.y))
      cell = {cell.strength, next.x, next.y};
  }
}

Vec3 randomDirection(Dice& dice) {
  const double z = 2 * dice.share() - 1, angle = 2 * std::numbers::pi * dice.share();
  return Vec3{std::cos(angle), std::sin(angle), 0} * std::sqrt(1 - z * z) + Vec3{0, 0, z};
}

Lattice::Lattice(Vec3 origin, double spacing, Vec3 axis, double stretch) : origin_(origin) {
  const Frame turned = Frame::around(normalized(Vec3{0.43, 0.27, 0.86}));
  const std::array<Vec3, 3> sides = {turned.fromLocal({0.8, 0.6, 0}),
                                     turned.fromLocal({-0.6, 0.8, 0}), turned.normal};
  const Vec3 diagonal = sides[0] + sides[1] + sides[2];
  const auto scaled = [&](Vec3 v, double by) { return v + axis * (dot(v, axis) * (by - 1)); };
  // A cubic lattice that is squeezed to half along its diagonal is a body-centred one.
  for (int i = 0; i < 3; ++i) {
    rows_[i] = scaled(sides[i] + diagonal / 3, 1 / stretch) / spacing;
    columns_[i] = scaled(sides[i] - diagonal / 6, stretch) * spacing;
  }
}

Vec3 Lattice::positionOf(const Node& node) const {
  return origin_ + columns_[0] * double(node[0]) + columns_[1] * double(node[1]) +
         columns_[2] * double(node[2]);
}

Lattice::Simplex Lattice::simplexAround(Vec3 point) const {
  const Vec3 place = coordinatesOf(point);
  Simplex simplex = {};
  std::array<double, 3> rests = {};
  for (int i = 0; i < 3; ++i) {
    const double own = std::max(-0x1p52, std::min(place[i], 0x1p52));
    simplex.nodes[0][i] = int64_t(own) - int64_t(double(int64_t(own)) > own);
    rests[i] = own - double(simplex.nodes[0][i]);
  }
  std::array<int, 3> order = {0, 1, 2};
  for (const int i : {0, 1, 0}) {
    if (rests[order[i]] < rests[order[i + 1]]) std::swap(order[i], order[i + 1]);
  }
  double before = 1;
  for (int i = 0; i < 3; ++i) {
    simplex.weights[i] = before - rests[order[i]];
    before = rests[order[i]];
    simplex.nodes[i + 1] = simplex.nodes[i];
    ++simplex.nodes[i + 1][order[i]];
  }
  simplex.weights[3] = before;
  return simplex;
}

double Lattice::leadOf(const Node& node, Vec3 point) const {
  const Vec3 d = coordinatesOf(point) - Vec3{double(node[0]), double(node[1]), double(node[2])};
  // The gaps between 0 and the three coordinates, in their order, are the other nodes' weights.
  const double low = std::min(d.x, d.y), high = std::max(d.x, d.y);
  const double lower = std::min(d.z, 0.0), higher = std::max(d.z, 0.0);
  const double least = std::min(low, lower), most = std::max(high, higher);
  const double a = std::max(low, lower), b = std::min(high, higher);
  return 1 - (most - least) -
         std::max({std::min(a, b) - least, std::abs(a - b), most - std::max(a, b)});
}

const QuiltPatch& Quilt::patchOf(const Lattice::Node& node) {
  auto& slot = recent_[(node[0] & 1) + 2 * (node[1] & 1) + 4 * (node[2] & 1)];
  if (slot && slot->first[0] == node[0] && slot->first[1] == node[1] && slot->first[2] == node[2])
    return slot->second;
  Dice dice;
  for (const int64_t coordinate : node) dice = Dice(dice.bits() + uint64_t(coordinate));
  return slot.emplace(node, layPatch_(lattice_.positionOf(node), dice)).second;
}

double Quilt::favourOf(const Lattice::Node& node, const QuiltPatch& patch, Vec3 point,
                       const Fit& fit) const {
  const Vec2 place = fit.place;
  Features::Cell last = {0, -1, -1};
  double vote = -1;
  const Vec2 both = features_->cells.at(place, [&](const Features::Cell& cell) {
    if (cell.strength > 0 && (cell.x != last.x || cell.y != last.y)) {
      const Vec3 center = point + patch.stepFor(Vec2{double(cell.x), double(cell.y)} - place);
      // Where a patch fits badly, its features would be squashed.
      vote = lattice_.leadOf(node, center) > 0 ? std::min(1.0, 4 * fit.quality - 1) : -1;
      last = cell;
    }
    return Vec2{vote, 1} * cell.strength;
  });
  // The square softens the line between a winner and a loser, where the cells' steps would show.
  return both.y == 0 ? 1 : std::exp2(kFavourDoublings * float(both.x * std::abs(both.x) / both.y));
}

Vec3 wanderAt(Vec3 point) {
  const auto wave = [&](Vec3 way) {
    const double t = folded(dot(point, way), -1, 1);
    return t * (1.5 - 0.5 * t * t);
  };
  const double a = wave({2.3, 1.1, -1.7}), b = wave({-1.3, 2.9, 2.1}), c = wave({4.7, -5.3, 5.9});
  return {0.6 * a + 0.4 * b * c, 0.6 * b - 0.4 * a * c, 0};
}

QuiltPatch patchFacing(Vec3 normal, Vec3 origin, Vec3 towards, double cellsPerUnit, Dice& dice) {
  const Vec3 any = randomDirection(dice);
  Vec3 facing = normal != Vec3{} ? normal : normalized(cross(towards, any), any);
  // Half of the patches are mirrored, and the same half whichever way the cut's normal was given.
  if (dot(facing, randomDirection(dice)) < 0) facing = -facing;
  const Vec3 second =
      normalized(cross(facing, towards + any * 1e-3), Frame::around(facing).tangent);
  return {origin, cross(second, facing) * cellsPerUnit, second * cellsPerUnit, {}, {1, 0}};
}

}  // namespace cevian::patterns
