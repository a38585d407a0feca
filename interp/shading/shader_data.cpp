#include "interp/shading/face_coordinates.h"

#include <algorithm>
#include <map>

namespace cevian {
namespace {

std::span<const Vec2> layoutForShader(const PolygonFaces& faces, size_t face) {
  // In a triangle, mean value coordinates are the barycentric ones, whatever its shape.
  static constexpr Vec2 kTriangle[] = {{0, 0}, {1, 0}, {0, 1}};
  return faces.cornerCount(face) == 3 ? kTriangle : faces.layout(face);
}

/// For each corner, whether the edge that ends there is one of a pair that leads to a hole and
/// back. With the same data on both, their terms cancel, and in single precision only rounding is
/// left.
std::vector<bool> findBridges(std::span<const Vec2> layout, const Table& values, size_t first) {
  const size_t count = layout.size();
  const auto haveSameData = [&](size_t a, size_t b) {
    return std::ranges::equal(values.row(first + a % count), values.row(first + b % count));
  };
  std::vector<bool> isBridge(count);
  std::map<std::array<double, 4>, size_t> edges;
  for (size_t end = 0; end < count && count > 4; ++end) {
    const Vec2 from = layout[(end + count - 1) % count], to = layout[end];
    const auto back = edges.find({to.x, to.y, from.x, from.y});
    if (back != edges.end() && haveSameData(back->second, end + count - 1) &&
        haveSameData(back->second + count - 1, end)) {
      isBridge[end] = isBridge[back->second] = true;
      edges.erase(back);
    } else {
      edges[{from.x, from.y, to.x, to.y}] = end;
    }
  }
  return isBridge;
}

}  // namespace

Table shaderAttributes(const PolygonFaces& faces) {
  Table rows(0, 4);
  for (size_t face = 0; face < faces.faceCount(); ++face) {
    for (const Vec2 place : layoutForShader(faces, face))
      rows.append(
          {place.x, place.y, double(faces.firstCorner(face)), double(faces.cornerCount(face))});
  }
  return rows;
}

Table shaderTexels(const PolygonFaces& faces, const Table& values) {
  const size_t stride = texelsPerCorner(values.columns());
  Table texels(values.rows() * stride, 4);
  for (size_t face = 0; face < faces.faceCount(); ++face) {
    const std::span<const Vec2> layout = layoutForShader(faces, face);
    const size_t first = faces.firstCorner(face);
    const std::vector<bool> isBridge = findBridges(layout, values, first);
    for (size_t i = 0; i < layout.size(); ++i) {
      const std::array head = {layout[i].x, layout[i].y, double(stride), isBridge[i] ? 0.0 : 1.0};
      double* data = std::ranges::copy(head, &texels((first + i) * stride, 0)).out;
      std::ranges::copy(values.row(first + i), data);
    }
  }
  return texels;
}

}  // namespace cevian
