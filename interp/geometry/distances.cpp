// A batch is halved again and again into cells, each of which keeps only the triangles that can be
// the nearest to one of its points.

#include "interp/geometry/distances.h"

#include "interp/math/batch.h"
#include "interp/math/monitor.h"
#include "interp/math/point_cells.h"

namespace cevian {
namespace {

// These affect only the speed.

/// A cell of no more points gets its list of triangles from the tree. A larger one would list many
/// that its halves then have to throw out.
constexpr size_t kMostForListing = 512;
/// So few points each search the tree by themselves.
constexpr size_t kMostAlone = 4;
/// A cell with no more pairs of a point and a triangle tries them all.
constexpr size_t kMostPairs = 400;
constexpr size_t kLeastParallelCount = 4096;

Gap gapBetween(Vec3 place, Vec3 point) {
  return {length(point - place), normalized(point - place)};
}

/// The nearest place of a surface to the middle of a box.
class NearestPlace {
 public:
  NearestPlace(const Box3& box, const Gap& gap)
      : center_(box.center()), half_(box.size() / 2), gap_(gap) {}
  NearestPlace(const Box3& box, const TriangleSearch& surface, size_t triangle)
      : NearestPlace(box, gapBetween(surface.nearestOn(triangle, box.center()), box.center())) {}

  double distance() const { return gap_.distance; }
  double radius() const { return length(half_); }
  double turningTo(const Gap& other) const { return length(other.direction - gap_.direction); }

  /// Whether a convex shape can be nearer to some point of the box, given its own gap to the
  /// middle. Its distance is convex, and so lies above its tangent, while ours lies below our
  /// tangent plus a parabola.
  bool mayLoseTo(const Gap& other) const {
    const double lead = other.distance - gap_.distance, squared = dot(half_, half_);
    const Vec3 turn = other.direction - gap_.direction;
    return !(lead > 0) || (lead * lead <= 4 * squared &&
                           2 * gap_.distance * (lead - dot(max(turn, -turn), half_)) <= squared);
  }

  std::vector<TriangleCorners> rivalsIn(const TriangleSearch& surface) const {
    std::vector<TriangleCorners> rivals;
    surface.tree().find(
        [&](const Box3& box) {
          return mayLoseTo(gapBetween(min(max(center_, box.low), box.high), center_));
        },
        [&](uint32_t triangle) { rivals.push_back(surface.corners(triangle)); });
    return rivals;
  }

 private:
  Vec3 center_, half_;
  Gap gap_;
};

struct DepthSearch {
  const TriangleSearch& surface;
  const DepthRequest& request;
  std::span<const double> points;
  std::span<double> depths;
  Vec3 origin = surface.corners(0)[0];

  bool isInside(Vec3 point) const { return !request.isInside || request.isInside(point); }

  void searchAlone(size_t row) const {
    depths[row] = isInside(pointAt(points, row))
                      ? surface.nearestWithin(pointAt(points, row), request.limit).cost
                      : 0;
  }

  /// The cell's own box is of rounded places.
  Box3 boxOf(const PointCell& cell) const {
    const double pad =
        0x1p-22 * maxComponent(max(cell.box.high, -cell.box.low)) + 0x1p-50 * length(origin);
    return Box3{cell.box.low + origin, cell.box.high + origin, false}.grown({pad, pad, pad});
  }

  void descend(const PointCell& cell) const {
    if (cell.points.size() > kMostForListing) {
      const std::pair<PointCell, PointCell> halves = cell.halves();
      return runBoth(
          cell.points.size() >= kLeastParallelCount, [&] { descend(halves.first); },
          [&] { descend(halves.second); });
    }
    checkCancelled();
    const Box3 box = boxOf(cell);
    const double radius = box.diagonal() / 2;
    // So far out, single precision says nothing of the box.
    if (cell.points.size() <= kMostAlone ||
        !(maxComponent(max(cell.box.high, -cell.box.low)) < 1e29)) {
      for (const SortedPoint& item : cell.points) searchAlone(item.row);
      return;
    }
    const auto [triangle, distance] = surface.nearestWithin(box.center(), request.limit + radius);
    if (triangle >= surface.size()) return fill(cell, isInside(box.center()) ? request.limit : 0);
    if (distance > radius && request.isAllTheSame(distance - radius, distance + radius))
      return fill(cell, isInside(box.center()) ? distance : 0);
    std::vector<TriangleCorners> rivals = NearestPlace(box, surface, triangle).rivalsIn(surface);
    narrow(cell, rivals, !request.isInside);
  }

