#pragma once

#include "interp/math/vec.h"

namespace cevian {

/// An invertible affine map, given by what becomes of the axes and the origin.
struct Transform {
  Vec3 x = {1, 0, 0}, y = {0, 1, 0}, z = {0, 0, 1}, origin = {};

  Vec3 ofVector(Vec3 v) const { return x * v.x + y * v.y + z * v.z; }
  Vec3 ofPoint(Vec3 p) const { return origin + ofVector(p); }
  /// Keeps the normal on its side of the surface, but not its length.
  Vec3 ofNormal(Vec3 n) const {
    return (cross(y, z) * n.x + cross(z, x) * n.y + cross(x, y) * n.z) / determinant();
  }
  /// The map that applies `first`, and then this one.
  Transform after(const Transform& first) const {
    return {ofVector(first.x), ofVector(first.y), ofVector(first.z), ofPoint(first.origin)};
  }
  Transform inverse() const {
    const Vec3 a = ofNormal({1, 0, 0}), b = ofNormal({0, 1, 0}), c = ofNormal({0, 0, 1});
    Transform result = {{a.x, b.x, c.x}, {a.y, b.y, c.y}, {a.z, b.z, c.z}};
    result.origin = -result.ofVector(origin);
    return result;
  }
  double determinant() const { return dot(x, cross(y, z)); }
};

}  // namespace cevian
