#include "interp/methods/summation/texture/pieces.h"

#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/guards.h"

namespace cevian {
namespace {

/// Speed only. A piece of more texels is split, so that the tree can take its parts as far.
constexpr double kMostTexels = 1 << 16;
/// At a loose tolerance, a piece still bends by no more than this many texels.
constexpr double kMostBend = 0.1;
/// Splitting for either reason stops at about this many pieces in all.
constexpr double kPiecesForBends = 1 << 18, kPiecesForTexels = 1 << 12;

/// Cuts one triangle of the faces, and adds its pieces to the soup.
struct Cutter {
  /// `within` has the corners' u and v in the mesh's triangle. `count` is how many pieces there
  /// would be if all triangles were split this often.
  void cut(const std::array<Vec3, 3>& positions, const std::array<Vec2, 3>& within, double count) {
    const std::optional<Triangle> part = triangleWithArea(positions);
    if (!part) return;
    TexturePiece piece = {texels, {}, {}};
    for (int i = 0; i < 3; ++i) piece.tints[i] = data.tintAt(faces, triangle, within[i]);
    if (texels != nullptr) {
      for (int i = 0; i < 3; ++i) piece.places[i] = placeAt(within[i]);
      const auto [a, b, c] = piece.places;
      if ((count < kPiecesForTexels && std::abs(cross(b - a, c - a)) > 2 * kMostTexels) ||
          (count < kPiecesForBends && isBent(within, piece.places))) {
        const int apex = apexOf(positions);
        for (const int half : {0, 1}) {
          cut(halfOf(positions, apex, half), halfOf(within, apex, half), 2 * count);
        }
        return;
      }
    }
    const auto first = uint32_t(3 * pieces.size());
    soup.triangles.push_back(*part);
    soup.meshCorners.push_back({first, first + 1, first + 2});
    pieces.push_back(piece);
  }

  bool isBent(const std::array<Vec2, 3>& within, const std::array<Vec2, 3>& places) const {
    if (faces.cornerCount(faces.faceOf(triangle)) == 3) return false;
    for (int i = 0; i < 3; ++i) {
      const int next = (i + 1) % 3;
      const Vec2 bend =
          placeAt(mix(within[i], within[next], 0.5)) - mix(places[i], places[next], 0.5);
      if (length(bend) > mostBend) return true;
    }
    return false;
  }

  Vec2 placeAt(Vec2 within) const { return texels->placeOf(data.uvAt(faces, triangle, within)); }

  const PolygonFaces& faces;
  const TextureData& data;
  size_t triangle;
  const Texels* texels;
  double mostBend;  ///< In texels.
  TriangleSoup& soup;
  std::vector<TexturePiece>& pieces;
};

}  // namespace

std::vector<TexturePiece> cutIntoPieces(const ClosedMesh& mesh, const TextureData& data,
                                        double tolerance, TriangleSoup& soup) {
  constexpr Vec2 kCorners[] = {{0, 0}, {1, 0}, {0, 1}};
  const double mostBend = std::min(kMostBend, kGuards.bendInTexels * tolerance);
  std::vector<TexturePiece> pieces;
  soup.triangles.clear();
  soup.meshCorners.clear();
  for (size_t t = 0; t < mesh.triangles().size(); ++t) {
    const std::optional<uint32_t> texture = data.faces[mesh.faces().faceOf(t)].texture;
    const Texels* texels = texture ? &data.textures[*texture] : nullptr;
    const auto [a, b, c] = mesh.outwardCorners(t);
    std::array<Vec3, 3> positions = mesh.outwardPositions(t);
    for (Vec3& position : positions) position = position * soup.scale;
    Cutter cutter = {mesh.faces(), data, t, texels, mostBend, soup, pieces};
    cutter.cut(positions, {kCorners[a], kCorners[b], kCorners[c]}, double(mesh.triangles().size()));
  }
  return pieces;
}

}  // namespace cevian
