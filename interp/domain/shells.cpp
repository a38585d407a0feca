#include "interp/domain/shells.h"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <string>
#include <utility>

#include "interp/domain/domain_error.h"

namespace cevian {
namespace {

struct HalfEdge {
  uint64_t vertices;  ///< The lower index, then the higher.
  uint32_t triangle;
  bool rising;
};

/// Sorted, so that the halves of each edge are adjacent.
std::vector<HalfEdge> sortedHalfEdges(std::span<const Vec3> positions,
                                      std::span<const IndexTriangle> triangles) {
  const std::vector<uint32_t> welded = weldVertices(positions);
  std::vector<HalfEdge> halves;
  halves.reserve(3 * triangles.size());
  for (uint32_t t = 0; t < triangles.size(); ++t) {
    const IndexTriangle v = {welded[triangles[t][0]], welded[triangles[t][1]],
                             welded[triangles[t][2]]};
    if (v[0] == v[1] || v[1] == v[2] || v[2] == v[0]) continue;
    for (int i = 0; i < 3; ++i) {
      const uint64_t from = v[i], to = v[(i + 1) % 3];
      halves.push_back({std::min(from, to) << 32 | std::max(from, to), t, from < to});
    }
  }
  std::ranges::sort(halves, {},
                    [](const HalfEdge& h) { return std::pair(h.vertices, h.triangle); });
  return halves;
}

template <class Visit>
void forEachEdge(std::span<const HalfEdge> halves, Visit visit) {
  for (size_t begin = 0, end = 0; begin < halves.size(); begin = end) {
    while (end < halves.size() && halves[end].vertices == halves[begin].vertices) ++end;
    visit(halves.subspan(begin, end - begin));
  }
}

/// Disjoint sets of triangles, which also know who winds against their set's root.
class Patches {
 public:
  explicit Patches(size_t count) : parent_(count), size_(count, 1), opposed_(count) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }
  std::pair<uint32_t, bool> find(uint32_t triangle) const {
    bool opposed = false;
    for (; parent_[triangle] != triangle; triangle = parent_[triangle]) {
      opposed = opposed != opposed_[triangle];
    }
    return {triangle, opposed};
  }
  void join(uint32_t a, uint32_t b, bool opposed) {
    auto [rootA, opposedA] = find(a);
    auto [rootB, opposedB] = find(b);
    if (rootA == rootB) return;
    if (size_[rootA] < size_[rootB]) std::swap(rootA, rootB);
    parent_[rootB] = rootA;
    size_[rootA] += size_[rootB];
    opposed_[rootB] = opposed != (opposedA != opposedB);
  }

 private:
  std::vector<uint32_t> parent_, size_;
  std::vector<bool> opposed_;
};

void requireClosed(std::span<const HalfEdge> halves) {
  size_t openEdges = 0, example = 0;
  forEachEdge(halves, [&](std::span<const HalfEdge> edge) {
    if (edge.size() % 2 == 1 && openEdges++ == 0) example = edge[0].triangle;
  });
  if (openEdges > 0) {
    throw DomainError("the mesh is not closed, so it has no inside: " + std::to_string(openEdges) +
                          " edges lack a face on their other side",
                      example);
  }
}

/// Turns the minority of each patch over.
std::vector<bool> agreeWithinPatches(const Patches& patches, size_t count) {
  std::vector<int64_t> opposedLead(count);
  for (uint32_t t = 0; t < count; ++t) {
    const auto [root, opposed] = patches.find(t);
    opposedLead[root] += opposed ? 1 : -1;
  }
  std::vector<bool> flipped(count);
  for (uint32_t t = 0; t < count; ++t) {
    const auto [root, opposed] = patches.find(t);
    flipped[t] = opposed != (opposedLead[root] > 0);
  }
  return flipped;
}

struct Shell {
  std::vector<uint32_t> triangles;
  Box3 bounds;
  std::array<Vec3, 6> extremes;  ///< Points on the shell that reach furthest along each axis.
  double volume = 0;
};

class ShellSet {
 public:
  ShellSet(std::span<const Vec3> positions, std::span<const IndexTriangle> triangles,
           const std::vector<bool>& flipped, const Patches& connected)
      : positions_(positions), triangles_(triangles), flipped_(flipped) {
    std::vector<int64_t> shellOfRoot(triangles.size(), -1);
    for (uint32_t t = 0; t < triangles.size(); ++t) {
      int64_t& index = shellOfRoot[connected.find(t).first];
      if (index < 0) {
        index = std::ssize(shells_);
        shells_.emplace_back();
      }
      add(shells_[index], t);
    }
  }

