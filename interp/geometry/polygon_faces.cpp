#include "interp/geometry/polygon_faces.h"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <stdexcept>
#include <tuple>

#include "interp/geometry/polygon.h"
#include "interp/math/batch.h"
#include "interp/math/box.h"

namespace cevian {
namespace {

/// Newell's normal, which is defined for bent faces too.
Vec3 faceNormal(std::span<const Vec3> corners) {
  Vec3 sum;
  for (size_t i = 2; i < corners.size(); ++i) {
    sum += cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
  }
  return normalized(sum);
}

/// The corners from the least position on, towards its lesser neighbour.
std::vector<uint32_t> canonicalOrder(std::span<const Vec3> corners) {
  const size_t count = corners.size();
  using Walk = std::pair<size_t, size_t>;  // A start and a step.
  const auto cornerOf = [&](Walk walk, size_t i) { return (walk.first + i * walk.second) % count; };
  const auto isLess = [&](Walk a, Walk b) {
    for (size_t i = 0; i < count; ++i) {
      const Vec3 p = corners[cornerOf(a, i)], q = corners[cornerOf(b, i)];
      if (p != q) return std::tie(p.x, p.y, p.z) < std::tie(q.x, q.y, q.z);
    }
    return false;
  };
  Walk least = {0, 1};
  for (size_t start = 0; start < count; ++start) {
    least = std::min({least, Walk{start, 1}, Walk{start, count - 1}}, isLess);
  }
  std::vector<uint32_t> order(count);
  for (size_t i = 0; i < count; ++i) order[i] = cornerOf(least, i);
  return order;
}

/// The corners on a circle, spaced by the lengths of their edges.
Polygon circularLayout(std::span<const Vec3> corners) {
  std::vector<double> distances = {0};
  for (size_t i = 0; i < corners.size(); ++i) {
    distances.push_back(distances.back() + length(corners[(i + 1) % corners.size()] - corners[i]));
  }
  Polygon layout;
  for (size_t i = 0; i < corners.size(); ++i) {
    const double angle = 2 * std::numbers::pi * distances[i] / std::max(distances.back(), 1e-300);
    layout.push_back({std::cos(angle), std::sin(angle)});
  }
  return layout;
}

/// The face seen along its normal, at unit size; or on a circle if it folds over in that view.
Polygon layOut(std::span<const Vec3> corners, Vec3 normal) {
  if (normal == Vec3{}) return circularLayout(corners);
  const Frame frame = Frame::around(normal);
  const double scale = Box3::around(corners).unitScale();
  Polygon layout;
  for (size_t i = 0; i < corners.size(); ++i) {
    const Vec3 edge = corners[(i + 1) % corners.size()] - corners[i];
    if (length(frame.project(edge)) < 0.01 * length(edge)) return circularLayout(corners);
    layout.push_back(frame.project(corners[i] - corners[0]) * scale);
  }
  return findCrossing({&layout, 1}) ? circularLayout(corners) : layout;
}

/// Hormann 2004, equation 11, for one point: hits lie on different faces, so they share no vectors.
/// The tangent takes whichever of its two forms does not cancel.
void meanValueWeights(std::span<const Vec2> polygon, Vec2 point, std::span<double> weights) {
  const size_t count = polygon.size();
  std::fill_n(weights.begin(), count, 0.0);
  Vec2 from = polygon[count - 1] - point;
  double fromDistance = length(from), sum = 0;
  for (size_t previous = count - 1, i = 0; i < count; previous = i++) {
    const Vec2 to = polygon[i] - point;
    const double toDistance = length(to), product = fromDistance * toDistance;
    const double sine = cross(from, to), cosine = dot(from, to);
    const double tangent = cosine > 0 ? sine / (product + cosine) : (product - cosine) / sine;
    const double share = tangent / product;
    weights[previous] += share * toDistance;
    weights[i] += share * fromDistance;
    sum += share * (fromDistance + toDistance);
    from = to;
    fromDistance = toDistance;
  }
  // The sum is about 2 / distance near an edge, and positive inside. On a doubled edge two such
  // terms cancel, so the single weights are tested too.
  const auto isRegular = [](double weight) { return std::abs(weight) < 0x1p40; };
  if (sum > 0 && std::all_of(weights.begin(), weights.begin() + count, isRegular)) {
    for (size_t i = 0; i < count; ++i) weights[i] /= sum;
    return;
  }
  const EdgePoint nearest = nearestEdgePoint(polygon, point);
  std::fill_n(weights.begin(), count, 0.0);
  weights[nearest.edge] = 1 - nearest.along;
  weights[(nearest.edge + 1) % count] = nearest.along;
}

}  // namespace

PolygonFaces::PolygonFaces(std::span<const Vec3> positions, std::span<const uint32_t> faceSizes,
                           std::span<const uint32_t> cornerVertices)
    : firstCorners_{0},
      cornerVertices_(cornerVertices.begin(), cornerVertices.end()),
      layout_(cornerVertices.size() > 3 * faceSizes.size() ? cornerVertices.size() : 0) {
  if (std::accumulate(faceSizes.begin(), faceSizes.end(), size_t{0}) != cornerVertices.size()) {
    throw std::invalid_argument("the face sizes do not add up to the number of corners");
  }
  if (!std::ranges::all_of(faceSizes,
                           [](uint32_t size) { return size >= 3 && size <= kMostCorners; }))
    throw std::invalid_argument("a face must have from 3 to " + std::to_string(kMostCorners) +
                                " corners");
  const size_t triangleCount = cornerVertices.size() - 2 * faceSizes.size();
  triangles_.resize(triangleCount);
  triangleCorners_.resize(triangleCount);
  triangleFaces_.resize(triangleCount);
  normals_.resize(faceSizes.size());
  std::inclusive_scan(faceSizes.begin(), faceSizes.end(), std::back_inserter(firstCorners_));
  forEachChunk(faceSizes.size(), kFacesInTask, [&](size_t begin, size_t end) {
    std::vector<Vec3> corners;
    for (size_t face = begin; face < end; ++face) {
      corners.clear();
      for (const uint32_t vertex : verticesOf(face)) {
        if (vertex >= positions.size() || !isFinite(positions[vertex]))
          throw std::invalid_argument("a face's vertex is out of range or not finite");
        corners.push_back(positions[vertex]);
      }
      setFace(face, corners);
    }
  });
}

void PolygonFaces::setFace(uint32_t face, std::span<const Vec3> corners) {
  normals_[face] = faceNormal(corners);
  const uint32_t first = firstCorner(face);
  size_t next = firstTriangle(face);
  const auto addTriangle = [&](const IndexTriangle& t) {
    const IndexTriangle c = triangleCorners_[next] = {first + t[0], first + t[1], first + t[2]};
    triangles_[next] = {cornerVertices_[c[0]], cornerVertices_[c[1]], cornerVertices_[c[2]]};
    triangleFaces_[next++] = face;
  };
  if (corners.size() == 3) return addTriangle({0, 1, 2});
  const std::vector<uint32_t> order = canonicalOrder(corners);
  const bool isReversed = order[1] != (order[0] + 1) % order.size();
  std::vector<Vec3> ordered(order.size());
  std::ranges::transform(order, ordered.begin(), [&](uint32_t i) { return corners[i]; });
  const Polygon layout = layOut(ordered, faceNormal(ordered));
  for (size_t i = 0; i < order.size(); ++i) {
    layout_[first + order[i]] = {layout[i].x, isReversed ? -layout[i].y : layout[i].y};
  }
  for (const auto& [a, b, c] : triangulate(layout)) {
    addTriangle({order[a], order[isReversed ? c : b], order[isReversed ? b : c]});
  }
}

bool PolygonFaces::isFlatAndConvex(size_t face, std::span<const Vec3> positions) const {
  constexpr double kSlack = 1e-5;
  const size_t count = cornerCount(face);
  const auto at = [&](size_t i) {
    return positions[cornerVertices_[firstCorner(face) + i % count]];
  };
  double perimeter = 0, low = 0, high = 0;
  for (size_t i = 0; i < count; ++i) {
    const Vec3 in = at(i + 1) - at(i), out = at(i + 2) - at(i + 1);
    if (dot(cross(in, out), normal(face)) < -kSlack * length(in) * length(out)) return false;
    const double height = dot(at(i) - at(0), normal(face));
    low = std::min(low, height);
    high = std::max(high, height);
    perimeter += length(in);
  }
  return normal(face) != Vec3{} && high - low <= kSlack * perimeter;
}

PolygonFaces PolygonFaces::renumbered(std::vector<uint32_t> cornerVertices) const {
  PolygonFaces result = *this;
  result.cornerVertices_ = std::move(cornerVertices);
  for (size_t t = 0; t < triangles_.size(); ++t) {
    for (int i = 0; i < 3; ++i)
      result.triangles_[t][i] = result.cornerVertices_.at(triangleCorners_[t][i]);
  }
  return result;
}

void PolygonFaces::cornerWeights(size_t triangle, double u, double v,
                                 std::span<double> weights) const {
  const uint32_t face = faceOf(triangle), count = cornerCount(face);
  if (weights.size() < count) throw std::invalid_argument("no room for a weight per corner");
  if (count == 3) {
    weights[0] = 1 - u - v;
    weights[1] = u;
    weights[2] = v;
    return;
  }
  meanValueWeights(layout(face), layoutPoint(triangle, u, v), weights);
}

}  // namespace cevian
