#include "renderer/engine/scene/cap_grid.h"

namespace cevian {
namespace {

/// A tile has so many cells a side. Its nodes reach two further, to tell which cells are smooth.
constexpr int kCellsInTile = 96, kApron = 2, kNodesInTile = kCellsInTile + 1 + 2 * kApron;
/// Speed only. So many tiles take about 140 MB. Past that they are dropped, and filled again.
constexpr size_t kMostCapTiles = 1024;
/// Light that has been scattered shows no more than so many cells across a cap.
constexpr double kCellsForScatteredLight = 1024;
/// A seam that is thinner than a cell can hide between two rows of nodes. The grid is turned by
/// this angle, in radians, which a model's edges are unlikely to follow.
constexpr double kGridTurn = 0.4;
/// Interpolating blurs, by less than the pixel itself does. So it may change a colour by so many
/// times the tolerance, which by default is one step in 8 bits.
constexpr double kCapErrorInTolerances = 4;

/// About as a screen shows it, so that an error counts alike in dark and in bright colours.
Color asSeen(Color color) {
  return {std::sqrt(std::abs(color.x)), std::sqrt(std::abs(color.y)), std::sqrt(std::abs(color.z))};
}

}  // namespace

/// The nodes of one level, which are a power of two apart in the object's own coordinates.
class CapGrids::Grid {
 public:
  Grid(const Cut::Cap& cap, const Transform& toField, int level)
      : cap_(cap), toField_(toField), pitch_(std::ldexp(1.0, level)) {
    const Frame& frame = cap.section.frame();
    axes_ = {frame.fromLocal({std::cos(kGridTurn), std::sin(kGridTurn), 0}),
             frame.fromLocal({-std::sin(kGridTurn), std::cos(kGridTurn), 0}), frame.normal};
  }

  Vec2 placeOf(Vec3 point) const { return axes_.project(point - cap_.plane.point) * (1 / pitch_); }
  Vec3 pointAt(double x, double y) const {
    return cap_.plane.point + axes_.fromLocal({x * pitch_, y * pitch_, 0});
  }
  void addTo(Table& places, Vec3 point) const {
    const Vec3 place = toField_.ofPoint(point);
    places.append({place.x, place.y, place.z});
  }
  /// A pixel is from one to two cells wide.
  Footprint footprint() const {
    const Vec3 x = toField_.ofVector(axes_.tangent), y = toField_.ofVector(axes_.bitangent);
    return {std::sqrt(2 * std::min(dot(x, x), dot(y, y))) * pitch_, normalized(cross(x, y))};
  }

 private:
  const Cut::Cap& cap_;
  const Transform& toField_;
  double pitch_;
  Frame axes_;
};

struct CapGrids::Tile {
  static size_t nodeAt(int x, int y) { return size_t(y + kApron) * kNodesInTile + x + kApron; }

  /// Marks the nodes around which interpolating errs too much, or would use one outside the cap.
  void findRough(double tolerance) {
    const double allowed = kCapErrorInTolerances * tolerance;
    std::vector<Color> seen(colors.size(), grey(NAN));
    for (size_t i = 0; i < seen.size(); ++i) {
      if (isInside[i]) seen[i] = asSeen(fromFloats(colors[i]));
    }
    const auto isSmoothAlong = [&](size_t node, size_t step) {
      // Between two nodes, a line misses a parabola by an eighth of this.
      const Color bend = seen[node - step] + seen[node + step] - seen[node] * 2;
      return dot(bend, bend) <= 64 * allowed * allowed;
    };
    for (int y = -1; y <= kCellsInTile + 1; ++y) {
      for (int x = -1; x <= kCellsInTile + 1; ++x) {
        const size_t node = nodeAt(x, y);
        isRough[node] = !isSmoothAlong(node, 1) || !isSmoothAlong(node, kNodesInTile);
      }
    }
  }

