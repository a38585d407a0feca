#pragma once

#include "interp/math/table.h"
#include "interp/methods/mean_value/mesh/triangle.h"

namespace cevian {

/// Cuts long, thin triangles across, and adds rows to `cornerValues` for the new corners. The data
/// are linear on a triangle, so the field stays the same. A crowd of slivers, as on spikes or along
/// a finely divided pipe, would otherwise all be near each point, and no node could stand for them.
void shortenSlivers(TriangleSoup& soup, Table& cornerValues);

}  // namespace cevian
