#pragma once

#include <span>

#include "interp/methods/summation/mesh/face_patches.h"
#include "interp/methods/summation/tree/near_triangle.h"

namespace cevian {

/// The near polygon faces in single precision. They add only what their data have beyond a linear
/// function, which is mostly little, so a few digits of their weights will do.
struct QuickFaces {
  /// It refers to all three arguments. The values are normalized.
  QuickFaces(const TriangleSoup& soup, const FacePatches& patches, const Table& cornerValues);

  /// Like addNearFaces(), which it calls for the points that would err by more than the tolerance.
  void add(double tolerance, std::span<const double> points, std::span<const double> weightSums,
           std::span<double> out) const;

  /// Like FacePatches::Node. A leaf's centre is that of its face, less the face's `centerRest`.
  struct Ball {
    std::array<float, 3> center;  ///< Relative to the soup's.
    float reachSquared;
    uint32_t firstFace, next;
  };
  struct Face {
    std::array<float, 3> centerRest;
    float largestExcess;
    uint32_t firstTriangle, endTriangle, firstCorner, endCorner;
  };
  struct FaceTriangle {
    std::array<float, NearTriangles::kRowCount> rows;
    std::array<std::array<float, 2>, 3> places;  ///< Of its corners in the layout.
  };

  const TriangleSoup& soup;
  const FacePatches& patches;
  const Table& cornerValues;
  std::vector<Ball> balls;
  std::vector<Face> faces;
  std::vector<FaceTriangle> triangles;
  /// For each corner: its place in the layout, and each channel's excess over the far field's data.
  std::vector<float> corners;
};

}  // namespace cevian
