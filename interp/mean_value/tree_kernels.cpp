// A packet of points walks the tree together. Leaves that are too near are summed exactly.

#include "interp/mean_value/tree_kernels.h"

#include <algorithm>
#include <vector>

#include "interp/mean_value/expansion.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/mean_value/tree_kernels.cpp"
#include <hwy/foreach_target.h>

#include "interp/mean_value/triangle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

constexpr size_t kPacket = kFloatLanes;

HWY_INLINE bool allAtLeast(Floats a, Floats b) {
  return hn::AllTrue(FloatTag(), a >= b);
}

/// A polynomial of `Degree` in the last `Variables` of u, from coefficients in Horner's order.
template <int Variables, int Degree, int Step = 0>
HWY_INLINE Floats horner(const float*& coefficient, const Floats (&u)[3], Floats sum) {
  if constexpr (Variables == 0) {
    return floats(*coefficient++);
  } else {
    const Floats inner = horner<Variables - 1, Step>(coefficient, u, sum);
    const Floats total = Step == 0 ? inner : hn::MulAdd(sum, u[3 - Variables], inner);
    if constexpr (Step == Degree) {
      return total;
    } else {
      return horner<Variables, Degree, Step + 1>(coefficient, u, total);
    }
  }
}

/// A vector of points, as two floats each, so that their distance to a small node keeps its digits.
struct Packet {
  Packet(const TriangleSoup& soup, const Table& points, size_t start)
      : first(start), count(std::min(kPacket, points.rows() - start)) {
    for (int axis = 0; axis < 3; ++axis) {
      float highs[kPacket], lows[kPacket];
      for (size_t lane = 0; lane < kPacket; ++lane) {
        const double x = points(rowOf(lane), axis) * soup.scale - soup.center[axis];
        highs[lane] = static_cast<float>(x);
        lows[lane] = static_cast<float>(x - highs[lane]);
      }
      high[axis] = loadFloats(highs);
      low[axis] = loadFloats(lows);
    }
  }

  /// Spare lanes repeat the last point.
  size_t rowOf(size_t lane) const { return first + std::min(lane, count - 1); }
  Floats gather(std::span<const double> byRow) const {
    float lanes[kPacket];
    for (size_t lane = 0; lane < kPacket; ++lane)
      lanes[lane] = static_cast<float>(byRow[rowOf(lane)]);
    return loadFloats(lanes);
  }
  void scatter(Floats value, std::span<double> byRow) const {
    float lanes[kPacket];
    storeFloats(value, lanes);
    std::copy_n(lanes, count, &byRow[first]);
  }

  Floats high[3], low[3];
  size_t first, count;
};

/// From the leading term of large nodes.
Floats roughWeightSum(const MeshTree& mesh, const Sources& sources, const Packet& packet,
                      Floats sum) {
  Floats nearby = floats(0);
  for (const uint32_t root : sources.nodes) {
    for (size_t index = root; index < mesh.tree.nodes[root].next;) {
      const TriangleTree::Node& node = mesh.tree.nodes[index];
      Floats squared = floats(0), flux = floats(0);
      for (int axis = 0; axis < 3; ++axis) {
        const Floats d = floats(node.center[axis]) - packet.high[axis];
        squared = hn::MulAdd(d, d, squared);
        flux = hn::MulAdd(d, floats(node.areaVector[axis]), flux);
      }
      const Floats least = floats(2 * node.radius * node.radius);
      if (!allAtLeast(squared, least)) {
        if (node.next != ++index) continue;
        nearby = hn::Max(nearby, hn::IfThenElseZero(squared < least, floats(2 / node.radius)));
        squared = hn::Max(squared, least);
      }
      sum = sum + flux / (squared * squared);
      index = node.next;
    }
  }
  return hn::Max(hn::Abs(sum), nearby);
}

class PacketWalker {
 public:
  explicit PacketWalker(const MeshTree& mesh)
      : mesh_(mesh),
        width_(mesh.values.columns() + 1),
        sums_(width_ * kPacket),
        farSums_(width_ * kPacket) {}

  void sum(const Sources& sources, const Table& points, size_t first,
           std::span<const double> thresholds, SourceSums& out) {
    const Packet packet(mesh_.soup, points, first);
    vectorsUsed_ = (packet.count + kLanes - 1) / kLanes;
    for (size_t v = 0; v < vectorsUsed_; ++v) {
      vectors_[v] =
          loadPoints(mesh_.soup, points.row(first + v * kLanes).data(), packet.count - v * kLanes);
    }
    std::ranges::fill(sums_, 0.0);
    packet.scatter(walk(sources, packet, packet.gather(thresholds)), out.errors);
    for (const uint32_t triangle : sources.triangles) addExactly(triangle, triangle + 1);
    for (size_t lane = 0; lane < packet.count; ++lane) {
      for (size_t c = 0; c < width_; ++c) out.rows(first + lane, c) = sums_[c * kPacket + lane];
    }
    if (detailed_.empty()) return;
    mesh_.detail->addTriangles(detailed_, points.cells().subspan(3 * first, 3 * packet.count),
                               thresholds.subspan(first, packet.count),
                               out.rows.cells().subspan(first * width_, packet.count * width_));
    detailed_.clear();
  }

