#pragma once

#include "renderer/jobs/pieces/piece_set.h"

namespace cevian {

/// Sorts the faces of pieces that were cut elsewhere into skin and new faces. The skin keeps its
/// own look, unless the cutting lost that. Throws InputError if the pieces lie well outside the
/// original.
PieceSet findNewFaces(const Model& pieces, const SkinLook& original, const Warn& warn);

}  // namespace cevian
