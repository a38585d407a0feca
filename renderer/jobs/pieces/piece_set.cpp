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

PieceSet::SkinTriangle dressed(const Piece::SkinTriangle& triangle, const CutModel& model,
                               const SkinLook& look) {
  const SkinOrigin origin = model.originOf(triangle.source);
  std::array<CornerLook, 3> corners;
  for (int i = 0; i < 3; ++i) corners[i] = look.at(origin.corners[i]);
  // A face that was wound inwards may have its normals that way too.
  if (origin.mayBeTurned &&
      dot(corners[0].normal + corners[1].normal + corners[2].normal, origin.normal) < 0) {
    for (CornerLook& corner : corners) corner.normal = -corner.normal;
  }
  return {triangle.vertices,
          look.materialOf(origin.face),
          {blend(corners, triangle.places[0]), blend(corners, triangle.places[1]),
           blend(corners, triangle.places[2])}};
}

}  // namespace

Vec3 PieceSet::normalOf(const IndexTriangle& vertices) const {
  return normalized(scaledNormal(cornersAt(positions, vertices)));
}

PieceSet PieceSet::of(std::span<const Piece> pieces, const SkinLook& look) {
  const Model& whole = look.model();
  const CutModel model(whole.mesh().positions, whole.faces(), whole.solidIfAny());
  JoinedPieces joined(pieces, model);
  PieceSet set(look);
  set.positions = std::move(joined.positions);
  set.cuts = std::move(joined.cuts);
  for (const Piece::SkinTriangle& triangle : joined.skin)
    set.skin.push_back(dressed(triangle, model, look));
  for (const auto& [skinEnd, cutsEnd] : joined.ends) {
    set.members.push_back(
        {fmt::format("piece_{:0{}}", set.members.size(), std::to_string(pieces.size() - 1).size()),
         skinEnd, cutsEnd});
  }
  return set;
}

}  // namespace cevian
