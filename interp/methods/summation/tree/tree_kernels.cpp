// Two packets of points walk the tree together, and share the loads of its polynomials. Each then
// sums the triangles of the leaves that were too near, in the cheapest way that is accurate enough.
// Every stage lists what it leaves to the next, which keeps branches out of the arithmetic.

#include "interp/methods/summation/tree/tree_kernels.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "interp/methods/summation/tree/expansion.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/summation/tree/tree_kernels.cpp"
#include <hwy/foreach_target.h>

#include "interp/methods/summation/mesh/triangle-inl.h"
#include "interp/methods/summation/tree/far_node-inl.h"
#include "interp/methods/summation/tree/near_triangle-inl.h"
#include "interp/methods/summation/tree/packet-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

/// In a large mesh it is far from its parent in memory, and is wanted after the first child.
HWY_INLINE void prefetchSecondChild(const TriangleTree& tree, uint32_t index, size_t width) {
  const uint32_t second = tree.nodes[index].secondChild(index);
  hwy::Prefetch(tree.nodes.data() + second);
  hwy::Prefetch(tree.nodes.data() + second + 1);
  // This is slotOf(second) unless it is a leaf, but need not wait for the node.
  const size_t leavesBefore = tree.nodes[index].begin / kLeafSize + (second - index) / 2;
  hwy::Prefetch(&tree.summaries[(second - leavesBefore) * width]);
}

/// Sums only the leading term of large nodes. A node that is too near stands for a surface at its
/// radius.
template <size_t Width>
void estimateForPackets(const MeshTree& mesh, const Sources& sources, const Columns& points,
                        const Columns& rest, size_t first, Columns& out) {
  const size_t width = Width > 0 ? Width : rest.columns();
  const Packet packets[2] = {{mesh.soup, points, first}, {mesh.soup, points, first + kPacket}};
  // The sums for each column and packet, and then those over the nodes that are too near.
  thread_local std::vector<float> cells;
  cells.assign(4 * width * kPacket, 0);
  float *far = cells.data(), *near = far + 2 * width * kPacket;
  for (size_t i = 0; i < 2 * width; ++i)
    storeFloats(loadRounded(rest[i / 2] + first + i % 2 * kPacket), far + i * kPacket);
  const auto add = [&](const float* summary, const TwoFloats& weight, float* sums) HWY_ATTR {
#pragma GCC unroll 4
    for (size_t c = 0; c < width; ++c, sums += 2 * kPacket) {
      const TwoFloats total = mulAdd(weight, both(c > 0 ? summary[c] : 1),
                                     {loadFloats(sums), loadFloats(sums + kPacket)});
      storeFloats(total.first, sums);
      storeFloats(total.second, sums + kPacket);
    }
  };
  const bool isDoubleLayer = mesh.soup.isDoubleLayer();
  TwoFloats nearest = both(0);
  const std::vector<uint32_t>&own = sources.own.nodes, &grafted = sources.grafted.nodes;
  for (size_t i = 0; i < own.size() + grafted.size(); ++i) {
    const TriangleTree& tree = i < own.size() ? mesh.tree : mesh.graft->tree;
    const uint32_t root = i < own.size() ? own[i] : grafted[i - own.size()];
    for (size_t index = root; index < tree.nodes[root].next;) {
      const TriangleTree::Node& node = tree.nodes[index];
      const float* summary = &tree.summaries[tree.slotOf(index) * width];
      const Vec3f a = floats(node.center) - packets[0].high,
                  b = floats(node.center) - packets[1].high;
      TwoFloats squared = {dot(a, a), dot(b, b)};
      const Floats least = floats(kRoughDistanceSquared * node.radius * node.radius);
      if (!allAtLeast(squared, {least, least})) {
        if (node.next != ++index && node.end - node.begin > kMostRoughTriangles) {
          prefetchSecondChild(tree, index - 1, width);
          continue;
        }
        const Floats usual = floats(isDoubleLayer ? 2 : 2 / node.radius);
        const TwoFloats weight = {hn::IfThenElseZero(squared.first < least, usual),
                                  hn::IfThenElseZero(squared.second < least, usual)};
        add(summary, weight, near);
        nearest = {hn::Max(nearest.first, weight.first), hn::Max(nearest.second, weight.second)};
        squared = {hn::Max(squared.first, least), hn::Max(squared.second, least)};
      }
      const Vec3f area = floats(node.areaVector);
      const TwoFloats power =
          squared * (HWY_UNLIKELY(isDoubleLayer)
                         ? TwoFloats{hn::Sqrt(squared.first), hn::Sqrt(squared.second)}
                         : squared);
      add(summary, {dot(a, area) / power.first, dot(b, area) / power.second}, far);
      index = node.next;
    }
  }
  for (size_t lane = 0; lane < 2 * kPacket; lane += kPacket) {
    const Floats weight = loadFloats(far + lane), sign = hn::CopySign(floats(1), weight);
    const Floats inverse =
        floats(1) / hn::Max(hn::Abs(weight) + loadFloats(near + lane), floats(1e-30F));
    const Floats size = hn::Max(hn::Abs(weight), lane == 0 ? nearest.first : nearest.second);
    addWidened(isDoubleLayer ? floats(float(kWholeSolidAngle)) : size, out[0] + first + lane);
    for (size_t c = 1, at = lane + 2 * kPacket; c < width; ++c, at += 2 * kPacket) {
      const Floats guess = hn::MulAdd(loadFloats(far + at), sign, loadFloats(near + at)) * inverse;
      addWidened(hn::Min(hn::Max(guess, floats(-0.5F)), floats(0.5F)), out[c] + first + lane);
    }
  }
}

