#include "renderer/engine/march/march_region.h"

#include <algorithm>
#include <utility>

namespace cevian {
namespace {

/// The tracer's filter refuses every hit, and so collects all of this thread's ray.
thread_local std::vector<TrianglePoint> refusedHits;

bool refuseHit(const TrianglePoint& point) {
  refusedHits.push_back(point);
  return false;
}

/// Keeps the part of the span where height + slope × distance is not negative.
void clip(Span& span, double height, double slope) {
  if (slope > 0) span.from = std::max(span.from, -height / slope);
  if (slope < 0) span.to = std::min(span.to, -height / slope);
  if (slope == 0 && height < 0) span.to = -HUGE_VAL;
}

Span within(const Box3& box, const Ray& ray) {
  Span span = {0, ray.reach};
  const auto clipTo = [&](double low, double high, double slope) {
    // A ray along a side of the box counts as inside.
    const double inverse = 1 / slope, first = low * inverse, second = high * inverse;
    span.from = std::max(span.from, inverse < 0 ? second : first);
    span.to = std::min(span.to, inverse < 0 ? first : second);
  };
  const Vec3 low = box.low - ray.origin, high = box.high - ray.origin;
  clipTo(low.x, high.x, ray.direction.x);
  clipTo(low.y, high.y, ray.direction.y);
  clipTo(low.z, high.z, ray.direction.z);
  return span;
}

void remove(std::vector<Span>& spans, Span hole) {
  for (size_t i = spans.size(); hole.from < hole.to && i-- > 0;) {
    const Span span = spans[i];
    if (span.to <= hole.from || span.from >= hole.to) continue;
    if (span.to > hole.to) spans.insert(spans.begin() + long(i) + 1, {hole.to, span.to});
    spans[i].to = hole.from;
    if (span.from >= hole.from) spans.erase(spans.begin() + long(i));
  }
}

}  // namespace

MarchRegion::MarchRegion(std::shared_ptr<const Model> model, Side side, const Box3& bounds,
                         std::vector<std::vector<Plane>> wedges)
    : model_(std::move(model)),
      side_(side),
      bounds_(bounds),
      wedges_(std::move(wedges)),
      solid_(model_->solid()),
      tracer_({{solid_.positions(), solid_.outwardTriangles(), refuseHit}}, model_->bounds()) {}

std::vector<Vec3> MarchRegion::outline() const {
  if (side_ == Side::kInside) return solid_.positions();
  std::vector<Vec3> corners(8);
  for (int i = 0; i < 8; ++i) corners[i] = corner(bounds_, i);
  return corners;
}

bool MarchRegion::isOnItsSide(Vec3 point) const {
  if (side_ == Side::kBoth) return true;
  const std::span<const Span> inside = insideSpans({point, normalized(Vec3{0.61, 0.79, 0.47})}, 0);
  return (!inside.empty() && inside[0].from == 0) == (side_ == Side::kInside);
}

std::span<const Span> MarchRegion::spans(const Ray& ray) const {
  const Span box = within(bounds_, ray);
  if (!(box.from < box.to)) return {};
  thread_local std::vector<Span> spans;
  spans.assign(1, box);
  if (side_ == Side::kInside) {
    const std::span<const Span> inside = insideSpans(ray, box.from);
    spans.assign(inside.begin(), inside.end());
    if (!spans.empty() && spans.back().to > box.to) remove(spans, {box.to, HUGE_VAL});
  } else if (side_ == Side::kOutside) {
    for (const Span inside : insideSpans(ray, box.from)) remove(spans, inside);
  }
  for (const std::vector<Plane>& wedge : wedges_) {
    Span hole = box;
    for (const Plane& plane : wedge)
      clip(hole, plane.heightOf(ray.origin), dot(plane.normal, ray.direction));
    remove(spans, hole);
  }
  return spans;
}

/// Winding numbers are counted back from beyond the mesh, so the ray may start anywhere.
std::span<const Span> MarchRegion::insideSpans(const Ray& ray, double from) const {
  const TriangleSet& surface = tracer_.set(0);
  refusedHits.clear();
  tracer_.isBlocked({ray.at(from), ray.direction});
  if (refusedHits.empty()) return {};
  struct Crossing {
    uint32_t part;
    bool leaves;
    double distance;

    // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 mistakes the generated comparison with 0.
    auto operator<=>(const Crossing&) const = default;
  };
  thread_local std::vector<Crossing> crossings;
  crossings.clear();
  for (const TrianglePoint& hit : refusedHits) {
    const TriangleCorners corners = cornersAt(surface.positions, surface.triangles[hit.triangle]);
    crossings.push_back(
        {solid_.partCount() > 1 ? solid_.partOf(solid_.faces().faceOf(hit.triangle)) : 0,
         dot(scaledNormal(corners), ray.direction) > 0,
         std::max(from, dot(hit.among(corners) - ray.origin, ray.direction))});
  }
  // All of a part's triangles at an edge or a vertex report a ray through it.
  const double blur = 0x1p-20 * solid_.bounds().diagonal();
  std::ranges::sort(crossings, std::greater());
  const auto isRepeat = [&](const Crossing& a, const Crossing& b) {
    return a.part == b.part && a.leaves == b.leaves && std::abs(a.distance - b.distance) < blur;
  };
  crossings.erase(std::unique(crossings.begin(), crossings.end(), isRepeat), crossings.end());
  std::ranges::sort(crossings, std::greater(),
                    [](const Crossing& c) { return std::pair(c.distance, c.leaves); });

  thread_local std::vector<Span> spans;
  spans.clear();
  int winding = 0;
  for (const auto& [part, leaves, distance] : crossings) {
    winding += leaves ? 1 : -1;
    if (leaves && winding == 1) spans.push_back({from, distance});
    if (!leaves && winding == 0) spans.back().from = distance;
  }
  std::ranges::reverse(spans);
  return spans;
}

}  // namespace cevian
