#pragma once

#include <vector>
#include "interp/applications/flatten/disc.h"

namespace cevian {

// Each gives a place to every node, of which only those on the border mean anything. The circle and
// the square fill [0, 1]², anticlockwise, and keep the border's edges in proportion.

std::vector<Vec2> placeOnCircle(const Disc& disc);

/// Its corners go where the border is sharp, and where a triangle would else lie flat along a side.
std::vector<Vec2> placeOnSquare(const Disc& disc);

/// The plane that the border's area is largest in. If that is a plane of two axes, it has those
/// axes.
Frame planeOfBorder(const Disc& disc);

}  // namespace cevian
