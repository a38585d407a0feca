#pragma once

#include <string>
#include <vector>

namespace cevian {

/// The instruction sets that the kernels were compiled for and this processor runs, best first:
/// some of "avx512", "avx2", "sse4" and "neon", then "portable".
std::vector<std::string> simdTargets();

/// The one that the kernels use.
std::string simdTargetInUse();

/// Makes the whole process use one of simdTargets(). Call it while nothing is being evaluated.
void useSimdTarget(const std::string& name);

}  // namespace cevian
