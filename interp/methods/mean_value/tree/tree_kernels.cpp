// Two packets of points walk the tree together, and share the loads of its polynomials. Each then
// sums the triangles of the leaves that were too near, in the cheapest way that is accurate enough.
// Every stage lists what it leaves to the next, which keeps branches out of the arithmetic.

#include "interp/methods/mean_value/tree/tree_kernels.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "interp/methods/mean_value/tree/expansion.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/mean_value/tree/tree_kernels.cpp"
#include <hwy/foreach_target.h>

#include "interp/methods/mean_value/mesh/triangle-inl.h"
#include "interp/methods/mean_value/tree/far_node-inl.h"
#include "interp/methods/mean_value/tree/lone_point-inl.h"
#include "interp/methods/mean_value/tree/near_triangle-inl.h"
#include "interp/methods/mean_value/tree/packet-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

constexpr size_t kLeafSize = TriangleTree::kLeafSize;

/// Speed only. A triangle's estimate lies further above its usual error than a node's does, so a
/// triangle may claim this many thresholds.
constexpr float kThresholdsInTriangle = 4;

/// Sums only the leading term of large nodes. A node that is too near stands for a surface at its
/// radius.
TwoFloats roughWeightSums(const MeshTree& mesh, const Sources& sources, const Packet (&packets)[2],
                          TwoFloats sums) {
  TwoFloats nearby = both(0);
  const auto add = [](const TriangleTree::Node& node, const Vec3f& d, Floats squared, Floats& sum)
                       HWY_ATTR {
                         sum = hn::MulAdd(dot(d, floats(node.areaVector)),
                                          hn::ApproximateReciprocal(squared * squared), sum);
                       };
  for (const uint32_t root : sources.nodes) {
    for (size_t index = root; index < mesh.tree.nodes[root].next;) {
      const TriangleTree::Node& node = mesh.tree.nodes[index];
      const Vec3f a = floats(node.center) - packets[0].high,
                  b = floats(node.center) - packets[1].high;
      TwoFloats squared = {dot(a, a), dot(b, b)};
      const Floats least = floats(kRoughDistanceSquared * node.radius * node.radius);
      if (!allAtLeast(squared, {least, least})) {
        if (node.next != ++index && node.end - node.begin > kMostRoughTriangles) continue;
        const Floats usual = floats(2 / node.radius);
        nearby = {hn::Max(nearby.first, hn::IfThenElseZero(squared.first < least, usual)),
                  hn::Max(nearby.second, hn::IfThenElseZero(squared.second < least, usual))};
        squared = {hn::Max(squared.first, least), hn::Max(squared.second, least)};
      }
      add(node, a, squared.first, sums.first);
      add(node, b, squared.second, sums.second);
      index = node.next;
    }
  }
  return {hn::Max(hn::Abs(sums.first), nearby.first), hn::Max(hn::Abs(sums.second), nearby.second)};
}

struct Lists : Walk {
  IndexList left;  ///< The near triangles that no stage has summed yet.
  std::vector<uint32_t> detailed;
  std::vector<float> shortSums;
};

/// `Width` is the number of channels plus one, or 0 if that is known only at run time.
template <size_t Width>
class PacketWalker {
 public:
  PacketWalker(const MeshTree& mesh, const Sources& sources, const Columns& points,
               const Columns& thresholds, Columns& sums, Lists& lists)
      : mesh_(mesh),
        sources_(sources),
        points_(points),
        thresholds_(thresholds),
        sums_(sums),
        errors_(points.points(), 1),
        lists_(lists) {
    lists.shortSums.assign(2 * width() * kPacket, 0);
  }

