#include <fmt/format.h>

#include "interp/applications/cut/original_surface.h"
#include "interp/geometry/polygon_faces.h"
#include "interp/math/batch.h"
#include "renderer/jobs/pieces/piece_set.h"

namespace cevian {
namespace {

/// Puts a node that has no place of its own at the centre of mass of these triangles.
void weigh(Mesh::Node& node, const Model& pieces, std::span<const uint32_t> triangles) {
  Piece piece;
  for (const uint32_t t : triangles) {
    const auto first = uint32_t(piece.positions.size());
    for (const uint32_t vertex : pieces.faces().triangles()[t])
      piece.positions.push_back(pieces.mesh().positions[vertex]);
    piece.cuts.push_back({{first, first + 1, first + 2}, {}});
  }
  const CutModel model(pieces.mesh().positions, pieces.faces(), nullptr);
  Body body = bodyOf(piece, model);
  if (body.volume == 0) {  // It may be wound inwards.
    for (CutTriangle& triangle : piece.cuts) std::swap(triangle.vertices[1], triangle.vertices[2]);
    body = bodyOf(piece, model);
  }
  node.transform = {.origin = body.center};
  node.volume = body.volume;
}

void checkWithin(const PieceSet& set, const OriginalSurface& original, const Model& whole,
                 const Location& file, const Warn& warn) {
  const OriginalSurface::Excess excess = original.excessOf(set.positions, set.cuts);
  const std::string& source = whole.mesh().source;
  if (set.cuts.empty())
    return warn(file.describe("all faces lie on the surface of " + source +
                              ", so there is nothing to paint"));
  if (excess.distance == 0) {
    if (set.skin.empty())
      warn(file.describe("no face lies on the surface of " + source +
                         "; the pieces may have been scaled"));
    return;
  }
  const std::string text = fmt::format(
      "{} lies up to {:.3g} outside {}, which is {:.2g}% of its size",
      inQuotes(std::ranges::upper_bound(set.members, excess.cut, {}, &PieceSet::Member::cutsEnd)
                   ->node.name),
      excess.distance, source, 100 * excess.share);
  if (excess.isTooFar())
    throw InputError(
        file, text + "; the pieces must stand where they were cut, with the same units and axes");
  warn(file.describe(text));
}

}  // namespace

PieceSet findNewFaces(const Model& pieces, const SkinLook& original, const Warn& warn) {
  const OriginalSurface surface(original.model().mesh().positions, original.model().solid(),
                                pieces.mesh().positions);
  const SkinLook own(pieces);
  const bool keepsOwnLook = own.hasDetail() || !pieces.mesh().unreadLooks.empty() ||
                            (!original.hasDetail() &&
                             (pieces.mesh().hasColors() || !original.model().mesh().hasColors()));
  const PolygonFaces& faces = pieces.faces();
  std::vector<std::optional<PieceSet::SkinTriangle>> skin(faces.triangles().size());
  forEachChunk(skin.size(), kFacesInTask / 16, [&](size_t begin, size_t end) {
    for (size_t t = begin; t < end; ++t) {
      const TriangleCorners corners = cornersAt(pieces.mesh().positions, faces.triangles()[t]);
      if (!surface.holds(corners)) continue;
      skin[t] = {{},
                 keepsOwnLook ? own.materialOf(faces.faceOf(t))
                              : original.materialOf(surface.faceUnder(corners)),
                 {}};
      for (int i = 0; i < 3; ++i) {
        const uint32_t corner = faces.triangleCorners()[t][i];
        skin[t]->looks[i] =
            keepsOwnLook ? own.atCorner(corner) : original.at(surface.placeOf(corners, i));
      }
    }
  });

  PieceSet set(keepsOwnLook ? own : original);
  if (pieces.mesh().document) set.blank.document = pieces.mesh().document;
  set.blank.hasDocumentsNodes = pieces.mesh().hasDocumentsNodes;
  const std::vector<IndexTriangle> welded =
      weldTriangles(pieces.mesh().positions, faces.triangles());
  for (auto& [node, triangles] : nodesOf(pieces)) {
    if (node.name.empty()) node.name = fmt::format("piece_{}", set.members.size());
    if (!set.blank.hasDocumentsNodes) weigh(node, pieces, triangles);
    std::map<uint32_t, uint32_t> numbers;
    for (const uint32_t t : triangles) {
      IndexTriangle vertices = welded[t];
      for (uint32_t& vertex : vertices) {
        const auto [entry, isNew] = numbers.try_emplace(vertex, set.positions.size());
        if (isNew) set.positions.push_back(pieces.mesh().positions[vertex]);
        vertex = entry->second;
      }
      if (skin[t]) {
        set.skin.push_back({vertices, skin[t]->material, skin[t]->looks});
      } else {
        set.cuts.push_back({vertices, normalized(set.normalOf(vertices), {0, 0, 1})});
      }
    }
    set.members.push_back({node, set.skin.size(), set.cuts.size()});
  }
  checkWithin(set, surface, original.model(), {pieces.mesh().source}, warn);
  return set;
}

}  // namespace cevian
