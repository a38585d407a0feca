#include <numbers>
#include <numeric>
#include "interp/applications/flatten/disc.h"
#include "interp/math/bucket_sort.h"

namespace cevian {
namespace {

/// A node's neighbours in turn. Angle k is between spokes k and k + 1.
struct Ring {
  std::vector<uint32_t> neighbours;
  std::vector<double> lengths, angles;

  size_t size() const { return neighbours.size(); }
  size_t after(size_t k) const { return (k + 1) % size(); }

  /// Triangles without area are given a little, which keeps the weights finite and positive.
  void measure(Vec3 center, std::span<const Vec3> nodes) {
    constexpr double kLeast = 1e-9;
    lengths.resize(size());
    angles.resize(size());
    for (size_t k = 0; k < size(); ++k) {
      const Vec3 a = nodes[neighbours[k]] - center, b = nodes[neighbours[after(k)]] - center;
      lengths[k] = length(a);
      angles[k] =
          std::clamp(std::atan2(length(cross(a, b)), dot(a, b)), kLeast, std::numbers::pi - kLeast);
    }
    const double longest = std::ranges::max(lengths);
    for (double& spoke : lengths) spoke = longest > 0 ? std::max(spoke / longest, kLeast) : 1;
  }
};

/// Floater 2003, equation 2.1.
void addMeanValue(const Ring& ring, std::span<double> weights) {
  for (size_t k = 0; k < ring.size(); ++k) {
    const double tangent = std::tan(ring.angles[k] / 2);
    for (const size_t spoke : {k, ring.after(k)}) weights[spoke] += tangent / ring.lengths[spoke];
  }
}

/// The cotangents of the angles opposite each spoke.
void addDiscreteHarmonic(const Ring& ring, std::span<double> weights) {
  for (size_t k = 0; k < ring.size(); ++k) {
    const double ratio = ring.lengths[ring.after(k)] / ring.lengths[k];
    const double sine = std::sin(ring.angles[k]), cosine = std::cos(ring.angles[k]);
    weights[k] += (ratio - cosine) / sine;
    weights[ring.after(k)] += (1 / ratio - cosine) / sine;
  }
}

/// Floater 1997: the ring is laid flat with its angles in proportion. Each neighbour and the edge
/// across from it make a triangle around the node, whose barycentric coordinates are averaged.
void addShapePreserving(const Ring& ring, std::span<double> weights) {
  std::vector<double> turns(ring.size() + 1);
  std::partial_sum(ring.angles.begin(), ring.angles.end(), turns.begin() + 1);
  const double whole = turns.back();
  const auto flat = [&](size_t k) {
    const double angle = 2 * std::numbers::pi * turns[k] / whole;
    return Vec2{std::cos(angle), std::sin(angle)} * ring.lengths[k];
  };
  for (size_t k = 0; k < ring.size(); ++k) {
    const size_t across =
        std::ranges::upper_bound(turns, std::fmod(turns[k] + whole / 2, whole)) - turns.begin() - 1;
    const size_t corners[] = {k, across, ring.after(across)};
    double areas[3];
    for (int i = 0; i < 3; ++i)
      areas[i] = std::max(cross(flat(corners[(i + 1) % 3]), flat(corners[(i + 2) % 3])), 1e-30);
    for (int i = 0; i < 3; ++i) weights[corners[i]] += areas[i] / (areas[0] + areas[1] + areas[2]);
  }
}

void weighRing(const Ring& ring, RingWeights kind, std::vector<double>& weights) {
  weights.assign(ring.size(), kind == RingWeights::kUniform ? 1 : 0);
  if (kind == RingWeights::kMeanValue) addMeanValue(ring, weights);
  if (kind == RingWeights::kShapePreserving) addShapePreserving(ring, weights);
  if (kind == RingWeights::kDiscreteHarmonic) addDiscreteHarmonic(ring, weights);
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight = sum > 0 ? weight / sum : 1 / double(ring.size());
}

}  // namespace

std::vector<NeighbourShare> combineNeighbours(const Disc& disc, std::span<const Vec3> nodes,
                                              RingWeights kind) {
  std::vector<bool> isHeld(nodes.size());
  for (const uint32_t node : disc.border) isHeld[node] = true;
  for (const Disc::Loop& hole : disc.holes) {
    for (const uint32_t node : hole) isHeld[node] = true;
  }
  // Each triangle is listed three times, starting once at each of its corners.
  std::vector<IndexTriangle> wedges;
  for (const IndexTriangle& t : disc.triangles) {
    for (int i = 0; i < 3; ++i) {
      if (!isHeld[t[i]]) wedges.push_back({t[i], t[(i + 1) % 3], t[(i + 2) % 3]});
    }
  }
  bucketSort(
      wedges, nodes.size(), [](const IndexTriangle& t) { return t[0]; }, std::identity());

  std::vector<NeighbourShare> shares;
  shares.reserve(wedges.size());
  Ring ring;
  std::vector<double> weights;
  for (auto begin = wedges.begin(), end = begin; begin != wedges.end(); begin = end) {
    const uint32_t node = (*begin)[0];
    while (end != wedges.end() && (*end)[0] == node) ++end;
    ring.neighbours.assign(end - begin, (*begin)[1]);
    for (size_t k = 1; k < ring.size(); ++k)
      ring.neighbours[k] =
          (*std::lower_bound(begin, end, IndexTriangle{node, ring.neighbours[k - 1], 0}))[2];
    ring.measure(nodes[node], nodes);
    weighRing(ring, kind, weights);
    for (size_t k = 0; k < ring.size(); ++k)
      shares.push_back({node, ring.neighbours[k], weights[k]});
  }
  return shares;
}

}  // namespace cevian
