// Batches of rays, surfaces and lights in vector lanes. The code for one of them is plain and
// scalar, and the compiler turns a loop over a batch into vectors. That takes a body without calls
// that it cannot inline, and in which each branch only chooses between values.
#pragma once

#include <array>
#include <utility>

#include "interp/math/simd/targets.h"

namespace cevian {

/// Speed only. A batch of so many stays in the first-level cache.
inline constexpr int kMostLanes = 64;

/// A batch of values that consist of doubles, with a column for each of those.
template <class Value>
class Lanewise {
 public:
  Value operator[](int lane) const {
    Value value;
    forEachPart(value, [&](size_t column, double& part) { part = columns_[column][lane]; });
    return value;
  }
  void set(int lane, Value value) {
    forEachPart(value, [&](size_t column, double part) { columns_[column][lane] = part; });
  }

 private:
  static constexpr size_t kCount = sizeof(std::array<Value, 1>) / sizeof(double);

  /// With std::bit_cast, GCC would keep the value in memory, and leave the loop around it scalar.
  template <class Visit>
  static void forEachPart(Value& value, const Visit& visit) {
    char* bytes = reinterpret_cast<char*>(&value);
    [&]<size_t... Column>(std::index_sequence<Column...>) {
      (visit(Column, *reinterpret_cast<double*>(bytes + Column * sizeof(double))), ...);
    }
    (std::make_index_sequence<kCount>());
  }

  alignas(64) double columns_[kCount][kMostLanes] = {};
};

namespace lanes {

template <class Body>
[[gnu::flatten]] void loop(int count, Body body) {
  // Whole vectors of the narrowest numbers, so that no scalar loop has to follow.
  const int end = (count + 15) & ~15;
#ifndef __clang__
#pragma GCC ivdep
#endif
  for (int lane = 0; lane < end; ++lane) body(lane);
}

#ifdef __x86_64__
/// In bits. The command has chosen its instruction set before the first ray.
inline int vectorWidth() {
  static const int width = simdTargetInUse() == "avx512" ? 512
                           : simdTargetInUse() == "avx2" ? 256
                                                         : 128;
  return width;
}

template <class Body>
[[gnu::flatten, gnu::target("avx2")]] void loopWithAvx2(int count, Body body) {
  loop(count, body);
}
template <class Body>
[[gnu::flatten, gnu::target("avx512bw,avx512dq,avx512vl")]] void loopWithAvx512(int count,
                                                                                Body body) {
  loop(count, body);
}
#endif

}  // namespace lanes

/// Calls `body(lane)` for a batch, and for a few stale lanes after it. No lane may depend on
/// another. The results have the same bits with any instruction set.
template <class Body>
void forEachLane(int count, const Body& body) {
#ifdef __x86_64__
  if (lanes::vectorWidth() == 512) return lanes::loopWithAvx512(count, body);
  if (lanes::vectorWidth() == 256) return lanes::loopWithAvx2(count, body);
#endif
  lanes::loop(count, body);
}

}  // namespace cevian
