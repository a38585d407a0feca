#include "interp/curves/curve_domain.h"

#include <algorithm>

#include "interp/math/batch.h"

namespace cevian {

CurveDomain::CurveDomain(std::vector<Part> regions, const std::vector<Polygon>& slivers)
    : regions_(std::move(regions)),
      sliverEdges_(segmentsOf(PolygonSet::unchecked(slivers, std::vector(slivers.size(), 1)))) {
  std::vector<Region::Segment> all = sliverEdges_;
  std::vector<Box3> regionBoxes, edgeBoxes;
  for (const Part& region : regions_) {
    const std::vector<Region::Segment> own = segmentsOf(region.outline);
    all.insert(all.end(), own.begin(), own.end());
    if (regions_.size() == 1) break;
    for (const Region::Segment& segment : own) {
      edges_.emplace_back(segment, insides_.size());
      edgeBoxes.push_back(inSpace(Box2::around(std::array{segment.from, segment.to})));
    }
    insides_.emplace_back(own);
    regionBoxes.push_back(inSpace(region.outline.bounds()));
  }
  cover_ = Region(all);
  regionBoxes_ = BoxTree(std::move(regionBoxes));
  edgeBoxes_ = BoxTree(std::move(edgeBoxes));
}

/// Unless it `isForAll`, only the regions whose curves give slopes change.
CurveDomain CurveDomain::resurveyed(const std::function<Survey(const Survey&)>& change,
                                    bool isForAll) const {
  CurveDomain changed = *this;
  forEachChunkInOrderOfFaults(regions_.size(), 1, [&](size_t r, size_t /*end*/) {
    CurveSet& curves = changed.regions_[r].curves;
    if (isForAll || curves.survey().givesSlopes()) curves = curves.resurveyed(change);
  });
  return changed;
}

CurveDomain CurveDomain::withSlopes(double tolerance) const {
  return resurveyed([&](const Survey& survey) { return survey.withSlopes(tolerance); }, false);
}

CurveDomain CurveDomain::inflated(double slope) const {
  // A cushion is at least about a quarter as high as it is wide, times the slope. Thin regions need
  // be no more accurate than the highest.
  double range = 0;
  for (const Part& region : regions_)
    range = std::max(range, std::abs(slope) * region.curves.survey().meanWidth() / 4);
  CurveDomain height =
      resurveyed([&](const Survey& survey) { return survey.inflated(slope, range); }, true);
  height.isInflated_ = true;
  return height;
}

Table CurveDomain::withFlatOutside(const Table& points, Table rows) const {
  for (size_t i = 0; isInflated_ && i < rows.rows(); ++i) {
    if (!cover_.contains({points(i, 0), points(i, 1)})) std::ranges::fill(rows.row(i), 0);
  }
  return rows;
}

bool CurveDomain::givesSlopes() const {
  return std::ranges::any_of(
      regions_, [](const Part& region) { return region.curves.survey().givesSlopes(); });
}

size_t CurveDomain::curveCount() const {
  size_t count = 0;
  for (const Part& region : regions_) count += region.outline.polygons().size();
  return count;
}

Vec2 CurveDomain::range(size_t channel) const {
  Vec2 range = {HUGE_VAL, -HUGE_VAL};
  for (const Part& region : regions_) {
    const Vec2 own = region.curves.range(channel);
    range = {std::min(range.x, own.x), std::max(range.y, own.y)};
  }
  return range;
}

Limits CurveDomain::limitsIn(size_t region) const {
  Ranges ranges(channels());
  for (size_t c = 0; c < ranges.size(); ++c) ranges[c] = regions_[region].curves.survey().limits(c);
  return {{ranges}, [this](auto p) {
            return cover_.contains({p[0], p[1]}) ? std::optional(0U) : std::nullopt;
          }};
}

uint32_t CurveDomain::regionOf(Vec2 point) const {
  const Box3 place = inSpace({point, point, false});
  std::optional<uint32_t> holder;
  regionBoxes_.findTouching(place, [&](uint32_t region) {
    if (!holder && insides_[region].contains(point)) holder = region;
  });
  if (holder) return *holder;
  const BoxTree::Least nearest = edgeBoxes_.findLeast(
      [&](const Box3& box) { return length(place.gapTo(box)); },
      [&](uint32_t i) {
        return nearestOnSegment(edges_[i].first.from, edges_[i].first.to, point).distance;
      });
  return nearest.index < edges_.size() ? edges_[nearest.index].second : 0;
}

CurveDomain::Shares CurveDomain::deal(std::span<const double> points) const {
  checkBatch(points, 2, 0, 0);
  Shares shares = {std::vector(regions_.size(), Table(0, 2)),
                   std::vector<uint32_t>(points.size() / 2)};
  if (regions_.size() == 1) {
    shares.points[0] = Table::fromCells(2, {points.begin(), points.end()});
    return shares;
  }
  // Speed only. So many points find their regions in one task.
  constexpr size_t kPointsInTask = 4096;
  forEachChunk(shares.regions.size(), kPointsInTask, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i)
      shares.regions[i] = regionOf({points[2 * i], points[2 * i + 1]});
  });
  for (size_t i = 0; i < shares.regions.size(); ++i)
    shares.points[shares.regions[i]].append(points.subspan(2 * i, 2));
  return shares;
}

Table CurveDomain::Shares::gather(size_t columns,
                                  const std::function<Table(size_t)>& rowsOf) const {
  if (points.size() == 1) return rowsOf(0);
  std::vector<Table> own(points.size());
  forEachChunk(points.size(), 1, [&](size_t region, size_t /*end*/) {
    if (points[region].rows() > 0) own[region] = rowsOf(region);
  });
  Table rows(0, columns);
  std::vector<size_t> taken(points.size());
  for (const uint32_t region : regions) rows.append(own[region].row(taken[region]++));
  return rows;
}

}  // namespace cevian
