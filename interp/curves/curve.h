#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "interp/math/vec.h"

namespace cevian {

struct CurvePoint {
  double t;
  Vec2 position;
  Vec2 normal;  ///< Of unit length, pointing out of the domain.
};

/// A closed curve over t from 0 to 1, and the data along it. It may run either way round. The
/// functions are never called from two threads at once.
struct DataCurve {
  std::function<Vec2(double t)> position;
  /// Writes a value for each channel.
  std::function<void(const CurvePoint&, std::span<double>)> data = {};
  /// The t of corners and of jumps in the data. Any that are left out are found by bisection, at a
  /// cost of some 40 vertices for a jump.
  std::vector<double> breaks = {};
  /// The direction of travel, of any length. Without it, normals come from differences.
  std::function<Vec2(double t)> tangent = {};
  /// Messages use this name, or else "curve 1", "curve 2" and so on.
  std::string name = {};
};

}  // namespace cevian
