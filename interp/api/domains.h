#pragma once

#include <mutex>
#include <variant>

#include "interp/api/boundary.h"
#include "interp/geometry/inside_test.h"
#include "interp/geometry/polygon_set.h"
#include "interp/geometry/region.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/geometry/solid/shown_repairs.h"
#include "interp/methods/coordinates.h"

struct cevian_domain {
  std::variant<cevian::PolygonSet, cevian::ClosedMesh> shape;
  /// As the host gave them, before any crack was closed.
  std::vector<cevian::Vec3> positions;
  cevian::api::Runner runner;

  /// Made for the first question about the inside.
  mutable std::once_flag insideFlag = {};
  mutable std::optional<cevian::InsideTest> inside = {};
  mutable cevian::Region region = {};

  /// Null for polygons.
  const cevian::ClosedMesh* mesh() const { return std::get_if<cevian::ClosedMesh>(&shape); }
  size_t dimension() const { return mesh() != nullptr ? 3 : 2; }
  void warnOfRepairs(const cevian::api::Settings& settings) const {
    if (mesh() != nullptr)
      settings.warn(cevian::ShownRepairs(*mesh(), cevian::kLeastTellingShare).warning());
  }
  std::unique_ptr<cevian::Coordinates> coordinates(const cevian::api::Settings& settings) const;
};

namespace cevian::api {

/// The points in the plane, as polygons of these sizes.
std::vector<Polygon> polygonsOf(std::span<const Vec3> points, std::span<const uint32_t> sizes);

}  // namespace cevian::api
