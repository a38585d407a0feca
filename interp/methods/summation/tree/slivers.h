#pragma once

#include "interp/math/table.h"
#include "interp/methods/summation/mesh/face_patches.h"

namespace cevian {

/// Cuts long, thin triangles across, and adds rows to `cornerValues` for the new corners. The data
/// are linear on a triangle, so the field stays the same. A crowd of slivers, as on spikes or along
/// a finely divided pipe, would otherwise all be near each point, and no node could stand for them.
///
/// The triangles of the patches stay whole. Their weights are divided by the tree's sum, and on the
/// surface the two agree only if they come from the same triangles.
void shortenSlivers(TriangleSoup& soup, Table& cornerValues, const FacePatches& patches);

}  // namespace cevian
