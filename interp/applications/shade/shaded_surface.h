#pragma once

#include <functional>

#include "interp/applications/shade/normal_map.h"

namespace cevian {

/// The triangles that an engine will draw, and the normals that they ought to show. A place on a
/// triangle is the weights of its second and third corner. It refers to the request.
class ShadedSurface {
 public:
  /// How far some normals are from the wanted ones, in degrees.
  struct Misses {
    double rms = 0, percentile99 = 0;
    std::vector<double> rmsOfFaces = {};
  };

  explicit ShadedSurface(const NormalMapRequest& request);

  const NormalMapRequest& request() const { return request_; }
  const PolygonFaces& faces() const { return request_.faces; }
  const std::vector<IndexTriangle>& triangleCorners() const { return triangleCorners_; }
  /// For each corner of a triangle.
  const std::vector<Vec3>& normals() const { return normals_; }
  Vec3 positionOf(uint32_t corner) const {
    return request_.positions[faces().cornerVertices()[corner]];
  }

  bool isSelected(size_t face) const {
    return request_.isSelected.empty() || request_.isSelected[face];
  }
  /// Whether a face is selected, and its triangles alone would shade it visibly wrong.
  bool needsCorrection(size_t face) const { return needsCorrection_[face] != 0; }
  size_t correctedFaces() const { return std::ranges::count(needsCorrection_, 1); }

  /// Takes data from the faces' corners to those of the triangles.
  template <class Value>
  std::vector<Value> onTriangles(const std::vector<Value>& values) const {
    std::vector<Value> result(3 * triangleCorners_.size());
    for (size_t i = 0; i < result.size(); ++i) result[i] = values[triangleCorners_[i / 3][i % 3]];
    return result;
  }
  /// Both the uv and the tangents are for the corners of the triangles.
  std::vector<Tangent> tangentsFor(std::span<const Vec2> uvs) const;

  /// What an engine interpolates, which is not of unit length.
  Vec3 plainNormal(size_t triangle, Vec2 place) const;
  /// The axes by which an engine reads a texel. They are neither of unit length nor at right
  /// angles.
  Frame frameAt(std::span<const Tangent> tangents, size_t triangle, Vec2 place) const;
  /// The unit normal that is interpolated over the whole face.
  Vec3 wantedNormal(size_t triangle, Vec2 place) const;
  /// Samples the selected faces by their areas.
  Misses missesOf(const std::function<Vec3(size_t triangle, Vec2 place)>& normalAt) const;

 private:
  double areaOf(size_t triangle) const;
  bool differsFromItsTriangles(size_t face) const;

  const NormalMapRequest& request_;
  std::vector<Vec3> cornerNormals_, normals_;
  std::vector<IndexTriangle> triangleCorners_;
  std::vector<uint8_t> needsCorrection_;
};

/// Linear interpolation between three values.
template <class Value>
Value blendAt(Value a, Value b, Value c, Vec2 place) {
  return a * (1 - place.x - place.y) + b * place.x + c * place.y;
}

template <class Value>
Value blendAt(const std::vector<Value>& values, size_t triangle, Vec2 place) {
  return blendAt(values[3 * triangle], values[3 * triangle + 1], values[3 * triangle + 2], place);
}

}  // namespace cevian
