#include "interp/geometry/region.h"

#include <algorithm>

#include "interp/geometry/polygon.h"
#include "interp/geometry/polygon_set.h"

namespace cevian {

std::vector<Region::Segment> segmentsOf(const PolygonSet& set) {
  const Outline outline(set, 1);
  std::vector<Region::Segment> segments;
  segments.reserve(outline.edges.size());
  for (const auto [from, to] : outline.edges)
    segments.push_back({outline.vertices[from], outline.vertices[to]});
  return segments;
}

Region::Region(const std::vector<Segment>& segments) {
  for (const Segment& segment : segments) bounds_.extend(segment.from);
  if (!(bounds_.size().y > 0)) {
    bounds_ = {};
    return;
  }
  // Speed only. A strip is about as high as the mean segment, so that each is listed about twice.
  double heights = 0;
  for (const Segment& segment : segments) heights += std::abs(segment.to.y - segment.from.y);
  rows_.resize(1 + size_t(double(segments.size()) * std::min(0.5, bounds_.size().y / heights)));
  for (const Segment& segment : segments) {
    const auto [low, high] = std::minmax(segment.from.y, segment.to.y);
    for (size_t row = rowOf(low); row <= rowOf(high); ++row) rows_[row].push_back(segment);
  }
}

Region::Region(const PolygonSet& polygons) : Region(segmentsOf(polygons)) {}

size_t Region::rowOf(double y) const {
  const double fraction = std::max(0.0, (y - bounds_.low.y) / bounds_.size().y);
  return std::min(static_cast<size_t>(fraction * double(rows_.size())), rows_.size() - 1);
}

bool Region::contains(Vec2 point) const {
  if (!bounds_.contains(point)) return false;
  int winding = 0;
  for (const Segment& segment : rows_[rowOf(point.y)]) {
    winding += windingStep(segment.from, segment.to, point);
  }
  return winding != 0;
}

}  // namespace cevian