struct Lists : Walk {
  IndexList left;  ///< The near triangles that no stage has summed yet.
  std::vector<uint32_t> detailed;
  std::vector<float> shortSums, aims;
};

/// `Width` is the number of channels plus one, or 0 if that is known only at run time.
template <size_t Width>
class PacketWalker {
 public:
  PacketWalker(const MeshTree& mesh, const SourceList& sources, const Columns& points,
               const Columns& aims, Columns& sums, Lists& lists)
      : mesh_(mesh),
        sources_(sources),
        points_(points),
        aims_(aims),
        sums_(sums),
        errors_(points.points(), 2),
        lists_(lists) {
    lists.shortSums.assign(2 * width() * kPacket, 0);
    lists.aims.resize(lists.shortSums.size());
  }

  Columns run(float doubt) && {
    float* own = lists_.aims.data();
    for (size_t first = 0; first < points_.points(); first += 2 * kPacket) {
      const Packet packets[2] = {{mesh_.soup, points_, first},
                                 {mesh_.soup, points_, first + kPacket}};
      for (size_t i = 0; i < 2 * width(); ++i)
        storeFloats(loadRounded(aims_[i / 2] + first + i % 2 * kPacket), own + i * kPacket);
      const PacketAim aims[2] = {{loadFloats(own), floats(doubt), own},
                                 {loadFloats(own + kPacket), floats(doubt), own + kPacket}};
      walk(packets, aims);
      prefetchLeaves();
      addNodes(packets, aims, first);
      addNear(packets[0], aims[0], first);
      if (first + kPacket < points_.points()) addNear(packets[1], aims[1], first + kPacket);
    }
    return std::move(errors_);
  }

 private:
  /// Speed only. The walk does not read the data, and takes them to differ so much from the values.
  static constexpr float kUsualDifference = 0.3F;

  size_t width() const { return Width > 0 ? Width : sums_.columns(); }

  HWY_NOINLINE void walk(const Packet (&packets)[2], const PacketAim (&aims)[2]) {
    const Floats difference = aims[0].doubt + floats(kUsualDifference);
    const NodeThreshold<FloatTag> first(aims[0].threshold / difference),
        second(aims[1].threshold / difference);
    lists_.run(mesh_.tree, sources_.nodes, [&](const TriangleTree::Node& node) HWY_ATTR {
      const Vec3f a = floats(node.center) - packets[0].high,
                  b = floats(node.center) - packets[1].high;
      return allAtLeast({dot(a, a), dot(b, b)},
                        {first.leastSquared(node), second.leastSquared(node)});
    });
  }

  /// A large mesh is far beyond the caches, so the leaves are fetched while the nodes are summed.
  void prefetchLeaves() const {
    const TriangleTree& tree = mesh_.tree;
    for (const uint32_t index : lists_.far.all())
      prefetch(&tree.summaries[tree.slotOf(index) * width()], 1);
    for (const uint32_t index : lists_.leaves.all()) {
      prefetchLeaf(tree, tree.nodes[index].begin / kLeafSize, width() - 1);
      prefetch(&tree.summaries[tree.slotOf(index) * width()], 1);
    }
  }

