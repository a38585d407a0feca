#include "interp/arrays/spatial_order.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "interp/arrays/box.h"

namespace cevian {
namespace {

/// Puts two zeros between each of 21 bits.
uint64_t spreadBits(double cell) {
  auto bits = static_cast<uint64_t>(cell);
  bits = (bits | bits << 32) & 0x1f00000000ffff;
  bits = (bits | bits << 16) & 0x1f0000ff0000ff;
  bits = (bits | bits << 8) & 0x100f00f00f00f00f;
  bits = (bits | bits << 4) & 0x10c30c30c30c30c3;
  return (bits | bits << 2) & 0x1249249249249249;
}

}  // namespace

std::vector<size_t> spatialOrder(std::span<const double> points) {
  const size_t count = points.size() / 3;
  const auto point = [&](size_t i) {
    return Vec3{points[3 * i], points[3 * i + 1], points[3 * i + 2]};
  };
  Box3 box;
  for (size_t i = 0; i < count; ++i) box.extend(point(i));
  const double cellsPerUnit = 0x1fffff / std::max(maxComponent(box.size()), 1e-300);

  std::vector<std::pair<uint64_t, size_t>> mortonCodes(count);
  for (size_t i = 0; i < count; ++i) {
    const Vec3 cell = (point(i) - box.low) * cellsPerUnit;
    mortonCodes[i] = {spreadBits(cell.x) | spreadBits(cell.y) << 1 | spreadBits(cell.z) << 2, i};
  }
  std::sort(mortonCodes.begin(), mortonCodes.end());

  std::vector<size_t> order(count);
  for (size_t i = 0; i < count; ++i) order[i] = mortonCodes[i].second;
  return order;
}

}  // namespace cevian