  void fill(const PointCell& cell, double depth) const {
    for (const SortedPoint& item : cell.points) depths[item.row] = depth;
  }

  /// It reorders the triangles.
  void narrow(const PointCell& cell, std::span<TriangleCorners> triangles, bool isAllInside) const {
    const Box3 box = boxOf(cell);
    thread_local std::vector<Gap> room;
    room.resize(std::max(room.size(), triangles.size()));
    const std::span<Gap> gaps(room.data(), triangles.size());
    gapsFromTriangles(triangles, box.center(), gaps);
    const NearestPlace nearest(box, std::ranges::min(gaps, {}, &Gap::distance));
    if (const double least = nearest.distance() - nearest.radius(); least > 0) {
      if (!isAllInside && !isInside(box.center())) return fill(cell, 0);
      isAllInside = true;
      if (request.isAllTheSame(least, nearest.distance() + nearest.radius()))
        return fill(cell, nearest.distance());
    }
    size_t kept = 0;
    for (size_t i = 0; i < gaps.size(); ++i) {
      if (nearest.mayLoseTo(gaps[i])) std::swap(triangles[kept++], triangles[i]);
    }
    const std::span<TriangleCorners> rivals = triangles.first(kept);
    const size_t count = cell.points.size();
    if (count <= kMostAlone || count * rivals.size() <= kMostPairs ||
        (rivals.size() <= 2 && isAllInside))
      return tryAll(cell, rivals, isAllInside);
    const auto [first, second] = cell.halves();
    narrow(first, rivals, isAllInside);
    narrow(second, rivals, isAllInside);
  }

  void tryAll(const PointCell& cell, std::span<const TriangleCorners> triangles,
              bool isAllInside) const {
    thread_local std::vector<Vec3> places;
    places.clear();
    for (const SortedPoint& item : cell.points) places.push_back(pointAt(points, item.row));
    double distances[kMostForListing];
    distancesFromTriangles(triangles, places, distances);
    for (size_t i = 0; i < places.size(); ++i)
      depths[cell.points[i].row] = isAllInside || isInside(places[i]) ? distances[i] : 0;
  }
};

}  // namespace

void findDepths(const TriangleSearch& surface, const DepthRequest& request,
                std::span<const double> points, std::span<double> depths) {
  if (depths.empty()) return;
  const DepthSearch search = {surface, request, points, depths};
  if (depths.size() == 1) return search.searchAlone(0);
  std::vector<SortedPoint> sorted(depths.size());
  for (uint32_t row = 0; row < sorted.size(); ++row)
    sorted[row] = SortedPoint::at(pointAt(points, row) - search.origin, row);
  inIsolation([&] { search.descend(PointCell(sorted)); });
}

DepthsInBox surveyDepths(const TriangleSearch& surface, const Box3& box, double limit) {
  const double radius = box.diagonal() / 2;
  const auto [triangle, distance] = surface.nearestWithin(box.center(), limit + 2 * radius);
  DepthsInBox result = {distance - radius, distance + radius, 2};
  if (triangle >= surface.size() || distance <= radius) return result;
  const NearestPlace nearest(box, surface, triangle);
  const std::vector<TriangleCorners> rivals = nearest.rivalsIn(surface);
  std::vector<Gap> gaps(rivals.size());
  gapsFromTriangles(rivals, box.center(), gaps);
  result.turning = 0;
  for (const Gap& gap : gaps) {
    if (nearest.mayLoseTo(gap)) result.turning = std::max(result.turning, nearest.turningTo(gap));
  }
  return result;
}

}  // namespace cevian