  Columns run() && {
    if (points_.points() == 1) return runAlone();
    for (size_t first = 0; first < points_.points(); first += 2 * kPacket) {
      const Packet packets[2] = {{mesh_.soup, points_, first},
                                 {mesh_.soup, points_, first + kPacket}};
      const TwoFloats threshold = {loadRounded(thresholds_[0] + first),
                                   loadRounded(thresholds_[0] + first + kPacket)};
      const PacketErrors errors = {NodeErrors<FloatTag>(threshold.first),
                                   NodeErrors<FloatTag>(threshold.second)};
      walk(packets, errors);
      prefetchLeaves();
      addNodes(packets, errors, first);
      addNear(packets[0], threshold.first, first);
      if (first + kPacket < points_.points())
        addNear(packets[1], threshold.second, first + kPacket);
    }
    return std::move(errors_);
  }

 private:
  size_t width() const { return Width > 0 ? Width : sums_.columns(); }

  Columns runAlone() {
    const LonePoint point(mesh_, points_);
    const auto threshold = float(thresholds_[0][0]);
    NodeErrors<LoneTag> errors(hn::Set(LoneTag(), threshold));
    lists_.run(mesh_.tree, sources_.nodes, [&](const TriangleTree::Node& node) HWY_ATTR {
      return point.squaredDistance(node) >= hn::GetLane(errors.leastSquared(node));
    });
    point.addNodes(lists_.far.all(), errors, sums_);
    errors_[0][0] = hn::GetLane(errors.total());
    addNear({mesh_.soup, points_, 0}, floats(threshold), 0);
    return std::move(errors_);
  }

  HWY_NOINLINE void walk(const Packet (&packets)[2], const PacketErrors& errors) {
    lists_.run(mesh_.tree, sources_.nodes, [&](const TriangleTree::Node& node) HWY_ATTR {
      const Vec3f a = floats(node.center) - packets[0].high,
                  b = floats(node.center) - packets[1].high;
      return allAtLeast({dot(a, a), dot(b, b)},
                        {errors.first.leastSquared(node), errors.second.leastSquared(node)});
    });
  }

  /// A large mesh is far beyond the caches, so the leaves are fetched while the nodes are summed.
  void prefetchLeaves() const {
    const TriangleTree& tree = mesh_.tree;
    const size_t channels = width() - 1;
    for (const uint32_t index : lists_.leaves.all()) {
      const size_t first = tree.nodes[index].begin;
      hwy::Prefetch(&tree.leafCenters[first / kLeafSize]);
      for (size_t t = first; t < tree.nodes[index].end; ++t) {
        hwy::Prefetch(&tree.triangles[t]);
        hwy::Prefetch(tree.cornerValues.data() + t * channels);
      }
    }
  }

  /// Moves the short sums of the first or the second packet to those of the points from `first` on.
  HWY_INLINE void flush(size_t packet, size_t first) {
    for (size_t c = 0; c < width(); ++c) {
      float* sum = &lists_.shortSums[(2 * c + packet) * kPacket];
      addWidened(loadFloats(sum), sums_[c] + first);
      storeFloats(floats(0), sum);
    }
  }

  HWY_NOINLINE void addNodes(const Packet (&packets)[2], const PacketErrors& errors, size_t first) {
    NodeSums<Width> nodes(mesh_.tree, packets, errors, width(), lists_.shortSums.data());
    for (std::span<const uint32_t> rest = lists_.far.all(); !rest.empty();) {
      const std::span<const uint32_t> some = rest.first(std::min(rest.size(), kMostInSum));
      nodes.add(some);
      flush(0, first);
      flush(1, first + kPacket);
      rest = rest.subspan(some.size());
    }
    const TwoFloats error = nodes.error();
    addWidened(error.first, errors_[0] + first);
    addWidened(error.second, errors_[0] + first + kPacket);
  }

  void addNear(const Packet& packet, Floats threshold, size_t first) {
    listTriangles();
    if (mesh_.detail != nullptr) addDetailed(first);
    const Floats allowed = threshold * floats(kThresholdsInTriangle);
    if (lists_.left.size > 0) addByQuadrature(packet, allowed, first);
    if (lists_.left.size > 0) addByClosedForm(packet, allowed, first);
    if (lists_.left.size > 0) addExactly(first);
  }

