#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "interp/geometry/repair/steps.h"

namespace cevian {
namespace {

/// Barequet and Sharir 1995. Its time grows with the cube of the corners.
std::vector<IndexTriangle> leastAreaTriangles(std::span<const Vec3> loop) {
  const auto count = uint32_t(loop.size());
  std::vector<double> costs(loop.size() * count);
  std::vector<uint32_t> apexes(costs.size());
  for (uint32_t span = 2; span < count; ++span) {
    for (uint32_t i = 0, j = span; j < count; ++i, ++j) {
      const Vec3 chord = loop[j] - loop[i];
      double least = HUGE_VAL;
      apexes[i * count + j] = i + 1;
      for (uint32_t k = i + 1; k < j; ++k) {
        const double cost =
            costs[i * count + k] + costs[k * count + j] + length(cross(loop[k] - loop[i], chord));
        if (cost >= least) continue;
        least = cost;
        apexes[i * count + j] = k;
      }
      // In a plane all ways have the same area, and short chords make the better triangles.
      costs[i * count + j] = least + 0.01 * dot(chord, chord);
    }
  }
  std::vector<IndexTriangle> triangles = {{0, apexes[count - 1], count - 1}};
  for (size_t t = 0; t < triangles.size(); ++t) {
    for (int side = 0; side < 2; ++side) {
      const uint32_t i = triangles[t][side], j = triangles[t][side + 1];
      if (j - i > 1) triangles.push_back({i, apexes[i * count + j], j});
    }
  }
  return triangles;
}

}  // namespace

std::vector<std::vector<RimEdge>> rimLoops(std::vector<RimEdge> edges) {
  const auto startOf = [](const RimEdge& edge) { return std::pair(edge.shell, edge.from); };
  std::ranges::stable_sort(edges, {}, startOf);
  std::vector<uint32_t> taken(edges.size());  // At the first edge from each vertex.
  std::vector<std::vector<RimEdge>> loops;
  std::vector<RimEdge> path;
  std::unordered_map<uint32_t, size_t> placeOnPath;
  for (const RimEdge& start : edges) {
    for (uint32_t vertex = start.from;;) {
      const std::pair key(start.shell, vertex);
      const size_t first = std::ranges::lower_bound(edges, key, {}, startOf) - edges.begin();
      const size_t next = first + taken[first];
      if (next == edges.size() || startOf(edges[next]) != key) break;
      ++taken[first];
      placeOnPath[vertex] = path.size();
      vertex = path.emplace_back(edges[next]).to;
      const auto closed = placeOnPath.find(vertex);
      if (closed == placeOnPath.end()) continue;
      const std::vector<RimEdge>& loop =
          loops.emplace_back(path.begin() + long(closed->second), path.end());
      path.resize(closed->second);
      for (const RimEdge& edge : loop) placeOnPath.erase(edge.from);
    }
  }
  return loops;
}

std::vector<IndexTriangle> capTriangles(std::span<const Vec3> loop) {
  constexpr size_t kMostForLeastArea = 200, kMostAsAFace = 5000;
  if (loop.size() < 3) return {};
  if (loop.size() <= kMostForLeastArea) return leastAreaTriangles(loop);
  std::vector<uint32_t> corners(loop.size());
  std::iota(corners.begin(), corners.end(), 0);
  if (loop.size() <= kMostAsAFace) {
    const PolygonFaces face(loop, std::array{uint32_t(loop.size())}, corners);
    const auto facesAway = [&](const IndexTriangle& t) {
      return dot(scaledNormal(cornersAt(loop, t)), face.normal(0)) < 0;
    };
    if (std::ranges::none_of(face.triangles(), facesAway)) return face.triangles();
  }
  // Cuts off every other corner.
  std::vector<Vec3> rest;
  for (size_t i = 0; i < loop.size(); i += 2) rest.push_back(loop[i]);
  std::vector<IndexTriangle> triangles = capTriangles(rest);
  for (IndexTriangle& t : triangles) t = {2 * t[0], 2 * t[1], 2 * t[2]};
  for (uint32_t i = 1; i < loop.size(); i += 2)
    triangles.push_back({i - 1, i, uint32_t((i + 1) % loop.size())});
  return triangles;
}

}  // namespace cevian
