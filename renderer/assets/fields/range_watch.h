#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "interp/geometry/inside_test.h"
#include "renderer/assets/fields/surface_data.h"

namespace cevian {

/// Warns once if a field, inside its solid, leaves the range of its data by much. It is
/// thread-safe, and refers to the data.
class RangeWatch {
 public:
  RangeWatch(const SurfaceData& data, Warn warn);

  void check(std::span<const double> points, const Table& values);

 private:
  void prepare();
  std::string likelyCause() const;

  const SurfaceData& data_;
  Warn warn_;
  /// For each channel, the data's range and the values that pass without a warning.
  std::vector<Vec2> allowed_;
  std::atomic<bool> isDone_;
  // Most fields never stray, so the test is built for the first value that does.
  std::once_flag insideFlag_;
  std::optional<InsideTest> inside_;
};

}  // namespace cevian
