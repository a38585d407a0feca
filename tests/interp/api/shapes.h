#pragma once

#include <cevian.hpp>
#include <cmath>
#include <random>

using Point = std::array<double, 3>;

inline const std::vector<double> kSquare = {0, 0, 1, 0, 1, 1, 0, 1};
inline const std::vector<std::array<float, 3>> kCube = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0},
                                                        {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}};
inline const std::vector<std::array<int, 4>> kCubeFaces = {
    {0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};

/// A torus around the z axis, of radii 2 and 1.
struct Torus {
  explicit Torus(size_t steps) {
    for (size_t i = 0; i < steps * steps; ++i) {
      const size_t a = i / steps, b = i % steps, nextA = (a + 1) % steps, nextB = (b + 1) % steps;
      positions.push_back(at(double(a) / double(steps), double(b) / double(steps), 1));
      triangles.insert(triangles.end(), {i, nextA * steps + b, nextA * steps + nextB, i,
                                         nextA * steps + nextB, a * steps + nextB});
    }
  }

  static Point at(double around, double across, double radius) {
    const double out = 2 + radius * std::cos(2 * M_PI * across);
    return {out * std::cos(2 * M_PI * around), out * std::sin(2 * M_PI * around),
            radius * std::sin(2 * M_PI * across)};
  }

  static std::vector<Point> pointsInside(size_t count) {
    std::mt19937 engine(7);
    std::uniform_real_distribution<double> unit;
    std::vector<Point> points(count);
    for (Point& p : points) p = at(unit(engine), unit(engine), 0.99 * std::sqrt(unit(engine)));
    return points;
  }

  std::vector<Point> positions;
  std::vector<size_t> triangles;
};

template <class Work>
std::pair<cevian_status, std::string> failureOf(const Work& work) {
  try {
    work();
  } catch (const cevian::Error& error) {
    return {error.status(), error.what()};
  }
  return {CEVIAN_OK, ""};
}
