#pragma once

#include "interp/math/table.h"
#include "interp/methods/adapters.h"

namespace cevian {

struct VertexData {
  ClosedMesh mesh;
  Table values;  ///< A row per vertex.
};

/// For each corner, the first that has the same values and a vertex in the same group. The groups
/// are numbered below the number of vertices.
std::vector<uint32_t> firstAlikeCorners(const PolygonFaces& faces, std::span<const uint32_t> groups,
                                        const Table& cornerValues);

/// The same mesh, with a further vertex wherever the corners of one differ in their data.
VertexData splitAtSeams(const ClosedMesh& mesh, const Table& cornerValues);

/// For a method that gives the weight of all vertices at one position to the first of them: shares
/// it among them by their faces' inverse squared distances, so that each face keeps its own data.
InsideMethod sharedAlongSeams(const ClosedMesh& mesh, InsideMethod method);

}  // namespace cevian
