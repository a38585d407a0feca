#pragma once

#include <mutex>
#include <optional>

#include "interp/geometry/inside_test.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/geometry/triangle_search.h"

namespace cevian {

/// Answers all questions about a solid's inside. ClosedMesh::finder() makes one for everyone to
/// share. It is thread-safe, and keeps no reference to the mesh.
class PartFinder {
 public:
  /// It considers the first `partCount` parts.
  PartFinder(const ClosedMesh& mesh, size_t partCount);

  const std::vector<Vec3>& positions() const { return positions_; }
  size_t partCount() const { return triangles_.size(); }
  /// They face outwards.
  const std::vector<IndexTriangle>& trianglesOf(size_t part) const { return triangles_[part]; }
  const InsideTest& insideOf(size_t part) const { return insides_[part]; }

  /// On the surface itself, the answer may be either.
  bool contains(Vec3 point) const { return holderOf(point).has_value(); }
  /// Whether the solid goes on just in front of a place on one of its outward triangles. With
  /// `part`, only that one counts.
  bool buries(const TriangleCorners& triangle, Vec3 place, std::optional<size_t> part = {}) const;
  /// Among the triangles of all parts, one part after another.
  const TriangleSearch& search() const;

  /// The first part that holds the point, if any does.
  std::optional<uint32_t> holderOf(Vec3 point) const;
  /// The holder, or else the part with the nearest surface.
  uint32_t ownerOf(Vec3 point) const;
  /// The parts whose bounds meet the box.
  std::vector<uint32_t> partsNear(const Box3& box) const;

 private:
  std::vector<Vec3> positions_;
  std::vector<std::vector<IndexTriangle>> triangles_;
  std::vector<InsideTest> insides_;
  BoxTree tree_{std::vector<Box3>()};
  double nudge_;

  // Most jobs ask for no point outside, so the search is built on first use.
  mutable std::once_flag searchFlag_;
  mutable std::optional<TriangleSearch> search_;
  mutable std::vector<uint32_t> partOfTriangle_;
  mutable std::vector<double> handicaps_;
};

}  // namespace cevian
