#include <algorithm>
#include <numeric>
#include <optional>
#include <set>

#include "interp/geometry/inside_test.h"
#include "interp/geometry/repair/mending.h"
#include "interp/geometry/triangle_search.h"

namespace cevian {
namespace {

class ShellArrangement {
 public:
  ShellArrangement(std::span<const Vec3> positions, std::span<const Shell> shells,
                   const SolidOptions& options, double reach)
      : positions_(positions),
        shells_(shells),
        options_(options),
        reach_(reach),
        bounds_(shells.size()),
        insides_(shells.size()),
        searches_(shells.size()),
        containers_(shells.size()),
        rivals_(shells.size()),
        roles_(shells.size()) {
    for (size_t s = 0; s < shells.size(); ++s) {
      for (const IndexTriangle& triangle : shells[s].triangles)
        bounds_[s].extend(Box3::around(cornersAt(positions_, triangle)));
    }
  }

  std::vector<ShellRole> roles() && {
    const BoxTree tree(bounds_);
    for (uint32_t s = 0; s < shells_.size(); ++s) {
      tree.findTouching(bounds_[s], [&](uint32_t other) {
        // Separate parts may overlap freely, so only nesting matters, and most pairs cost nothing.
        if (other != s && (options_.shells == Shells::kTogether || mayLieIn(s, other)))
          compare(s, other);
      });
    }
    // The largest shells go first, so that a shell's container comes before it.
    std::vector<uint32_t> order(shells_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](uint32_t s) { return sizeOf(s); });
    std::vector<bool> isPlaced(order.size());
    for (const uint32_t s : order) {
      place(s, isPlaced);
      isPlaced[s] = !roles_[s].isCopy;
    }
    return std::move(roles_);
  }

 private:
  static constexpr size_t kSampledTriangles = 24;

  double sizeOf(uint32_t shell) const { return std::abs(shells_[shell].volume); }

  const InsideTest& insideOf(uint32_t shell) {
    std::optional<InsideTest>& test = insides_[shell];
    return test ? *test : test.emplace(positions_, shells_[shell].triangles);
  }
  const TriangleSearch& searchOf(uint32_t shell) {
    std::optional<TriangleSearch>& search = searches_[shell];
    return search ? *search : search.emplace(positions_, shells_[shell].triangles);
  }

  bool mayLieIn(uint32_t inner, uint32_t outer) const {
    const Box3 room = bounds_[outer].grown({reach_, reach_, reach_});
    return room.contains(bounds_[inner].low) && room.contains(bounds_[inner].high);
  }

  /// Calls `visit` with a point and the unit normal of some of the shell's triangles.
  template <class Visit>
  void forEachSample(uint32_t shell, const Visit& visit) const {
    const std::vector<IndexTriangle>& triangles = shells_[shell].triangles;
    for (size_t t = 0; t < triangles.size(); t += 1 + triangles.size() / kSampledTriangles) {
      const auto [a, b, c] = cornersAt(positions_, triangles[t]);
      visit(a + (b - a) * 0.31 + (c - a) * 0.37, normalized(cross(b - a, c - a)));
    }
  }

  /// Points on both sides of the shell tell whether the other holds it, or is flush with it.
  void compare(uint32_t shell, uint32_t other) {
    size_t probes = 0, inside = 0;
    const double step = 1e-6 * bounds_[shell].diagonal();
    forEachSample(shell, [&](Vec3 point, Vec3 normal) {
      for (const double offset : {step, -step}) {
        inside += insideOf(other).contains(point + normal * offset) ? 1 : 0;
        ++probes;
      }
    });
    if (inside == probes) containers_[shell].push_back(other);
    if (inside == 0 && options_.shells == Shells::kSeparate) return;
    const bool isMixed = inside > 0 && inside < probes;
    if (!isMixed && !rivals_[shell].contains(other) && !crosses(shell, other)) return;
    rivals_[shell].insert(other);
    rivals_[other].insert(shell);
    // Of two copies, the one that faces outwards stays, or else the first.
    const auto rankOf = [&](uint32_t s) { return std::pair(shells_[s].volume < 0, s); };
    if (options_.shells == Shells::kSeparate && mayLieIn(other, shell) && liesOn(shell, other))
      roles_[rankOf(shell) > rankOf(other) ? shell : other].isCopy = true;
  }

  bool crosses(uint32_t a, uint32_t b) {
    if (shells_[a].triangles.size() > shells_[b].triangles.size()) std::swap(a, b);
    return std::ranges::any_of(shells_[a].triangles, [&](const IndexTriangle& triangle) {
      return !searchOf(b).crossings(cornersAt(positions_, triangle)).empty();
    });
  }

  bool liesOn(uint32_t shell, uint32_t other) {
    // A reach that suits the whole mesh could span all of a small part.
    const double reach = std::min(reach_, 0.01 * bounds_[shell].diagonal());
    bool isNear = std::abs(sizeOf(shell) - sizeOf(other)) < 0.01 * sizeOf(shell);
    forEachSample(shell, [&](Vec3 point, Vec3 /*normal*/) {
      isNear = isNear && searchOf(other).nearest(point).cost <= reach;
    });
    return isNear;
  }

  void place(uint32_t shell, const std::vector<bool>& isPlaced) {
    std::optional<uint32_t> parent;
    for (const uint32_t outer : containers_[shell]) {
      if (isPlaced[outer] && !rivals_[shell].contains(outer) &&
          (!parent || std::pair(sizeOf(outer), outer) < std::pair(sizeOf(*parent), *parent)))
        parent = outer;
    }
    ShellRole& role = roles_[shell];
    role.outer = shell;
    role.overlaps = options_.shells == Shells::kTogether && !rivals_[shell].empty();
    std::set<uint32_t> taken;
    if (parent) role.group = roles_[*parent].group;
    if (parent && !roles_[*parent].isCavity) {
      role.isWithinSolid = true;
      // A sheet that became a shell only because its caps are hidden was never meant as a cavity.
      role.isCavity = shells_[shell].capShare <= kLargestCapShare &&
                      (options_.nested == Nested::kCavity ||
                       (options_.nested == Nested::kByWinding && shells_[shell].volume < 0));
      if (role.isCavity) role.outer = *parent;
      taken.insert(role.group);
    }
    if (options_.shells == Shells::kSeparate) return;
    for (const uint32_t rival : rivals_[shell]) {
      if (isPlaced[rival]) taken.insert(roles_[rival].group);
    }
    while (!role.isCavity && taken.contains(role.group)) ++role.group;
  }

  std::span<const Vec3> positions_;
  std::span<const Shell> shells_;
  SolidOptions options_;
  double reach_;
  std::vector<Box3> bounds_;
  std::vector<std::optional<InsideTest>> insides_;
  std::vector<std::optional<TriangleSearch>> searches_;
  std::vector<std::vector<uint32_t>> containers_;
  /// The shells that cross or touch each one.
  std::vector<std::set<uint32_t>> rivals_;
  std::vector<ShellRole> roles_;
};

}  // namespace

std::vector<ShellRole> arrangeShells(std::span<const Vec3> positions, std::span<const Shell> shells,
                                     const SolidOptions& options, double reach) {
  return ShellArrangement(positions, shells, options, reach).roles();
}

}  // namespace cevian
