#pragma once

#include <vector>

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/math/data_scale.h"
#include "interp/math/table.h"
#include "interp/methods/summation/mesh/triangle.h"

namespace cevian {

// Mean value coordinates for faces of more than three corners, which the papers leave open.
//
// A face weighs W, the kernel's integral over it, and that weight has a centre q in the face's
// layout. Sharing W among the corners by any 2D coordinates of q gives linear precision, if the
// face is flat. Nearby, these are q's mean value coordinates; as a point comes down on the face, q
// tends to it. Further off they fade to linear functions of q, which make the far field a plain
// surface integral that the tree can expand. Bent faces leave a small error, which a LinearFit
// removes.
struct FacePatches {
  FacePatches() = default;
  /// The soup is still in the mesh's order.
  FacePatches(const ClosedMesh& mesh, const TriangleSoup& soup);

  /// The data as the far field sees them: on each polygon, replaced by a linear function.
  Table farValues(const Table& cornerValues) const;

  /// Forgets the faces on which the two differ by at most `share` of each channel's range.
  void dropLinearFaces(const Table& cornerValues, const Table& farValues, const DataScale& scale,
                       double share);

  // These define the coordinates, so changing one changes the results.

  /// A face's own coordinates have faded at this many of its radii. The fading starts at half of
  /// it.
  static constexpr double kReach = 3;
  /// They also fade as the centre of weight leaves the layout's unit circle, between these squared
  /// radii.
  static constexpr double kFadeFromSquared = 1.1, kFadeToSquared = 4;

  struct Face {
    Vec3 center;  ///< At the soup's scale.
    double radius;
    uint32_t firstCorner, cornerCount, firstTriangle, endTriangle;
  };
  /// A ball around the reach of some faces. Depth first, with a leaf for each face.
  struct Node {
    Vec3 center;
    double reach;
    uint32_t firstFace, next;
  };

  std::vector<Face> faces;
  std::vector<Node> nodes;
  std::vector<Triangle> triangles;
  std::vector<IndexTriangle> triangleCorners;
  /// For each corner of the mesh: its place, within the unit circle, and its linear function of a
  /// place (u, v), as x u + y v + z.
  std::vector<Vec2> layout;
  std::vector<Vec3> planes;
};

}  // namespace cevian
