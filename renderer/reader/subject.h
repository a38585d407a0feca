#pragma once

#include <map>

#include "renderer/engine/scene/object.h"

namespace cevian {

/// The points that a camera should show, unless the scene says otherwise. Those of a shape are
/// kept once, however many objects have it.
class Subject {
 public:
  /// With `isTight`, a triangle that a cut passes through gives only points of what is left, which
  /// frames coarse models better.
  explicit Subject(bool isTight) : isTight_(isTight) {}

  /// The vertices of the triangles that are not cut away. A cut has to outlive the subject.
  void add(const Shape& shape, const Transform& transform);
  void add(Vec3 point) { loose_.push_back(point); }

  /// In world space.
  template <class Visit>
  void forEachPoint(const Visit& visit) const {
    for (const Vec3 point : loose_) visit(point);
    for (const auto& [points, transform] : placed_) {
      for (const Vec3 point : *points) visit(transform.ofPoint(point));
    }
  }
  Box3 bounds() const;

 private:
  std::vector<Vec3> pointsOf(const Shape& shape) const;

  bool isTight_;
  std::map<std::pair<std::shared_ptr<const Model>, const Cut*>, std::vector<Vec3>> points_;
  std::vector<std::pair<const std::vector<Vec3>*, Transform>> placed_;
  std::vector<Vec3> loose_;
};

}  // namespace cevian
