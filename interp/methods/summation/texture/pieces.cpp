#include "interp/methods/summation/texture/pieces.h"

namespace cevian {

double TexturePiece::texelsAcross() const {
  const Vec2 size = Box2::around(places).size();
  return std::max(size.x, size.y);
}

double TexturePiece::bend() const {
  return std::sqrt(
      std::max({dot(bends[0], bends[0]), dot(bends[1], bends[1]), dot(bends[2], bends[2])}));
}

/// The bends' parabolas have a third of their height as their mean over the triangle.
std::array<Vec2, 3> TexturePiece::straightPlaces() const {
  const Vec2 mean = (bends[0] + bends[1] + bends[2]) / 3;
  return {places[0] + mean, places[1] + mean, places[2] + mean};
}

bool TexturePiece::reduceTo(double mostAcross, std::optional<Texels>& storage) {
  // Further out, rounding leaves no telling one texel from the next.
  constexpr double kFarthestPlace = 0x1p40;
  const bool isLost = !(length(places[0]) + length(places[1]) + length(places[2]) < kFarthestPlace);
  if (!isLost && texelsAcross() <= mostAcross) return false;
  const Texels& fine = *texels;
  texels = &storage.emplace(
      fine.reduced(isLost ? INT32_MAX : std::ilogb(texelsAcross() / mostAcross) + 1));
  const double shift = 0.5 * fine.reach();
  for (int i = 0; i < 3; ++i) {
    // Along a side of one texel, all places are alike.
    const Vec2 factor = {texels->width > 1 ? double(texels->width) / fine.width : 0,
                         texels->height > 1 ? double(texels->height) / fine.height : 0};
    places[i] =
        isLost ? Vec2{} : Vec2{(places[i].x + shift) * factor.x, (places[i].y + shift) * factor.y};
    bends[i] = isLost ? Vec2{} : Vec2{bends[i].x * factor.x, bends[i].y * factor.y};
  }
  return true;
}

TrianglePart TexturedSurface::whole(size_t triangle) const {
  constexpr Vec2 kCorners[] = {{0, 0}, {1, 0}, {0, 1}};
  const auto [a, b, c] = mesh.outwardCorners(triangle);
  return {uint32_t(triangle), {kCorners[a], kCorners[b], kCorners[c]}};
}

TexturePiece TexturedSurface::pieceOn(const TrianglePart& part) const {
  const PolygonFaces& faces = mesh.faces();
  const uint32_t face = faces.faceOf(part.triangle);
  const std::optional<uint32_t> texture = data.faces[face].texture;
  TexturePiece piece = {texture ? &data.textures[*texture] : nullptr, {}, {}};
  for (int i = 0; i < 3; ++i) piece.tints[i] = data.tintAt(faces, part.triangle, part.within[i]);
  if (!texture) return piece;
  const auto placeAt = [&](Vec2 within) {
    return piece.texels->placeOf(data.uvAt(faces, part.triangle, within));
  };
  for (int i = 0; i < 3; ++i) piece.places[i] = placeAt(part.within[i]);
  for (int i = 0; i < 3 && faces.cornerCount(face) > 3; ++i) {
    piece.bends[i] = placeAt(mix(part.within[i], part.within[(i + 1) % 3], 0.5)) -
                     mix(piece.places[i], piece.places[(i + 1) % 3], 0.5);
  }
  return piece;
}

bool TexturedSurface::repeatsOn(size_t triangle) const {
  const auto [a, b, c] = mesh.faces().triangleCorners()[triangle];
  const Vec2 size =
      Box2::around(std::array{data.cornerUvs[a], data.cornerUvs[b], data.cornerUvs[c]}).size();
  return !(std::max(size.x, size.y) <= 2);
}

void TexturedSurface::restore(std::span<double> rows) const {
  for (size_t first = 0; first < rows.size(); first += 3) {
    for (size_t c = 0; c < 3; ++c) rows[first + c] = scale.restore(rows[first + c], c);
  }
}

}  // namespace cevian
