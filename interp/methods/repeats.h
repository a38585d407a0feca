#pragma once

#include <functional>

#include "interp/geometry/polygon_set.h"
#include "interp/methods/interpolant.h"

namespace cevian {

/// Makes coordinates for polygons without repeated points. It also gets the caller's number of each
/// vertex, for its messages.
using DistinctMaker =
    std::function<std::unique_ptr<Interpolant>(const PolygonSet&, std::span<const size_t>)>;

/// For methods that weigh corners and not edges, to which a repeated point must be one corner.
///
/// The first copy ends one edge and the last starts the next. They share the corner's weight by the
/// inverse squared distances to those edges, so that a jump in the data is met on both sides.
std::unique_ptr<Interpolant> mergingRepeats(const PolygonSet& domain, const DistinctMaker& make);

}  // namespace cevian