  /// At a place among its cells. Scattered light takes whatever nodes there are.
  std::optional<Color> colorAt(Vec2 place, bool isScattered) const {
    const int x = std::clamp(int(place.x), 0, kCellsInTile - 1),
              y = std::clamp(int(place.y), 0, kCellsInTile - 1);
    Color sum;
    double weights = 0;
    for (int corner = 0; corner < 4; ++corner) {
      const size_t node = nodeAt(x + corner % 2, y + corner / 2);
      if (isRough[node] && !isScattered) return std::nullopt;
      if (!isInside[node]) continue;
      const double weight =
          std::abs((x + 1 - corner % 2 - place.x) * (y + 1 - (corner >> 1) - place.y));
      sum += fromFloats(colors[node]) * weight;
      weights += weight;
    }
    return weights > 0 ? std::optional(sum / weights) : std::nullopt;
  }

  static constexpr size_t kNodes = size_t{kNodesInTile} * kNodesInTile;
  std::array<std::array<float, 3>, kNodes> colors;
  std::array<bool, kNodes> isInside, isRough;
};

std::shared_ptr<const CapGrids::Tile> CapGrids::tileAt(const Key& key, const Grid& grid) {
  if (const std::lock_guard lock(mutex_); tiles_.contains(key)) return tiles_.at(key);
  const auto [object, cap, level, column, row] = key;
  const auto tile = std::make_shared<Tile>();
  Table places(0, 3);
  for (int y = -kApron; y <= kCellsInTile + kApron; ++y) {
    for (int x = -kApron; x <= kCellsInTile + kApron; ++x) {
      const Vec3 point =
          grid.pointAt(double(column * kCellsInTile + x), double(row * kCellsInTile + y));
      tile->isInside[Tile::nodeAt(x, y)] = cap->section.contains(point);
      if (tile->isInside[Tile::nodeAt(x, y)]) grid.addTo(places, point);
    }
  }
  const std::vector<Color> colors = colors_(places, grid.footprint());
  for (size_t node = 0, next = 0; node < Tile::kNodes; ++node) {
    if (tile->isInside[node]) tile->colors[node] = toFloats(colors[next++]);
  }
  tile->findRough(tolerance_);
  const std::lock_guard lock(mutex_);
  if (tiles_.size() >= kMostCapTiles) tiles_.clear();
  return tiles_[key] = tile;
}

void CapGrids::paint(const CapView& view, const Transform& toField,
                     std::span<SurfacePoint* const> points) {
  struct Visit {
    Grid grid;
    std::shared_ptr<const Tile> tile = nullptr;
    /// Those that the field itself has to colour. They go by tiles, so that each batch is compact.
    std::vector<SurfacePoint*> left = {};
  };
  const Frame& frame = view.cap.section.frame();
  const double perLength = 1 / std::max(length(view.toWorld.ofVector(frame.tangent)),
                                        length(view.toWorld.ofVector(frame.bitangent)));
  const double size = view.cap.section.bounds().diagonal();
  std::map<Key, Visit> visits;
  auto last = visits.end();
  for (SurfacePoint* point : points) {
    const double least = size * (point->isSeenScattered ? 1 / kCellsForScatteredLight : 0x1p-24);
    const int level =
        std::ilogb(std::max(view.pixelWidthAt(point->hit.position) * perLength, least));
    const bool isLastGrid = last != visits.end() && std::get<2>(last->first) == level;
    const Grid grid = isLastGrid ? last->second.grid : Grid(view.cap, toField, level);
    const Vec2 place = grid.placeOf(point->objectPosition);
    const Vec2 tile = {std::floor(place.x / kCellsInTile), std::floor(place.y / kCellsInTile)};
    const Key key = {point->object, &view.cap, level, int64_t(tile.x), int64_t(tile.y)};
    if (last == visits.end() || last->first != key)
      last = visits.try_emplace(key, Visit{grid}).first;
    Visit& visit = last->second;
    std::optional<Color> color;
    if (view.isSampledOften || point->isSeenScattered) {
      if (!visit.tile) visit.tile = tileAt(key, grid);
      color = visit.tile->colorAt(place - tile * kCellsInTile, point->isSeenScattered);
    }
    if (color) {
      point->color = *color;
    } else {
      visit.left.push_back(point);
    }
  }
  for (const auto& [key, visit] : visits) {
    if (visit.left.empty()) continue;
    Table places(0, 3);
    for (const SurfacePoint* point : visit.left) visit.grid.addTo(places, point->objectPosition);
    const std::vector<Color> colors = colors_(places, visit.grid.footprint());
    for (size_t i = 0; i < colors.size(); ++i) visit.left[i]->color = colors[i];
  }
}

}  // namespace cevian
