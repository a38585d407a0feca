#include "interp/domain/shells.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <set>
#include "interp/domain/triangle_search.h"

namespace cevian {
namespace {

class ShellArrangement {
 public:
  ShellArrangement(std::span<const Vec3> positions, const PolygonFaces& faces,
                   std::span<const uint32_t> shellOfFace, std::span<const double> volumes)
      : volumes_(volumes),
        bounds_(volumes.size()),
        members_(volumes.size()),
        containers_(volumes.size()),
        rivals_(volumes.size()) {
    for (size_t face = 0; face < faces.faceCount(); ++face) {
      for (const uint32_t vertex : faces.verticesOf(face))
        bounds_[shellOfFace[face]].extend(positions[vertex]);
    }
    const BoxTree shells(bounds_);
    std::vector<size_t> touching(volumes.size());
    for (size_t s = 0; s < touching.size(); ++s)
      shells.findTouching(bounds_[s], [&](uint32_t) { ++touching[s]; });
    std::vector<IndexTriangle> triangles;
    for (size_t t = 0; t < faces.triangles().size(); ++t) {
      const uint32_t shell = shellOfFace[faces.faceOf(t)];
      if (touching[shell] == 1) continue;
      members_[shell].push_back(triangles.size());
      shellOf_.push_back(shell);
      triangles.push_back(faces.triangles()[t]);
    }
    const TriangleSearch search(positions, std::move(triangles));
    findCrossings(search, shells);
    for (uint32_t s = 0; s < volumes.size(); ++s) probeAround(s, search);
  }

  /// From the largest on, so that a shell's container comes before it.
  std::vector<ShellRole> roles() const {
    std::vector<uint32_t> order(volumes_.size());
    std::iota(order.begin(), order.end(), 0);
    const auto sizeOf = [&](uint32_t s) { return std::abs(volumes_[s]); };
    std::ranges::stable_sort(order, std::greater(), sizeOf);
    std::vector<ShellRole> result(order.size());
    std::vector<bool> isPlaced(order.size());
    for (const uint32_t s : order) {
      std::optional<uint32_t> parent;
      for (const uint32_t outer : containers_[s]) {
        if (isPlaced[outer] && !rivals_[s].contains(outer) &&
            (!parent || sizeOf(outer) < sizeOf(*parent)))
          parent = outer;
      }
      ShellRole& role = result[s];
      role = {parent && !result[*parent].isCavity, !rivals_[s].empty(),
              parent ? result[*parent].layer : 0};
      std::set<uint32_t> taken;
      for (const uint32_t rival : rivals_[s]) {
        if (isPlaced[rival]) taken.insert(result[rival].layer);
      }
      while (!role.isCavity && taken.contains(role.layer)) ++role.layer;
      isPlaced[s] = true;
    }
    return result;
  }

 private:
  void makeRivals(uint32_t a, uint32_t b) {
    if (a == b) return;
    rivals_[a].insert(b);
    rivals_[b].insert(a);
  }

  void findCrossings(const TriangleSearch& search, const BoxTree& shells) {
    for (size_t t = 0; t < shellOf_.size(); ++t) {
      const uint32_t own = shellOf_[t];
      bool isInDoubt = false;
      shells.findTouching(Box3::around(search.corners(t)), [&](uint32_t other) {
        isInDoubt = isInDoubt || (other != own && !rivals_[own].contains(other));
      });
      if (!isInDoubt) continue;
      for (const uint32_t other : search.laterCrossings(t)) makeRivals(own, shellOf_[other]);
    }
  }

  /// Points on both sides of some triangles find containers, and shells that are flush with this.
  void probeAround(uint32_t shell, const TriangleSearch& search) {
    constexpr size_t kSamples = 24;
    const std::vector<uint32_t>& members = members_[shell];
    std::map<uint32_t, size_t> timesInside;
    size_t probes = 0;
    for (size_t i = 0; i < members.size(); i += 1 + members.size() / kSamples) {
      const auto [a, b, c] = search.corners(members[i]);
      const Vec3 step = normalized(cross(b - a, c - a)) * (1e-6 * bounds_[shell].diagonal());
      for (const Vec3 offset : {step, -step}) {
        std::map<uint32_t, size_t> crossings;
        for (const uint32_t t : search.onRayFrom(a + (b - a) * 0.31 + (c - a) * 0.37 + offset))
          ++crossings[shellOf_[t]];
        for (const auto& [other, count] : crossings) timesInside[other] += count % 2;
        ++probes;
      }
    }
    for (const auto& [other, times] : timesInside) {
      if (times == probes) containers_[shell].push_back(other);
      if (times > 0 && times < probes) makeRivals(shell, other);
    }
  }

  std::span<const double> volumes_;
  std::vector<Box3> bounds_;
  std::vector<uint32_t> shellOf_;  ///< For each triangle of the search.
  std::vector<std::vector<uint32_t>> members_, containers_;
  std::vector<std::set<uint32_t>> rivals_;
};

}  // namespace

std::vector<ShellRole> arrangeShells(std::span<const Vec3> positions, const PolygonFaces& faces,
                                     std::span<const uint32_t> shellOfFace,
                                     std::span<const double> volumes) {
  if (volumes.size() == 1) return {{}};
  return ShellArrangement(positions, faces, shellOfFace, volumes).roles();
}

}  // namespace cevian
