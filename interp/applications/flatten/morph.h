#pragma once

#include <span>
#include <vector>
#include "interp/applications/flatten/disc.h"
#include "interp/geometry/domain_error.h"

namespace cevian {

/// Turns one planar triangulation into another by blending their mean value weights, so that no
/// stage folds (Floater 2003, section 4). They share their triangles and a convex border.
class Morph {
 public:
  /// The fault is in the second mesh.
  class TargetError : public DomainError {
   public:
    using DomainError::DomainError;
  };

  /// The plane may be any. Throws DomainError, whose element is a triangle.
  Morph(std::vector<Vec3> from, std::vector<Vec3> to, std::span<const IndexTriangle> triangles);

  /// The vertices at a time from 0 to 1.
  std::vector<Vec3> at(double time) const;

 private:
  std::array<std::vector<Vec3>, 2> ends_;
  Disc disc_;
  Frame plane_;
  std::array<std::vector<Vec3>, 2> nodes_;  ///< In the plane's frame.
  std::array<std::vector<NeighbourShare>, 2> shares_;
};

}  // namespace cevian