  void addErrors(const TwoFloats& errors, size_t first) {
    addWidened(errors.first, errors_[0] + first);
    addWidened(errors.second, errors_[1] + first);
  }

  /// Moves the short sums of the first or the second packet to those of the points from `first` on.
  HWY_INLINE void flush(size_t packet, size_t first) {
    for (size_t c = 0; c < width(); ++c) {
      float* sum = &lists_.shortSums[(2 * c + packet) * kPacket];
      addWidened(loadFloats(sum), sums_[c] + first);
      storeFloats(floats(0), sum);
    }
  }

  HWY_NOINLINE void addNodes(const Packet (&packets)[2], const PacketAim (&aims)[2], size_t first) {
    NodeSums<Width> nodes(mesh_.tree, packets, aims, width(), lists_.shortSums.data());
    for (std::span<const uint32_t> rest = lists_.far.all(); !rest.empty();) {
      const std::span<const uint32_t> some = rest.first(std::min(rest.size(), kMostInSum));
      nodes.add(some);
      flush(0, first);
      flush(1, first + kPacket);
      rest = rest.subspan(some.size());
    }
    addErrors(nodes.errors(0), first);
    addErrors(nodes.errors(1), first + kPacket);
  }

  void addNear(const Packet& packet, const PacketAim& aim, size_t first) {
    listTriangles();
    if (mesh_.detail != nullptr) addDetailed(first);
    if (mesh_.soup.isDoubleLayer())
      return addPlain<SurfaceKernel::kDoubleLayer>(packet, aim, first);
    addPlain<SurfaceKernel::kMeanValue>(packet, aim, first);
  }

  template <SurfaceKernel Kernel>
  void addPlain(const Packet& packet, const PacketAim& aim, size_t first) {
    using View = TriangleView<SameRows, Kernel>;
    if (lists_.left.size > 0) addByQuadrature<View>(packet, aim, first);
    if (lists_.left.size > 0) addByClosedForm<View>(packet, aim, first);
    if (lists_.left.size > 0) addExactly<Kernel>(first);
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
    for (size_t i = first; i < std::min(first + kPacket, points_.points()); ++i) {
      mesh_.detail->addTriangles(lists_.detailed, {points_[0][i], points_[1][i], points_[2][i]},
                                 aims_[0][i], sums_[0] + i, sums_.stride());
    }
  }

  /// Reads one triangle into all lanes.
  struct SameRows {
    HWY_INLINE Floats operator()(int row) const { return floats(first[row * kLeafSize]); }

    const float* first;
  };

  /// `weigh(view, allowed, weights, error)` says whether the weights will do. The triangles for
  /// which they do not stay listed.
  template <class View, class Weigh>
  HWY_INLINE void addTrianglesBy(const Packet& packet, const PacketAim& aim, size_t first,
                                 const Weigh& weigh) {
    const TriangleTree& tree = mesh_.tree;
    const size_t channels = width() - 1;
    float* shortSums = lists_.shortSums.data();
    uint32_t* left = lists_.left.cells.data();
    const Floats threshold = aim.threshold * floats(kThresholdsInTriangle);
    TriangleErrors weightErrors(threshold), valueErrors(threshold);
    size_t leaf = SIZE_MAX;
    Vec3f toLeaf = packet.high;
    Floats difference = threshold, allowed = threshold, sizes = floats(0);
    for (std::span<const uint32_t> rest = lists_.left.all(); !rest.empty();) {
      const std::span<const uint32_t> some = rest.first(std::min(rest.size(), kMostInSum));
      for (const uint32_t t : some) {
        const SameRows rows = {&tree.leaves[t / kLeafSize].rows[0][t % kLeafSize]};
        if (t / kLeafSize != leaf) {
          leaf = t / kLeafSize;
          toLeaf = vectorAt(rows, NearTriangles::kLeafCenter) - packet.high - packet.low;
          difference =
              aim.differenceFrom(&tree.summaries[tree.slotOfLeaf(leaf) * width()], width());
          allowed = threshold / (difference + aim.doubt);
        }
        const View view(rows, toLeaf);
        Floats w[3], error;
        if (!weigh(view, allowed, w, error)) {
          *left++ = t;
          continue;
        }
        weightErrors.add(error, view.nearness());
        valueErrors.add(error * difference, view.nearness());
        const Floats weight = w[0] + w[1] + w[2];
        sizes = sizes + hn::Abs(weight);
        float* sum = shortSums;
        storeFloats(weight + loadFloats(sum), sum);
        for (size_t c = 0; c < channels; ++c) {
          const Vec3f value =
              vectorAt(SameRows{&tree.cornerValues[3 * (leaf * channels + c)][t % kLeafSize]}, 0);
          sum += 2 * kPacket;
          const Floats last = hn::MulAdd(w[2], value.z, loadFloats(sum));
          storeFloats(hn::MulAdd(w[0], value.x, hn::MulAdd(w[1], value.y, last)), sum);
        }
      }
      flush(0, first);
      rest = rest.subspan(some.size());
    }
    lists_.left.endAt(left);
    addErrors({weightErrors.total(),
               hn::MulAdd(sizes, floats(kGuards.nodeRounding), valueErrors.total())},
              first);
  }

