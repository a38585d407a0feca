#include "interp/math/simd/targets.h"

#include <hwy/targets.h>

#include <cstdint>
#include <stdexcept>

namespace cevian {
namespace {

/// Remembered, because Highway reports only the chosen target after useSimdTarget.
const std::vector<int64_t>& availableTargets() {
  static const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

std::string nameOf(int64_t target) {
  switch (target) {
    case HWY_AVX3:
      return "avx512";
    case HWY_AVX2:
      return "avx2";
    case HWY_SSE4:
      return "sse4";
    case HWY_NEON:
      return "neon";
#ifdef HWY_SSE2
    // Every x86-64 processor has SSE2, so from version 1.0.4 on Highway builds nothing plainer
    // there.
    case HWY_SSE2:
#endif
    case HWY_EMU128:
    case HWY_SCALAR:
      return "portable";
    default:
      return hwy::TargetName(target);
  }
}

}  // namespace

std::vector<std::string> simdTargets() {
  std::vector<std::string> names;
  for (const int64_t target : availableTargets()) names.push_back(nameOf(target));
  return names;
}

std::string simdTargetInUse() {
  return nameOf(hwy::SupportedAndGeneratedTargets().at(0));
}

void useSimdTarget(const std::string& name) {
  for (const int64_t target : availableTargets()) {
    if (nameOf(target) == name) return hwy::SetSupportedTargetsForTest(target);
  }
  throw std::invalid_argument("this processor has no SIMD target '" + name + "'");
}

}  // namespace cevian