  void listTriangles() {
    lists_.left.assign(sources_.triangles);
    uint32_t* end = lists_.left.endWithRoom(kLeafSize * lists_.leaves.size);
    for (const uint32_t index : lists_.leaves.all()) {
      const TriangleTree::Node leaf = mesh_.tree.nodes[index];
      for (uint32_t i = 0; i < kLeafSize; ++i) end[i] = leaf.begin + i;
      end += leaf.end - leaf.begin;
    }
    lists_.left.endAt(end);
  }

  void addDetailed(size_t first) {
    lists_.detailed.clear();
    uint32_t* end = lists_.left.cells.data();
    for (const uint32_t t : lists_.left.all()) {
      if (mesh_.detail->covers(t)) {
        lists_.detailed.push_back(t);
      } else {
        *end++ = t;
      }
    }
    lists_.left.endAt(end);
    if (lists_.detailed.empty()) return;
    mesh_.detail->addTriangles(lists_.detailed, points_, thresholds_, first,
                               std::min(first + kPacket, points_.points()), sums_);
  }

  /// `weigh(view, weights, error)` says whether the weights will do. The triangles for which they
  /// do not stay listed.
  template <class Weigh>
  HWY_INLINE void addTrianglesBy(const Packet& packet, Floats allowed, size_t first,
                                 const Weigh& weigh) {
    const NearTriangle* all = mesh_.tree.triangles.data();
    const std::array<float, 3>* centers = mesh_.tree.leafCenters.data();
    const std::array<float, 3>* values = mesh_.tree.cornerValues.data();
    const size_t channels = width() - 1;
    float* shortSums = lists_.shortSums.data();
    uint32_t* left = lists_.left.cells.data();
    const Floats scale = floats(1) / hn::Max(allowed, floats(1e-30F));
    Floats squares = floats(0), total = floats(0);
    size_t leaf = SIZE_MAX;
    Vec3f toLeaf = packet.high;
    for (std::span<const uint32_t> rest = lists_.left.all(); !rest.empty();) {
      const std::span<const uint32_t> some = rest.first(std::min(rest.size(), kMostInSum));
      for (const uint32_t t : some) {
        if (t / kLeafSize != leaf) toLeaf = packet.toward(centers[leaf = t / kLeafSize]);
        const TriangleView view(all[t], toLeaf);
        Floats w[3], error;
        if (!weigh(view, w, error)) {
          *left++ = t;
          continue;
        }
        squares = hn::MulAdd(error * scale, error * scale, squares);
        total = hn::MulAdd(error, view.nearness(), total);
        float* sum = shortSums;
        storeFloats(w[0] + w[1] + w[2] + loadFloats(sum), sum);
        for (size_t c = 0; c < channels; ++c) {
          const Vec3f value = floats(values[t * channels + c]);
          sum += 2 * kPacket;
          const Floats last = hn::MulAdd(w[2], value.z, loadFloats(sum));
          storeFloats(hn::MulAdd(w[0], value.x, hn::MulAdd(w[1], value.y, last)), sum);
        }
      }
      flush(0, first);
      rest = rest.subspan(some.size());
    }
    lists_.left.endAt(left);
    addWidened(hn::Max(hn::Sqrt(squares) * allowed, total * floats(kGuards.alignedTriangleErrors)),
               errors_[0] + first);
  }

  HWY_NOINLINE void addByQuadrature(const Packet& packet, Floats allowed, size_t first) {
    addTrianglesBy(packet, allowed, first,
                   [&](const TriangleView& view, Floats(&weights)[3], Floats& error) HWY_ATTR {
                     error = view.quadratureError();
                     if (!allAtLeast(allowed, error)) return false;
                     view.byQuadrature(weights);
                     return true;
                   });
  }