  const std::vector<Shell>& shells() const { return shells_; }

  bool isCavity(const Shell& shell) const {
    const auto surrounds = [&](const Shell& outer) {
      return &outer != &shell && outer.bounds.contains(shell.bounds.low) &&
             outer.bounds.contains(shell.bounds.high) &&
             std::abs(outer.volume) > std::abs(shell.volume) &&
             std::ranges::all_of(shell.extremes, [&](Vec3 p) { return encloses(outer, p); });
    };
    return std::ranges::count_if(shells_, surrounds) % 2 == 1;
  }

 private:
  std::array<Vec3, 3> corners(uint32_t t, Vec3 origin) const {
    const auto [a, b, c] = triangles_[t];
    return {positions_[a] - origin, positions_[flipped_[t] ? c : b] - origin,
            positions_[flipped_[t] ? b : c] - origin};
  }

  void add(Shell& shell, uint32_t t) const {
    if (shell.triangles.empty()) shell.extremes.fill(positions_[triangles_[t][0]]);
    shell.triangles.push_back(t);
    for (const Vec3& p : corners(t, {})) {
      shell.bounds.extend(p);
      for (int axis = 0; axis < 3; ++axis) {
        if (p[axis] < shell.extremes[axis][axis]) shell.extremes[axis] = p;
        if (p[axis] > shell.extremes[axis + 3][axis]) shell.extremes[axis + 3] = p;
      }
    }
    const auto [a, b, c] = corners(t, positions_[triangles_[shell.triangles[0]][0]]);
    shell.volume += dot(a, cross(b, c)) / 6;
  }

  /// By the solid angle that the shell subtends (Van Oosterom and Strackee 1983).
  bool encloses(const Shell& shell, Vec3 point) const {
    double halfAngle = 0;
    for (const uint32_t t : shell.triangles) {
      const auto [a, b, c] = corners(t, point);
      const double la = length(a), lb = length(b), lc = length(c);
      halfAngle += std::atan2(dot(a, cross(b, c)),
                              la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
    }
    return std::abs(halfAngle) > 1.5 * std::numbers::pi;
  }

  std::span<const Vec3> positions_;
  std::span<const IndexTriangle> triangles_;
  const std::vector<bool>& flipped_;
  std::vector<Shell> shells_;
};

}  // namespace

std::vector<bool> findInwardTriangles(std::span<const Vec3> positions,
                                      std::span<const IndexTriangle> triangles) {
  const std::vector<HalfEdge> halves = sortedHalfEdges(positions, triangles);
  requireClosed(halves);

  // Only an edge with exactly two faces says how they wind relative to each other.
  Patches patches(triangles.size());
  forEachEdge(halves, [&](std::span<const HalfEdge> edge) {
    if (edge.size() == 2) {
      patches.join(edge[0].triangle, edge[1].triangle, edge[0].rising == edge[1].rising);
    }
  });
  const std::vector<bool> flipped = agreeWithinPatches(patches, triangles.size());
  forEachEdge(halves, [&](std::span<const HalfEdge> edge) {
    int balance = 0;
    for (const HalfEdge& half : edge) {
      balance += half.rising != flipped[half.triangle] ? 1 : -1;
      patches.join(edge[0].triangle, half.triangle, false);
    }
    if (balance != 0) {
      throw DomainError("the faces cannot be wound consistently, so the mesh has no inside",
                        edge[0].triangle);
    }
  });

  const ShellSet set(positions, triangles, flipped, patches);
  std::vector<bool> inward = flipped;
  bool enclosesVolume = false;
  for (const Shell& shell : set.shells()) {
    enclosesVolume |= std::abs(shell.volume) > 0x1p-50 * std::pow(shell.bounds.diagonal(), 3);
    if ((shell.volume < 0) == set.isCavity(shell)) continue;
    for (const uint32_t t : shell.triangles) inward[t] = !flipped[t];
  }
  if (!enclosesVolume) throw DomainError("the mesh encloses no volume");
  return inward;
}

}  // namespace cevian
