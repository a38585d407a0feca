#pragma once

#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include "interp/math/simd/targets.h"

namespace cevian {

inline double secondsOnce(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// The best of three runs, or of up to twenty that fit into two seconds.
inline double secondsFor(const std::function<void()>& work) {
  double best = HUGE_VAL;
  for (int run = 0; run < 3 || (run < 20 && run * best < 2); ++run)
    best = std::min(best, secondsOnce(work));
  return best;
}

inline int exitStatusOf(const std::function<void()>& benchmark) {
  try {
    if (const char* target = std::getenv("CEVIAN_SIMD")) useSimdTarget(target);
    benchmark();
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}

}  // namespace cevian
