#include "interp/applications/flatten/flatten.h"

#include "interp/geometry/polygon.h"

namespace cevian {
namespace {

Distortion summarize(std::vector<double> factors) {
  if (factors.empty()) return {};
  std::ranges::nth_element(factors, factors.begin() + std::ssize(factors) / 2);
  return {factors[factors.size() / 2], std::ranges::max(factors)};
}

void judge(const Disc& disc, const std::vector<Vec2>& places, Flattening& result) {
  Polygon outline(disc.border.size());
  std::ranges::transform(disc.border, outline.begin(), [&](uint32_t node) { return places[node]; });
  const double winding = signedArea(outline) < 0 ? -1 : 1;
  std::vector<double> stretches, growths;
  double areaBefore = 0, areaAfter = 0;
  for (size_t t = 0; t < disc.sources.size(); ++t) {
    const auto [i, j, k] = disc.triangles[t];
    const Vec3 a = disc.nodes[j] - disc.nodes[i], b = disc.nodes[k] - disc.nodes[i];
    const Vec2 p = places[j] - places[i], q = places[k] - places[i];
    const double before = length(cross(a, b)), after = winding * cross(p, q);
    if (before == 0) continue;
    result.flipped += after < 0 ? 1 : 0;
    result.collapsed += after == 0 ? 1 : 0;
    if (after == 0) continue;
    // Half of s + 1/s, where s is the ratio of the map's singular values.
    const double energy =
        (dot(p, p) * dot(b, b) - 2 * dot(p, q) * dot(a, b) + dot(q, q) * dot(a, a)) /
        (2 * before * std::abs(after));
    stretches.push_back(energy + std::sqrt(std::max(0.0, energy * energy - 1)));
    growths.push_back(std::abs(after) / before);
    areaBefore += before;
    areaAfter += std::abs(after);
  }
  for (double& growth : growths) {
    growth *= areaBefore / areaAfter;
    growth = std::max(growth, 1 / growth);
  }
  result.angle = summarize(std::move(stretches));
  result.area = summarize(std::move(growths));
}

void numberByVertex(const Disc& disc, const std::vector<Vec2>& places,
                    std::span<const IndexTriangle> triangles, Flattening& result) {
  result.uvs.resize(disc.vertexNodes.size());
  std::ranges::transform(disc.vertexNodes, result.uvs.begin(), [&](uint32_t node) {
    return node == Disc::kUnused ? Vec2{} : places[node];
  });
  result.cornerUvs.assign(triangles.begin(), triangles.end());
  for (size_t t = 0; t < triangles.size(); ++t) {
    for (int i = 0; i < 3; ++i) {
      const uint32_t node = disc.cornerNodes[t][i];
      if (node == disc.vertexNodes[triangles[t][i]]) continue;
      result.cornerUvs[t][i] = result.uvs.size();
      result.uvs.push_back(places[node]);
    }
  }
}

}  // namespace

Flattening flatten(std::span<const Vec3> positions, std::span<const IndexTriangle> triangles,
                   RingWeights weights, Border border) {
  Disc disc(positions, triangles, Disc::EmptyEdges::kCollapse);
  Flattening result;
  std::vector<Vec2> places(disc.nodes.size());
  if (border == Border::kOwn) {
    std::ranges::transform(disc.nodes, places.begin(),
                           [plane = planeOfBorder(disc)](Vec3 p) { return plane.project(p); });
  } else {
    result.bridgedHoles = disc.holes.size();
    disc.bridgeHoles();
    places = border == Border::kCircle ? placeOnCircle(disc) : placeOnSquare(disc);
  }
  solveCombination(combineNeighbours(disc, disc.nodes, weights), places);
  judge(disc, places, result);
  numberByVertex(disc, places, triangles, result);
  if (result.flipped + result.collapsed == 0) return result;
  result.warning = std::to_string(result.flipped) + " triangles are flipped and " +
                   std::to_string(result.collapsed) + " have lost their area; " +
                   (weights == RingWeights::kMeanValue && border == Border::kCircle
                        ? "a long limb shrinks below the precision of numbers, so cut it open"
                        : "mean_value on a circle avoids that");
  return result;
}

}  // namespace cevian