 private:
  /// Returns the errors.
  Floats walk(const Sources& sources, const Packet& packet, Floats thresholds) {
    static_assert(kDegree == 5);
    // kNodeErrorFactor (reach / r)^8 <= threshold where r² >= reach² × stretch.
    const Floats stretch = hn::Sqrt(hn::Sqrt(floats(kNodeErrorFactor) / thresholds));
    Floats bounds = floats(0), magnitudes = floats(0);
    size_t farNodes = 0;
    for (const uint32_t root : sources.nodes) {
      for (size_t index = root; index < mesh_.tree.nodes[root].next;) {
        const TriangleTree::Node& node = mesh_.tree.nodes[index];
        Floats d[3];
        for (int axis = 0; axis < 3; ++axis) {
          d[axis] = floats(node.center[axis]) - packet.high[axis] - packet.low[axis];
        }
        const Floats squared = hn::MulAdd(d[0], d[0], hn::MulAdd(d[1], d[1], d[2] * d[2]));
        const Floats reach = floats(node.reachSquared);
        const Floats least = floats(kLeastNodeDistanceSquared * node.radius * node.radius);
        if (!allAtLeast(squared, hn::Max(reach * stretch, least))) {
          if (node.next == ++index) addExactly(node.begin, node.end);
          continue;
        }
        const Floats inverse = floats(1) / squared, scale = inverse * floats(node.radius);
        const Floats u[3] = {d[0] * scale, d[1] * scale, d[2] * scale};
        const float* coefficient = &mesh_.tree.polynomials[index * width_ * kTerms];
        for (size_t c = 0; c < width_; ++c) {
          float* sum = &farSums_[c * kPacket];
          const Floats value = horner<3, kDegree>(coefficient, u, inverse);
          storeFloats(hn::MulAdd(value, inverse, loadFloats(sum)), sum);
          if (c == 0) magnitudes = hn::MulAdd(hn::Abs(value), inverse, magnitudes);
        }
        const Floats ratio = reach * inverse, ratioSquared = ratio * ratio;
        bounds = hn::MulAdd(ratioSquared, ratioSquared, bounds);
        if (++farNodes % 32 == 0) flushFarSums();
        index = node.next;
      }
    }
    flushFarSums();
    return hn::MulAdd(bounds, floats(kNodeErrorFactor), magnitudes * floats(0x1p-22F));
  }

  HWY_NOINLINE void addExactly(size_t begin, size_t end) {
    if (mesh_.detail == nullptr) return addLinear(begin, end);
    for (size_t t = begin; t < end; ++t) {
      mesh_.detail->covers(t) ? detailed_.push_back(t) : addLinear(t, t + 1);
    }
  }

  void addLinear(size_t begin, size_t end) {
    for (size_t v = 0; v < vectorsUsed_; ++v) {
      addTriangles(mesh_.soup, mesh_.values, begin, end, vectors_[v], &sums_[v * kLanes], kPacket);
    }
  }

  /// Long sums in single precision would gather too much rounding.
  void flushFarSums() {
    for (size_t i = 0; i < sums_.size(); ++i) {
      sums_[i] += farSums_[i];
      farSums_[i] = 0;
    }
  }

  PointVector vectors_[kPacket / kLanes];
  const MeshTree& mesh_;
  size_t width_, vectorsUsed_ = 0;
  std::vector<double> sums_;
  std::vector<float> farSums_;
  std::vector<uint32_t> detailed_;
};

}  // namespace

SourceSums sumSourcesKernel(const MeshTree& mesh, const Sources& sources, const Table& points,
                            std::span<const double> thresholds) {
  SourceSums sums = {Table(points.rows(), mesh.values.columns() + 1),
                     std::vector<double>(points.rows())};
  if (sources.empty()) return sums;
  PacketWalker walker(mesh);
  for (size_t first = 0; first < points.rows(); first += kPacket)
    walker.sum(sources, points, first, thresholds, sums);
  return sums;
}

void estimateWeightSumsKernel(const MeshTree& mesh, const Sources& sources, const Table& points,
                              std::span<double> sums) {
  for (size_t first = 0; first < points.rows(); first += kPacket) {
    const Packet packet(mesh.soup, points, first);
    packet.scatter(roughWeightSum(mesh, sources, packet, packet.gather(sums)), sums);
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(sumSourcesKernel);
HWY_EXPORT(estimateWeightSumsKernel);

SourceSums sumSources(const MeshTree& mesh, const Sources& sources, const Table& points,
                      std::span<const double> thresholds) {
  return HWY_DYNAMIC_DISPATCH(sumSourcesKernel)(mesh, sources, points, thresholds);
}

void estimateWeightSums(const MeshTree& mesh, const Sources& sources, const Table& points,
                        std::span<double> sums) {
  HWY_DYNAMIC_DISPATCH(estimateWeightSumsKernel)(mesh, sources, points, sums);
}

}  // namespace cevian
#endif
