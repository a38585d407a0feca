// What cevian.glsl reads.
#pragma once

#include "interp/geometry/polygon_faces.h"
#include "interp/math/table.h"

namespace cevian {

/// A vertex attribute, with a row for each corner: its place in its face's layout, then the face's
/// first corner and its number of corners.
Table shaderAttributes(const PolygonFaces& faces);

/// A corner's first texel describes it, and the others hold four channels each.
inline size_t texelsPerCorner(size_t channels) {
  return 1 + (channels + 3) / 4;
}

/// A row of four numbers for each texel. `values` has a row for each corner.
Table shaderTexels(const PolygonFaces& faces, const Table& values);

}  // namespace cevian