  HWY_NOINLINE void addByClosedForm(const Packet& packet, Floats allowed, size_t first) {
    addTrianglesBy(packet, allowed, first,
                   [&](const TriangleView& view, Floats(&weights)[3], Floats& error) HWY_ATTR {
                     error = view.byClosedForm(weights);
                     if (HWY_LIKELY(allAtLeast(allowed, error))) return true;
                     // It errs much only near the triangle's plane, and there quadrature may do
                     // better.
                     const auto isGood = error <= allowed;
                     Floats others[3];
                     view.byQuadrature(others);
                     for (int i = 0; i < 3; ++i)
                       weights[i] = hn::IfThenElse(isGood, weights[i], others[i]);
                     error = hn::IfThenElse(isGood, error, view.quadratureError());
                     return allAtLeast(allowed, error);
                   });
  }

  HWY_NOINLINE void addExactly(size_t first) {
    for (size_t i = first; i < std::min(first + kPacket, points_.points()); i += kLanes) {
      const PointVector points = scaledPoints(
          mesh_.soup, {load(points_[0] + i), load(points_[1] + i), load(points_[2] + i)});
      for (const uint32_t t : lists_.left.all())
        addTriangles(mesh_.soup, mesh_.values, t, t + 1, points, sums_[0] + i, sums_.stride());
    }
  }

  const MeshTree& mesh_;
  const Sources& sources_;
  const Columns &points_, &thresholds_;
  Columns& sums_;
  Columns errors_;
  Lists& lists_;
};

}  // namespace

Columns addSourcesKernel(const MeshTree& mesh, const Sources& sources, const Columns& points,
                         const Columns& thresholds, Columns& sums) {
  thread_local Lists lists;
  if (sums.columns() == 4)
    return PacketWalker<4>(mesh, sources, points, thresholds, sums, lists).run();
  if (sums.columns() == 2)
    return PacketWalker<2>(mesh, sources, points, thresholds, sums, lists).run();
  return PacketWalker<0>(mesh, sources, points, thresholds, sums, lists).run();
}

Columns estimateWeightSumsKernel(const MeshTree& mesh, const Sources& sources,
                                 const Columns& points, const Columns& rest) {
  Columns sums(points.points(), 1);
  if (points.points() == 1) {
    thread_local Lists lists;
    const LonePoint point(mesh, points);
    lists.run(mesh.tree, sources.nodes, [&](const TriangleTree::Node& node) HWY_ATTR {
      return (point.squaredDistance(node) >= kRoughDistanceSquared * node.radius * node.radius) |
             (node.end - node.begin <= kMostRoughTriangles);
    });
    std::fill_n(sums[0], sums.stride(), point.roughWeightSum(lists.far.all(), float(rest[0][0])));
    return sums;
  }
  for (size_t first = 0; first < points.stride(); first += 2 * kPacket) {
    const Packet packets[2] = {{mesh.soup, points, first}, {mesh.soup, points, first + kPacket}};
    const TwoFloats rough =
        roughWeightSums(mesh, sources, packets,
                        {loadRounded(rest[0] + first), loadRounded(rest[0] + first + kPacket)});
    addWidened(rough.first, sums[0] + first);
    addWidened(rough.second, sums[0] + first + kPacket);
  }
  return sums;
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(addSourcesKernel);
HWY_EXPORT(estimateWeightSumsKernel);

Columns addSources(const MeshTree& mesh, const Sources& sources, const Columns& points,
                   const Columns& thresholds, Columns& sums) {
  return HWY_DYNAMIC_DISPATCH(addSourcesKernel)(mesh, sources, points, thresholds, sums);
}

Columns estimateWeightSums(const MeshTree& mesh, const Sources& sources, const Columns& points,
                           const Columns& rest) {
  return HWY_DYNAMIC_DISPATCH(estimateWeightSumsKernel)(mesh, sources, points, rest);
}

}  // namespace cevian
#endif
