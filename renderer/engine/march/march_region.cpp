#include "renderer/engine/march/march_region.h"

#include <algorithm>
#include <utility>

namespace cevian {
namespace {

/// The tracer's filter refuses every hit, and so collects all of this thread's ray.
std::vector<TrianglePoint>& refusedHits() {
  thread_local std::vector<TrianglePoint> hits;
  return hits;
}

std::vector<TriangleSet> surfaceOf(const ClosedMesh& solid) {
  return {{solid.positions(), solid.triangles(), [](const TrianglePoint& point) {
             refusedHits().push_back(point);
             return false;
           }}};
}

/// Keeps the part of the span where height + slope × distance is not negative.
void clip(Span& span, double height, double slope) {
  if (slope > 0) span.from = std::max(span.from, -height / slope);
  if (slope < 0) span.to = std::min(span.to, -height / slope);
  if (slope == 0 && height < 0) span.to = -HUGE_VAL;
}

Span within(const Box3& box, const Ray& ray) {
  Span span = {0, ray.reach};
  for (int axis = 0; axis < 3; ++axis) {
    clip(span, ray.origin[axis] - box.low[axis], ray.direction[axis]);
    clip(span, box.high[axis] - ray.origin[axis], -ray.direction[axis]);
  }
  return span;
}

void remove(std::vector<Span>& spans, Span hole) {
  if (!(hole.from < hole.to)) return;
  std::vector<Span> rest;
  for (const Span span : spans) {
    if (span.from < hole.from) rest.push_back({span.from, std::min(span.to, hole.from)});
    if (span.to > hole.to) rest.push_back({std::max(span.from, hole.to), span.to});
  }
  spans = std::move(rest);
}

}  // namespace

MarchRegion::MarchRegion(std::shared_ptr<const Model> model, Side side, const Box3& bounds,
                         std::vector<std::vector<Plane>> wedges)
    : model_(std::move(model)),
      side_(side),
      bounds_(bounds),
      wedges_(std::move(wedges)),
      tracer_(surfaceOf(model_->solid()), model_->bounds()) {}

bool MarchRegion::isOnItsSide(Vec3 point) const {
  if (side_ == Side::kBoth) return true;
  const std::vector<Span> inside = insideSpans({point, normalized(Vec3{0.61, 0.79, 0.47})}, 0);
  return (!inside.empty() && inside[0].from == 0) == (side_ == Side::kInside);
}

std::vector<Span> MarchRegion::spans(const Ray& ray) const {
  const Span box = within(bounds_, ray);
  if (!(box.from < box.to)) return {};
  std::vector<Span> spans = {box};
  if (side_ == Side::kInside) {
    spans = insideSpans(ray, box.from);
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
std::vector<Span> MarchRegion::insideSpans(const Ray& ray, double from) const {
  const ClosedMesh& solid = model_->solid();
  refusedHits().clear();
  tracer_.isBlocked({ray.at(from), ray.direction});
  struct Crossing {
    uint32_t part;
    bool leaves;
    double distance;

    // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 mistakes the generated comparison with 0.
    auto operator<=>(const Crossing&) const = default;
  };
  thread_local std::vector<Crossing> crossings;
  crossings.clear();
  for (const TrianglePoint& hit : refusedHits()) {
    const auto [a, b, c] = solid.outwardPositions(hit.triangle);
    const Vec3 place = hit.among(solid.positions(), solid.triangles()[hit.triangle]);
    crossings.push_back({solid.partOf(solid.faces().faceOf(hit.triangle)),
                         dot(cross(b - a, c - a), ray.direction) > 0,
                         std::max(from, dot(place - ray.origin, ray.direction))});
  }
  // All of a part's triangles at an edge or a vertex report a ray through it.
  const double blur = 0x1p-20 * solid.bounds().diagonal();
  std::ranges::sort(crossings, std::greater());
  const auto isRepeat = [&](const Crossing& a, const Crossing& b) {
    return a.part == b.part && a.leaves == b.leaves && std::abs(a.distance - b.distance) < blur;
  };
  crossings.erase(std::unique(crossings.begin(), crossings.end(), isRepeat), crossings.end());
  std::ranges::sort(crossings, std::greater(),
                    [](const Crossing& c) { return std::pair(c.distance, c.leaves); });

  std::vector<Span> spans;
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
