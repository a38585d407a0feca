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

class Cutter {
 public:
  Cutter(const ClosedMesh& mesh, const TextureData& data, double tolerance, TriangleSoup& soup)
      : mesh_(mesh),
        data_(data),
        soup_(soup),
        mostBend_(std::min(kMostBend, kGuards.bendInTexels * tolerance)) {}

  std::vector<TexturePiece> run() {
    soup_.triangles.clear();
    soup_.meshCorners.clear();
    constexpr Vec2 kCorners[] = {{0, 0}, {1, 0}, {0, 1}};
    for (triangle_ = 0; triangle_ < mesh_.triangles().size(); ++triangle_) {
      face_ = mesh_.faces().faceOf(triangle_);
      const std::optional<uint32_t> texture = data_.faces[face_].texture;
      texels_ = texture ? &data_.textures[*texture] : nullptr;
      const auto [a, b, c] = mesh_.outwardCorners(triangle_);
      std::array<Vec3, 3> positions = mesh_.outwardPositions(triangle_);
      for (Vec3& position : positions) position = position * soup_.scale;
      cut(positions, {kCorners[a], kCorners[b], kCorners[c]}, double(mesh_.triangles().size()));
    }
    return std::move(pieces_);
  }

 private:
  /// `within` has the corners' u and v in the mesh's triangle. `count` is how many pieces there
  /// would be if all triangles were split this often.
  void cut(const std::array<Vec3, 3>& positions, const std::array<Vec2, 3>& within, double count) {
    const std::optional<Triangle> triangle = triangleWithArea(positions);
    if (!triangle) return;
    TexturePiece piece = {texels_, {}, {tintAt(within[0]), tintAt(within[1]), tintAt(within[2])}};
    if (texels_ != nullptr) {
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
    const auto first = uint32_t(3 * pieces_.size());
    soup_.triangles.push_back(*triangle);
    soup_.meshCorners.push_back({first, first + 1, first + 2});
    pieces_.push_back(piece);
  }

  bool isBent(const std::array<Vec2, 3>& within, const std::array<Vec2, 3>& places) {
    if (mesh_.faces().cornerCount(face_) == 3) return false;
    for (int i = 0; i < 3; ++i) {
      const int next = (i + 1) % 3;
      const Vec2 bend =
          placeAt(mix(within[i], within[next], 0.5)) - mix(places[i], places[next], 0.5);
      if (length(bend) > mostBend_) return true;
    }
    return false;
  }

  Vec3 tintAt(Vec2 within) const { return data_.tintAt(mesh_.faces(), triangle_, within); }
  Vec2 placeAt(Vec2 within) const {
    return texels_->placeOf(data_.uvAt(mesh_.faces(), triangle_, within));
  }

  const ClosedMesh& mesh_;
  const TextureData& data_;
  TriangleSoup& soup_;
  double mostBend_;  ///< In texels.
  size_t triangle_ = 0, face_ = 0;
  const Texels* texels_ = nullptr;
  std::vector<TexturePiece> pieces_;
};

}  // namespace

std::vector<TexturePiece> cutIntoPieces(const ClosedMesh& mesh, const TextureData& data,
                                        double tolerance, TriangleSoup& soup) {
  return Cutter(mesh, data, tolerance, soup).run();
}

}  // namespace cevian
