#pragma once

#include <memory>
#include <vector>

#include "interp/geometry/solid/cross_section.h"
#include "renderer/assets/model.h"
#include "renderer/trace/tracer.h"

namespace cevian {

/// A stretch of a ray, by distances from its origin.
struct Span {
  double from, to;

  double length() const { return to - from; }
};

enum class Side { kInside, kOutside, kBoth };

/// Where rays march through a field: one or both sides of its mesh, within a box, less some wedges.
class MarchRegion {
 public:
  /// Each wedge is the space in front of all its planes.
  MarchRegion(std::shared_ptr<const Model> model, Side side, const Box3& bounds,
              std::vector<std::vector<Plane>> wedges);

  const Box3& bounds() const { return bounds_; }
  /// The region lies within the convex hull of these points.
  std::vector<Vec3> outline() const;
  /// Whether the point is on the region's side of the mesh.
  bool isOnItsSide(Vec3 point) const;
  /// Returns the stretches of the ray that are in the region, in order and within its reach.
  /// They stay valid until this thread's next call.
  std::span<const Span> spans(const Ray& ray) const;

 private:
  std::span<const Span> insideSpans(const Ray& ray, double from) const;

  std::shared_ptr<const Model> model_;
  Side side_;
  Box3 bounds_;
  std::vector<std::vector<Plane>> wedges_;
  const ClosedMesh& solid_;
  Tracer tracer_;
};

}  // namespace cevian
