#pragma once

#include <map>
#include <mutex>
#include <optional>

#include "interp/api/boundary.h"
#include "interp/geometry/polygon_set.h"
#include "interp/geometry/region.h"
#include "interp/geometry/solid/closed_mesh.h"

namespace cevian {
class Cutter;
}

namespace cevian::api {

/// Polygons or a mesh, which a domain shares with its fields.
class HostShape {
 public:
  HostShape(std::vector<Vec3> places, std::span<const uint32_t> polygonSizes);
  HostShape(std::vector<Vec3> places, std::shared_ptr<const PolygonFaces> faces,
            FieldDescription description, bool mayBeEmpty);

  size_t dimension() const { return polygons ? 2 : 3; }
  /// Throws std::invalid_argument for polygons, with a message that says that `what` needs a mesh.
  /// Throws NoInsideError for a mesh that encloses nothing.
  const ClosedMesh& solid(const char* what) const;
  /// The same, with a warning of its repairs.
  const ClosedMesh& solidFor(const char* what, const Settings& settings,
                             Use use = kForFields) const;
  /// It is made on first use. Throws std::invalid_argument for polygons.
  const Cutter& cutter() const;
  bool contains(Vec3 point) const;
  std::unique_ptr<Interpolant> coordinates(const Settings& settings,
                                           size_t expectedPoints = 0) const;

  /// As the host gave them, before any crack was closed.
  std::vector<Vec3> positions;
  std::optional<PolygonSet> polygons;

 private:
  std::string warningOf(const ClosedMesh& mesh) const;

  Region region_;
  FieldDescription description_;
  std::optional<ClosedMesh> forFields_;
  std::optional<NoInsideError> emptiness_;  ///< Why a mesh has no solid.
  mutable std::mutex cutterMutex_;
  mutable std::shared_ptr<const Cutter> cutter_;
  // Weights may want the shells together. That solid, and each one's warning, is made on first use.
  mutable std::mutex mutex_;
  mutable std::optional<ClosedMesh> forWeights_;
  mutable std::map<const ClosedMesh*, std::optional<std::string>> warnings_;
  std::shared_ptr<const PolygonFaces> faces_;
};

/// The points in the plane, as polygons of these sizes.
std::vector<Polygon> polygonsOf(std::span<const Vec3> points, std::span<const uint32_t> sizes);

}  // namespace cevian::api

struct cevian_domain {
  std::shared_ptr<const cevian::api::HostShape> shape;
  cevian::api::Runner runner;
};

struct cevian_field {
  std::unique_ptr<cevian::Interpolant> field;
  std::shared_ptr<const cevian::api::HostShape> shape;
  cevian::api::Runner runner;
  /// A cache keeps a point on its thread by itself, and an arena would cost as much as the look-up.
  bool pointNeedsArena;
};
