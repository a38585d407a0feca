#pragma once

#include <functional>
#include <numbers>
#include <random>
#include <span>
#include <string>

#include "interp/math/box.h"
#include "interp/math/table.h"

namespace cevian {

inline constexpr double kTurn = 2 * std::numbers::pi;

/// The same numbers on every system, which the standard's distributions do not promise.
class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  double between(double low, double high) {
    return mix(low, high, double(engine_() >> 11) * 0x1p-53);
  }
  size_t below(size_t count) { return engine_() % count; }
  Vec3 within(const Box3& box) {
    return {between(box.low.x, box.high.x), between(box.low.y, box.high.y),
            between(box.low.z, box.high.z)};
  }
  Vec3 direction();
  Table table(size_t rows, size_t columns, double low, double high);

 private:
  std::mt19937_64 engine_;
};

Table toTable(std::span<const Vec2> points);
Table toTable(std::span<const Vec3> points);
Table scaled(Table table, double factor);
Table product(const Table& a, const Table& b);

/// The numbers with all their digits, each after a `separator` but the first.
std::string joined(std::initializer_list<double> numbers, char separator);

/// Infinite if the shapes differ or a cell is NaN.
double largestDifference(const Table& a, const Table& b);

/// Runs `test` once for each instruction set that this machine has.
void onEverySimdTarget(const std::function<void()>& test);
void onThreads(int count, const std::function<void()>& work);

}  // namespace cevian
