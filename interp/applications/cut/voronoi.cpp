#include <random>

#include "interp/applications/cut/fragment.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

/// A part that fills less of its box than one in so many is so thin that its skin may stand in.
constexpr int kMostTries = 10000;

Wall wallBetween(std::span<const Vec3> sites, uint64_t own, uint64_t other) {
  return {{(sites[own] + sites[other]) / 2, normalized(sites[other] - sites[own])},
          std::min(own, other) << 32 | std::max(own, other)};
}

VoronoiCell cellOf(std::span<const Vec3> sites, size_t own, const Box3& box) {
  std::vector<std::pair<double, size_t>> others;
  for (size_t other = 0; other < sites.size(); ++other) {
    if (other != own) others.emplace_back(length(sites[other] - sites[own]), other);
  }
  std::ranges::make_heap(others, std::greater());
  Fragment shape = Fragment::of(box);
  // A site that is more than twice as far off as any corner of the cell cannot cut it.
  for (double reach = HUGE_VAL; !others.empty() && others[0].first < 2 * reach; others.pop_back()) {
    shape.clip(wallBetween(sites, own, others[0].second).plane, others[0].second, box.rounding());
    std::ranges::pop_heap(others, std::greater());
    reach = 0;
    for (const Vec3 corner : shape.positions) reach = std::max(reach, length(corner - sites[own]));
  }
  VoronoiCell cell = {sites[own], Box3::around(shape.positions), {}};
  for (const Fragment::Cap& cap : shape.caps)
    cell.walls.push_back(wallBetween(sites, own, cap.plane));
  return cell;
}

}  // namespace

std::vector<Vec3> scatterInside(const ClosedMesh& solid, size_t count, uint64_t seed) {
  const PartFinder& parts = *solid.finder();
  std::vector<double> volumes;  // Their running sum.
  for (size_t part = 0; part < parts.partCount(); ++part) {
    const Vec3 low = parts.insideOf(part).bounds().low;
    double volume = 0;
    for (const IndexTriangle& triangle : parts.trianglesOf(part)) {
      const auto [a, b, c] = cornersAt(parts.positions(), triangle);
      volume += dot(a - low, cross(b - low, c - low));
    }
    volumes.push_back((part > 0 ? volumes.back() : 0) + std::abs(volume));
  }
  std::mt19937_64 engine(seed);
  const auto random = [&] { return double(engine() >> 11) * 0x1p-53; };
  const auto pointIn = [&](size_t part) {
    const InsideTest& inside = parts.insideOf(part);
    for (int tries = 0; tries < kMostTries; ++tries) {
      const Vec3 point =
          inside.bounds().low + inside.bounds().size() * Vec3{random(), random(), random()};
      if (inside.contains(point)) return point;
    }
    const auto [a, b, c] = parts.trianglesOf(part)[engine() % parts.trianglesOf(part).size()];
    const Vec3 onEdge = mix(parts.positions()[a], parts.positions()[b], random());
    return mix(onEdge, parts.positions()[c], random());
  };
  std::vector<Vec3> points(count);
  for (Vec3& point : points)
    point = pointIn(std::ranges::lower_bound(volumes, random() * volumes.back()) - volumes.begin());
  return points;
}

std::vector<VoronoiCell> voronoiCells(std::span<const Vec3> sites, const Box3& box) {
  std::vector<VoronoiCell> cells(sites.size());
  forEachChunk(sites.size(), 1,
               [&](size_t site, size_t /*end*/) { cells[site] = cellOf(sites, site, box); });
  return cells;
}

}  // namespace cevian
