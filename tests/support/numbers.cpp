#include "tests/support/numbers.h"

#include <gtest/gtest.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <charconv>

#include "interp/math/simd/targets.h"

namespace cevian {

Vec3 Random::direction() {
  while (true) {
    const Vec3 point = within({{-1, -1, -1}, {1, 1, 1}, false});
    if (length(point) < 1 && length(point) > 0.1) return normalized(point);
  }
}

Table Random::table(size_t rows, size_t columns, double low, double high) {
  Table table(rows, columns);
  for (double& cell : table.cells()) cell = between(low, high);
  return table;
}

Table toTable(std::span<const Vec2> points) {
  Table table(0, 2);
  for (const Vec2& p : points) table.append({p.x, p.y});
  return table;
}

Table toTable(std::span<const Vec3> points) {
  Table table(0, 3);
  for (const Vec3& p : points) table.append({p.x, p.y, p.z});
  return table;
}

Table scaled(Table table, double factor) {
  for (double& cell : table.cells()) cell *= factor;
  return table;
}

Table product(const Table& a, const Table& b) {
  Table result(a.rows(), b.columns());
  for (size_t row = 0; row < a.rows(); ++row) {
    for (size_t k = 0; k < a.columns(); ++k) {
      for (size_t c = 0; c < b.columns(); ++c) result(row, c) += a(row, k) * b(k, c);
    }
  }
  return result;
}

std::string joined(std::initializer_list<double> numbers, char separator) {
  std::string text;
  for (const double number : numbers) {
    if (!text.empty()) text += separator;
    char digits[32];
    text.append(digits, std::to_chars(digits, std::end(digits), number).ptr);
  }
  return text;
}

double largestDifference(const Table& a, const Table& b) {
  if (a.rows() != b.rows() || a.columns() != b.columns() || a.rows() == 0) return HUGE_VAL;
  double largest = 0;
  for (size_t i = 0; i < a.cells().size(); ++i) {
    const double difference = std::abs(a.cells()[i] - b.cells()[i]);
    largest = std::isnan(difference) ? HUGE_VAL : std::max(largest, difference);
  }
  return largest;
}

void onEverySimdTarget(const std::function<void()>& test) {
  const std::vector<std::string> targets = simdTargets();
  for (const std::string& target : targets) {
    SCOPED_TRACE(target);
    useSimdTarget(target);
    test();
  }
  useSimdTarget(targets[0]);
}

void onThreads(int count, const std::function<void()>& work) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, count);
  tbb::task_arena(count).execute(work);
}

}  // namespace cevian
