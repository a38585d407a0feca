#pragma once

#include <algorithm>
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
  /// Writes each channel's derivative along the normal. Where it returns false, and without it, the
  /// field keeps the slope that the values give it.
  std::function<bool(const CurvePoint&, std::span<double>)> slopes = {};
};

/// The piece that holds t, and how far along it. `starts` has each one's first t, and then 1.
inline std::pair<size_t, double> pieceAt(std::span<const double> starts, double t) {
  const size_t next = std::ranges::upper_bound(starts, t) - starts.begin();
  if (next == starts.size()) return {next - 2, 1};
  return {next - 1, (t - starts[next - 1]) / (starts[next] - starts[next - 1])};
}

struct CurveSetOptions {
  /// Refinement starts from the breaks and about so many even samples.
  size_t firstVertices = 32;
  /// The first look at the curves takes about so many samples in all, and 256 to 16,384 for each.
  size_t surveySamples = 1 << 18;
  /// For each curve, 1 if the domain is on its left and -1 if on its right. If these are given, the
  /// curves are not checked for crossings.
  std::vector<int> orientations = {};
};

}  // namespace cevian
