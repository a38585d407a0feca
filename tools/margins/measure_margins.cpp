// Loosens each of the Guards in turn, and reports how far it can go before a hard case misses its
// tolerance. Exits with 1 if one misses it with the numbers as they are.

#include <algorithm>
#include <cstdio>
#include <optional>
#include <string_view>

#include "interp/methods/guards.h"
#include "interp/methods/summation/texture/texture_field.h"
#include "tools/margins/hard_cases.h"

namespace cevian {
namespace {

constexpr double kMostLoosening = 16;

struct Guard {
  std::string_view name;
  Evaluator evaluator;
  std::function<void(double factor)> loosen;
};

/// For a number that is the safer the larger it is.
template <class Number>
Guard lowered(std::string_view name, Number& number, Evaluator evaluator) {
  return {name, evaluator, [&number](double factor) { number /= Number(factor); }};
}

template <class Number>
Guard raised(std::string_view name, Number& number, Evaluator evaluator) {
  return {name, evaluator, [&number](double factor) { number *= Number(factor); }};
}

std::vector<Guard> allGuards() {
  using enum Evaluator;
  return {lowered("nodeError", kGuards.nodeError, kTree),
          lowered("nodeDistanceSquared", kGuards.nodeDistanceSquared, kTree),
          lowered("evenDegreeError", kGuards.evenDegreeError, kTree),
          lowered("finerData", kGuards.finerData, kTree),
          raised("largeNodeRadius", kGuards.largeNodeRadius, kTree),
          lowered("largeNodeError", kGuards.largeNodeError, kTree),
          lowered("sliverReach", kGuards.sliverReach, kTree),
          lowered("randomErrors", kGuards.randomErrors, kTree),
          lowered("alignedErrors", kGuards.alignedErrors, kTree),
          lowered("nodeRounding", kGuards.nodeRounding, kTree),
          lowered("quadratureError", kGuards.quadratureError, kTree),
          raised("quadratureNearness", kGuards.quadratureNearness, kTree),
          lowered("quadratureRounding", kGuards.quadratureRounding, kTree),
          lowered("closedFormRounding", kGuards.closedFormRounding, kTree),
          lowered("alignedTriangleErrors", kGuards.alignedTriangleErrors, kTree),
          lowered("cellSeparation", kGuards.cellSeparation, kTree),
          lowered("largeCellSeparation", kGuards.largeCellSeparation, kTree),
          raised("cellDecay", kGuards.cellDecay, kTree),
          lowered("cellError", kGuards.cellError, kTree),
          lowered("flatCellError", kGuards.flatCellError, kTree),
          raised("shareUnderCache", kGuards.shareUnderCache, kCache),
          raised("shareOfFit", kGuards.shareOfFit, kCache),
          lowered("fitError", kGuards.fitError, kCache),
          lowered("checkError", kGuards.checkError, kCache),
          lowered("checkedMargin", kGuards.checkedMargin, kCache),
          lowered("leastWeightShare", kGuards.leastWeightShare, kCache),
          lowered("planeSeparation", kGuards.planeSeparation, kPlane),
          raised("planeDecay", kGuards.planeDecay, kPlane),
          lowered("gradientError", kGuards.gradientError, kGradients),
          raised("shareBesideFaces", kGuards.shareBesideFaces, kFaces),
          raised("shareOfQuickFaces", kGuards.shareOfQuickFaces, kFaces),
          raised("negligibleShare", kGuards.negligibleShare, kTexture),
          raised("shareOfPatch", kGuards.shareOfPatch, kTexture),
          raised("patchNearness", kGuards.patchNearness, kTexture),
          lowered("patchResidualError", kGuards.patchResidualError, kTexture),
          lowered("patchKernelError", kGuards.patchKernelError, kTexture),
          raised("shareOfBend", kGuards.shareOfBend, kBentTexture),
          lowered("texelsAcrossRepeats", kGuards.texelsAcrossRepeats, kRepeats),
          lowered("linearPartError", kGuards.linearPartError, kFilter),
          raised("shareOfLinearPart", kGuards.shareOfLinearPart, kFilter),
          lowered("texelsAcrossPart", kGuards.texelsAcrossPart, kFilter),
          lowered("texelsAcrossEdgePart", kGuards.texelsAcrossEdgePart, kFilter)};
}

/// The largest error of a case, as a share of its tolerance.
double shareUsed(const HardCase& hardCase) {
  // The reference for a texture is itself only within 1e-6, and a filter ends at a tolerance.
  const double tightest = hardCase.evaluator == Evaluator::kFilter    ? kLeastFilteredTolerance
                          : hardCase.evaluator >= Evaluator::kTexture ? 1e-4
                                                                      : 1e-5;
  double share = 0;
  for (const double tolerance : {1e-2, 1e-3, std::max(1e-4, tightest), 1e-5}) {
    if (tolerance >= tightest) share = std::max(share, hardCase.errorAt(tolerance) / tolerance);
  }
  return share;
}

void printMargin(const Guard& guard, const std::vector<HardCase>& cases) {
  std::printf("%-24s", guard.name.data());
  for (int factor = 2; factor <= kMostLoosening; factor *= 2) {
    kGuards = {};
    guard.loosen(factor);
    std::pair<double, std::string> worst;
    for (const HardCase& hardCase : cases) {
      if (hardCase.evaluator == guard.evaluator)
        worst = std::max(worst, {shareUsed(hardCase), hardCase.name});
    }
    std::printf(" %6.2f", worst.first);
    if (worst.first <= 1) continue;
    std::printf("  fails at %d times: %s", factor, worst.second.c_str());
    break;
  }
  std::printf("\n");
  std::fflush(stdout);
}

int measure(const std::vector<std::string_view>& names) {
  std::vector<Guard> guards = allGuards();
  for (const std::string_view name : names) {
    if (std::ranges::count(guards, name, &Guard::name) > 0) continue;
    std::fprintf(stderr, "error: interp/methods/guards.h has no number '%s'\n", name.data());
    return 2;
  }
  if (!names.empty())
    std::erase_if(guards, [&](const Guard& g) { return std::ranges::count(names, g.name) == 0; });

  const std::vector<HardCase> cases = hardCases();
  std::printf("The largest error over the tolerance, with the numbers as they are:\n");
  double worst = 0;
  for (const HardCase& hardCase : cases) {
    const double share = shareUsed(hardCase);
    std::printf("%-24s %6.2f\n", hardCase.name.c_str(), share);
    std::fflush(stdout);
    worst = std::max(worst, share);
  }
  std::printf("\nThe same in the worst case, with one number loosened by a factor of:\n%24s", "");
  for (int factor = 2; factor <= kMostLoosening; factor *= 2) std::printf("%7d", factor);
  std::printf("\n");
  for (const Guard& guard : guards) printMargin(guard, cases);
  return worst <= 1 ? 0 : 1;
}

}  // namespace
}  // namespace cevian

int main(int count, char** words) {
  return cevian::measure({words + 1, words + count});
}
