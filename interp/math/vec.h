// This folder holds vectors, tables, quadrature and other tools that know nothing of meshes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace cevian {

struct Vec2 {
  double x = 0, y = 0;

  friend bool operator==(const Vec2&, const Vec2&) = default;
};

inline Vec2 operator+(Vec2 a, Vec2 b) {
  return {a.x + b.x, a.y + b.y};
}
inline Vec2 operator-(Vec2 a, Vec2 b) {
  return {a.x - b.x, a.y - b.y};
}
inline Vec2 operator*(Vec2 a, double s) {
  return {a.x * s, a.y * s};
}
inline Vec2 operator/(Vec2 a, double s) {
  return {a.x / s, a.y / s};
}
inline Vec2& operator+=(Vec2& a, Vec2 b) {
  return a = a + b;
}
inline double dot(Vec2 a, Vec2 b) {
  return a.x * b.x + a.y * b.y;
}
inline double cross(Vec2 a, Vec2 b) {
  return a.x * b.y - a.y * b.x;
}
inline double length(Vec2 a) {
  return std::sqrt(dot(a, a));
}
inline Vec2 min(Vec2 a, Vec2 b) {
  return {std::min(a.x, b.x), std::min(a.y, b.y)};
}
inline Vec2 max(Vec2 a, Vec2 b) {
  return {std::max(a.x, b.x), std::max(a.y, b.y)};
}
inline bool isFinite(Vec2 a) {
  return std::isfinite(a.x) && std::isfinite(a.y);
}

struct Vec3 {
  double x = 0, y = 0, z = 0;

  double operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
  friend bool operator==(const Vec3&, const Vec3&) = default;
};

inline Vec3 operator+(Vec3 a, Vec3 b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline Vec3 operator-(Vec3 a, Vec3 b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline Vec3 operator-(Vec3 a) {
  return {-a.x, -a.y, -a.z};
}
inline Vec3 operator*(Vec3 a, double s) {
  return {a.x * s, a.y * s, a.z * s};
}
inline Vec3 operator*(Vec3 a, Vec3 b) {
  return {a.x * b.x, a.y * b.y, a.z * b.z};
}
inline Vec3 operator/(Vec3 a, double s) {
  return {a.x / s, a.y / s, a.z / s};
}
inline Vec3& operator+=(Vec3& a, Vec3 b) {
  return a = a + b;
}
inline double dot(Vec3 a, Vec3 b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
inline Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double length(Vec3 a) {
  return std::sqrt(dot(a, a));
}
inline Vec3 min(Vec3 a, Vec3 b) {
  return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)};
}
inline Vec3 max(Vec3 a, Vec3 b) {
  return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
}
inline double maxComponent(Vec3 a) {
  return std::max({a.x, a.y, a.z});
}
inline bool isFinite(Vec3 a) {
  return std::isfinite(a.x) && std::isfinite(a.y) && std::isfinite(a.z);
}

/// A row of a table with three columns.
inline Vec3 pointAt(std::span<const double> points, size_t row) {
  return {points[3 * row], points[3 * row + 1], points[3 * row + 2]};
}
inline void setPoint(std::span<double> points, size_t row, Vec3 point) {
  for (int axis = 0; axis < 3; ++axis) points[3 * row + axis] = point[axis];
}

inline std::array<float, 3> toFloats(Vec3 v) {
  return {float(v.x), float(v.y), float(v.z)};
}
inline Vec3 fromFloats(const std::array<float, 3>& v) {
  return {v[0], v[1], v[2]};
}

/// The unit vector along `a`, or `fallback` if `a` has no direction.
template <class Vec>
Vec normalized(Vec a, Vec fallback = {}) {
  const double norm = length(a);
  return norm > 0 ? a * (1 / norm) : fallback;
}

template <class Vec>
Vec mix(Vec a, Vec b, double t) {
  return a * (1 - t) + b * t;
}

/// A right-handed orthonormal basis.
struct Frame {
  Vec3 tangent, bitangent, normal;

  /// Some basis around a unit vector (Duff et al. 2017).
  static Frame around(Vec3 n) {
    const double sign = std::copysign(1.0, n.z);
    const double a = -1 / (sign + n.z);
    const double b = n.x * n.y * a;
    return {{1 + sign * n.x * n.x * a, sign * b, -sign * n.x}, {b, sign + n.y * n.y * a, -n.y}, n};
  }
  Vec2 project(Vec3 v) const { return {dot(v, tangent), dot(v, bitangent)}; }
  Vec3 toLocal(Vec3 v) const { return {dot(v, tangent), dot(v, bitangent), dot(v, normal)}; }
  Vec3 fromLocal(Vec3 v) const { return tangent * v.x + bitangent * v.y + normal * v.z; }
};

}  // namespace cevian
