#pragma once

#include "interp/math/table.h"
#include "interp/methods/adapters.h"

namespace cevian {

struct VertexData {
  ClosedMesh mesh;
  Table values;  ///< A row per vertex.
};

/// The same mesh, with a further vertex wherever the corners of one differ in their data.
VertexData splitAtSeams(const ClosedMesh& mesh, const Table& cornerValues);

/// For a method that gives the weight of all vertices at one position to the first of them: shares
/// it among them by their faces' inverse squared distances, so that each face keeps its own data.
BoundedMethod sharedAlongSeams(const ClosedMesh& mesh, BoundedMethod method);

}  // namespace cevian
