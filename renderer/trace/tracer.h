// This folder holds rays, and all calls to Embree.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/method.h"
#include "renderer/core/transform.h"
#include "renderer/trace/lanewise.h"
#include "renderer/trace/ray.h"

namespace cevian {

/// The point (1 - u - v) p0 + u p1 + v p2 of a triangle.
struct TrianglePoint {
  uint32_t triangle = 0;
  double u = 0, v = 0;

  template <class Value>
  Value blend(const Value& a, const Value& b, const Value& c) const {
    return a + (b - a) * u + (c - a) * v;
  }
  Vec3 among(const TriangleCorners& t) const { return blend(t[0], t[1], t[2]); }
};

struct TriangleSet {
  std::vector<Vec3> positions;
  std::vector<IndexTriangle> triangles;
  /// If set, rays pass through the points that it refuses.
  std::function<bool(const TrianglePoint&)> holds;
  /// If set, the members above are empty, and the set is a copy of this one at the `placement`.
  std::shared_ptr<const TriangleSet> original = nullptr;
  Transform placement = {};
  /// Speed only. The first so many triangles are whole, and `holds` is not asked about them.
  size_t wholeCount = 0;
};

struct Hit {
  size_t set;
  TrianglePoint point;
  double distance;
  Vec3 position;
  Vec3 normal;  ///< Of the triangle, by its winding.
  /// How far off the triangle a ray has to start, so as not to meet it again.
  double clearance;
};

/// Finds where rays meet triangles. All calls to Embree are behind this class.
class Tracer {
 public:
  /// Embree works in single precision, which is spent on what lies in and near `focus`.
  Tracer(std::vector<TriangleSet> sets, const Box3& focus);
  ~Tracer();

  /// Whether a copy at this placement keeps enough digits.
  static bool canCopyBy(const Transform& placement);

  const TriangleSet& set(size_t index) const { return sets_[index]; }

  std::optional<Hit> firstHit(const Ray& ray) const;
  bool isBlocked(const Ray& ray) const;

  // The same for a batch, which is faster if neighbours in it run alike. A ray's reach becomes the
  // distance to its hit, or 0 if it is blocked.
  void findFirstHits(int count, Lanewise<Ray>& rays, std::span<std::optional<Hit>> hits) const;
  void endBlocked(int count, Lanewise<Ray>& rays) const;
  /// For rays from one point, where the places are not needed. A miss is UINT32_MAX. No set may be
  /// a copy.
  void findFirstTriangles(Vec3 origin, std::span<const Vec3> directions,
                          std::span<uint32_t> triangles) const;

 private:
  struct Embree;
  struct Facet;

  /// By Embree's numbers.
  Facet facetOf(unsigned instance, unsigned geometry, unsigned primitive) const;

  std::vector<TriangleSet> sets_;
  Vec3 center_;
  double size_;  ///< A power of two near that of the focus.
  std::unique_ptr<Embree> embree_;
};

/// The rays that positive_mean_value needs, from Embree.
std::unique_ptr<RayCaster> makeMeshCaster(const ClosedMesh& mesh);

}  // namespace cevian
