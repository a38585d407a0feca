#include "renderer/jobs/pieces/piece_set.h"

#include <fmt/format.h>

#include "interp/geometry/polygon_faces.h"

namespace cevian {
namespace {

CornerLook blend(const std::array<CornerLook, 3>& corners, Vec2 place) {
  const CornerSource source = {0, {0, 1, 2}, place.x, place.y};
  CornerLook look = {source.blend([&](uint32_t i) { return corners[i].normal; }),
                     {},
                     source.blend([&](uint32_t i) { return corners[i].color; })};
  if (corners[0].uv)
    look.uv = source.blend([&](uint32_t i) { return corners[i].uv.value_or(Vec2{}); });
  return look;
}

PieceSet::SkinTriangle dressed(const Piece::SkinTriangle& triangle, const ClosedMesh& solid,
                               const SkinLook& look) {
  const uint32_t face = solid.faces().faceOf(triangle.source);
  std::array<CornerLook, 3> corners;
  for (int i = 0; i < 3; ++i)
    corners[i] = look.at(solid.sourceOf(face, solid.faces().triangleCorners()[triangle.source][i]));
  // A face that was wound inwards may have its normals that way too.
  const auto [a, b, c] = solid.outwardPositions(triangle.source);
  const bool mayBeTurned = solid.isInward(face) || solid.isFilling(solid.partOf(face));
  if (mayBeTurned &&
      dot(corners[0].normal + corners[1].normal + corners[2].normal, cross(b - a, c - a)) < 0) {
    for (CornerLook& corner : corners) corner.normal = -corner.normal;
  }
  return {triangle.vertices,
          look.materialOf(solid.givenFace(face)),
          {blend(corners, triangle.places[0]), blend(corners, triangle.places[1]),
           blend(corners, triangle.places[2])}};
}

}  // namespace

Vec3 PieceSet::normalOf(const IndexTriangle& vertices) const {
  return normalized(scaledNormal(cornersAt(positions, vertices)));
}

PieceSet PieceSet::of(std::span<const Piece> pieces, const SkinLook& look) {
  const ClosedMesh& solid = look.model().solid();
  JoinedPieces joined(pieces, solid);
  PieceSet set(look);
  set.positions = std::move(joined.positions);
  set.cuts = std::move(joined.cuts);
  for (const Piece::SkinTriangle& triangle : joined.skin)
    set.skin.push_back(dressed(triangle, solid, look));
  for (const auto& [skinEnd, cutsEnd] : joined.ends) {
    set.members.push_back(
        {fmt::format("piece_{:0{}}", set.members.size(), std::to_string(pieces.size() - 1).size()),
         skinEnd, cutsEnd});
  }
  return set;
}

}  // namespace cevian