  template <class View>
  HWY_NOINLINE void addByQuadrature(const Packet& packet, const PacketAim& aim, size_t first) {
    addTrianglesBy<View>(packet, aim, first,
                         [](const View& view, Floats allowed, Floats(&weights)[3], Floats& error)
                             HWY_ATTR {
                               error = view.quadratureError();
                               if (!allAtLeast(allowed, error)) return false;
                               view.byQuadrature(weights);
                               return true;
                             });
  }

  template <class View>
  HWY_NOINLINE void addByClosedForm(const Packet& packet, const PacketAim& aim, size_t first) {
    addTrianglesBy<View>(packet, aim, first,
                         [](const View& view, Floats allowed, Floats(&weights)[3], Floats& error)
                             HWY_ATTR {
                               error = view.byClosedFormOrQuadrature(allowed, weights);
                               return allAtLeast(allowed, error);
                             });
  }

  template <SurfaceKernel Kernel>
  HWY_NOINLINE void addExactly(size_t first) {
    for (size_t i = first; i < std::min(first + kPacket, points_.points()); i += kLanes) {
      const PointVector points = scaledPoints(
          mesh_.soup, {load(points_[0] + i), load(points_[1] + i), load(points_[2] + i)});
      for (const uint32_t t : lists_.left.all())
        addTriangles<Kernel>(mesh_.soup, mesh_.values, t, t + 1, points, sums_[0] + i,
                             sums_.stride());
    }
  }

  const MeshTree& mesh_;
  const SourceList& sources_;
  const Columns &points_, &aims_;
  Columns& sums_;
  Columns errors_;
  Lists& lists_;
};

}  // namespace

Columns addSourcesKernel(const MeshTree& mesh, const SourceList& sources, const Columns& points,
                         const Columns& aims, float doubt, Columns& sums) {
  thread_local Lists lists;
  if (sums.columns() == 4)
    return PacketWalker<4>(mesh, sources, points, aims, sums, lists).run(doubt);
  if (sums.columns() == 2)
    return PacketWalker<2>(mesh, sources, points, aims, sums, lists).run(doubt);
  return PacketWalker<0>(mesh, sources, points, aims, sums, lists).run(doubt);
}

Columns estimateSumsKernel(const MeshTree& mesh, const Sources& sources, const Columns& points,
                           const Columns& rest) {
  Columns out(points.points(), rest.columns());
  const auto estimate = rest.columns() == 4 ? estimateForPackets<4> : estimateForPackets<0>;
  for (size_t first = 0; first < points.points(); first += 2 * kPacket)
    estimate(mesh, sources, points, rest, first, out);
  return out;
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(addSourcesKernel);
HWY_EXPORT(estimateSumsKernel);

Columns addSources(const MeshTree& mesh, const Sources& sources, const Columns& points,
                   const Columns& aims, float doubt, Columns& sums) {
  const auto add = [&](const MeshTree& tree, const SourceList& list) {
    return HWY_DYNAMIC_DISPATCH(addSourcesKernel)(tree, list, points, aims, doubt, sums);
  };
  if (sources.grafted.empty()) return add(mesh, sources.own);
  Columns errors = add(*mesh.graft, sources.grafted);
  if (sources.own.empty()) return errors;
  const Columns more = add(mesh, sources.own);
  for (size_t cell = 0; cell < 2 * errors.stride(); ++cell) errors[0][cell] += more[0][cell];
  return errors;
}

Columns estimateSums(const MeshTree& mesh, const Sources& sources, const Columns& points,
                     const Columns& rest) {
  return HWY_DYNAMIC_DISPATCH(estimateSumsKernel)(mesh, sources, points, rest);
}

}  // namespace cevian
#endif
