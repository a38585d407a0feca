#include "renderer/io/curves/path.h"

#include <memory>
#include <numbers>

#include "interp/math/quadrature.h"

namespace cevian {

Affine2 Affine2::rotation(double degrees) {
  const double angle = degrees * std::numbers::pi / 180;
  return {{std::cos(angle), std::sin(angle)}, {-std::sin(angle), std::cos(angle)}};
}

Vec2 PathSegment::position(double u) const {
  const auto& [a, b, c, d] = points_;
  if (kind_ == Kind::kLine) return a + (b - a) * u;
  if (kind_ == Kind::kArc) return a + b * std::cos(d.x + d.y * u) + c * std::sin(d.x + d.y * u);
  const double v = 1 - u;
  return a + (b - a) * (3 * v * v * u) + (c - a) * (3 * v * u * u) + (d - a) * (u * u * u);
}

Vec2 PathSegment::tangent(double u) const {
  const auto& [a, b, c, d] = points_;
  if (kind_ == Kind::kLine) return b - a;
  if (kind_ == Kind::kArc) return (c * std::cos(d.x + d.y * u) - b * std::sin(d.x + d.y * u)) * d.y;
  // A handle may have no length, but the direction just beside it is sound.
  u = std::clamp(u, 1e-14, 1 - 1e-14);
  return ((b - a) * ((1 - u) * (1 - u)) + (c - b) * (2 * u * (1 - u)) + (d - c) * (u * u)) * 3;
}

double PathSegment::arcLength() const {
  if (kind_ == Kind::kLine) return length(tangent(0));
  static const std::vector<GaussPoint> rule = gaussRule(24);
  double sum = 0;
  for (const auto& [u, weight] : rule) sum += weight * length(tangent(u));
  return sum;
}

void PathSegment::transform(const Affine2& map) {
  if (kind_ == Kind::kArc) {
    points_ = {map.ofPoint(points_[0]), map.ofVector(points_[1]), map.ofVector(points_[2]),
               points_[3]};
    return;
  }
  for (Vec2& point : points_) point = map.ofPoint(point);
}

Path polygonPath(std::span<const Vec2> vertices) {
  Path path;
  for (size_t i = 0; i < vertices.size(); ++i) {
    path.push_back(PathSegment::line(vertices[i], vertices[(i + 1) % vertices.size()]));
  }
  return path;
}

Path splinePath(std::span<const Vec2> points) {
  const size_t count = points.size();
  const auto edge = [&](size_t i) { return points[(i + 1) % count] - points[i % count]; };
  const auto duration = [&](size_t i) { return std::sqrt(length(edge(i))); };
  const auto velocity = [&](size_t i) {
    const double before = duration(i + count - 1), after = duration(i);
    return (edge(i + count - 1) * (after / before) + edge(i) * (before / after)) / (before + after);
  };
  Path path;
  for (size_t i = 0; i < count; ++i) {
    const Vec2 from = points[i], to = points[(i + 1) % count];
    const double third = duration(i) / 3;
    path.push_back(
        PathSegment::cubic({from, from + velocity(i) * third, to - velocity(i + 1) * third, to}));
  }
  return path;
}

Path ellipsePath(Vec2 center, Vec2 radii, double degrees) {
  const Affine2 turn = Affine2::rotation(degrees);
  return {PathSegment::arc({turn.x * radii.x, turn.y * radii.y, center}, 0, 2 * std::numbers::pi)};
}

Path transformed(Path path, const Affine2& map) {
  for (PathSegment& segment : path) segment.transform(map);
  return path;
}

Box2 boundsOf(const Path& path) {
  // A multiple of four meets the extremes of an ellipse exactly.
  constexpr int kSteps = 128;
  Box2 box;
  for (const PathSegment& segment : path) {
    for (int i = 0; i <= kSteps; ++i) box.extend(segment.position(double(i) / kSteps));
  }
  return box;
}

DataCurve curveAlong(Path path) {
  struct Measured {
    Path path;
    std::vector<double> starts = {0};  ///< And the end.
  };
  const auto measured = std::make_shared<Measured>(Measured{std::move(path)});
  std::vector<double>& starts = measured->starts;
  for (const PathSegment& segment : measured->path)
    starts.push_back(starts.back() + segment.arcLength());
  const double total = starts.back();
  for (double& start : starts) start = std::isnormal(total) ? start / total : 0;

  return {.position =
              [measured](double t) {
                const auto [i, u] = pieceAt(measured->starts, t);
                return measured->path[i].position(u);
              },
          .breaks = {starts.begin(), starts.end() - 1},
          .tangent =
              [measured](double t) {
                const auto [i, u] = pieceAt(measured->starts, t);
                return measured->path[i].tangent(u);
              }};
}

}  // namespace cevian
