// This folder cuts a model into closed pieces, and lays out a texture for their new faces.
#pragma once

#include <optional>

#include "interp/geometry/polygon_faces.h"
#include "interp/geometry/solid/cross_section.h"

namespace cevian {

/// A triangle that a cut has made.
struct CutTriangle {
  static constexpr uint64_t kNoPlane = UINT64_MAX;

  /// Where a triangle of a jagged break would lie if the break were flat.
  struct Flat {
    Vec3 normal;
    TriangleCorners corners;
  };

  IndexTriangle vertices;
  Vec3 normal;                ///< Of unit length, and outwards.
  uint64_t plane = kNoPlane;  ///< The two sides of a plane have the same number.
  std::optional<Flat> flat = {};
};

/// A part of a model: closed shells, whose triangles are anticlockwise from outside, and sheets,
/// which wind as they were given and share no vertex with the shells.
struct Piece {
  struct SkinTriangle {
    IndexTriangle vertices;
    uint32_t source;             ///< The CutModel's triangle on which it lies.
    std::array<Vec2, 3> places;  ///< For each corner, the weights of that one's second and third.
  };

  std::vector<Vec3> positions;
  std::vector<SkinTriangle> skin;
  std::vector<CutTriangle> cuts;
};

/// `place` has the weights of the second corner and the third.
inline Vec3 positionAt(const TriangleCorners& triangle, Vec2 place) {
  return triangle[0] + (triangle[1] - triangle[0]) * place.x +
         (triangle[2] - triangle[0]) * place.y;
}

/// Where one of a CutModel's triangles lies on the given faces.
struct SkinOrigin {
  uint32_t face;
  std::array<CornerSource, 3> corners;
  bool mayBeTurned;  ///< The pieces may wind against the given face.
  Vec3 normal;       ///< The way that they face. Its length is twice the triangle's area.
};

/// What is cut: a mesh's faces, and the solid that they bound. It refers to both. The solid's
/// triangles are numbered first. The given ones follow, for the sheets that are no part of it.
class CutModel {
 public:
  // NOLINTNEXTLINE(google-explicit-constructor): a solid knows the faces that it was made from.
  CutModel(const ClosedMesh& solid) : CutModel(solid.positions(), solid.givenFaces(), &solid) {}
  /// `solid` is null for a model that is only sheets.
  CutModel(std::span<const Vec3> positions, const PolygonFaces& faces, const ClosedMesh* solid)
      : positions_(solid != nullptr ? std::span(solid->positions()) : positions),
        faces_(&faces),
        solid_(solid),
        firstSheet_(solid != nullptr ? solid->triangles().size() : 0) {}

  std::span<const Vec3> positions() const { return positions_; }
  const PolygonFaces& givenFaces() const { return *faces_; }
  const ClosedMesh* solid() const { return solid_; }

  uint32_t firstSheet() const { return firstSheet_; }
  bool isSheet(uint32_t source) const { return source >= firstSheet_; }
  /// Whether the triangle closes a hole of the solid, and so lies on no given face.
  bool isCap(uint32_t source) const {
    return !isSheet(source) && solid_->isCap(solid_->faces().faceOf(source));
  }
  uint32_t givenFaceOf(uint32_t source) const {
    return isSheet(source) ? faces_->faceOf(source - firstSheet_)
                           : solid_->givenFace(solid_->faces().faceOf(source));
  }
  TriangleCorners cornersOf(uint32_t source) const {
    return cornersAt(positions_, isSheet(source) ? faces_->triangles()[source - firstSheet_]
                                                 : solid_->triangles()[source]);
  }
  SkinOrigin originOf(uint32_t source) const;

 private:
  std::span<const Vec3> positions_;
  const PolygonFaces* faces_;
  const ClosedMesh* solid_;
  uint32_t firstSheet_;
};

/// Each Voronoi cell looks at all the others, which for so many takes about a second.
inline constexpr int kMostPieces = 10000;
/// The bumps of a rougher break would be as large as the model.
inline constexpr double kMostJagged = 0.2;

/// It needs just one of `planes`, `sites` and `count`.
struct CutRequest {
  /// Each cuts all the pieces so far. What lies behind it comes first.
  std::vector<Plane> planes = {};
  /// Their Voronoi cells make the pieces, in this order.
  std::vector<Vec3> sites = {};
  /// So many random sites in the model, which crowd towards the impact if there is one.
  size_t count = 0;
  std::optional<Vec3> impact = {};
  uint64_t seed = 0;     ///< Chooses the random sites, and the bumps of jagged breaks.
  double jagged = 0;     ///< About the height of those bumps, as a share of the bounds' diagonal.
  bool islands = false;  ///< Chunks of a piece that do not touch become pieces of their own.
};

struct Fragment;

/// Keeps what all cuts of a model share. It is thread-safe, and refers to what the model does.
class Cutter {
 public:
  explicit Cutter(const CutModel& model);
  ~Cutter();

  const CutModel& model() const { return model_; }
  /// Around the solid and the sheets.
  const Box3& bounds() const { return bounds_; }

  /// No piece is empty, and each part of the solid is a closed shell of its own within a piece.
  /// Throws std::invalid_argument for a request that makes no sense.
  std::vector<Piece> cut(const CutRequest& request) const;

 private:
  CutModel model_;
  Box3 bounds_;
  std::vector<Fragment> parts_;  ///< The sheets, if there are any, make the last.
};

/// What physics needs of a piece. Where parts overlap, each counts.
struct Body {
  double volume = 0;
  Vec3 center;  ///< Of its mass, or of its area if it is only sheets.
};

Body bodyOf(const Piece& piece, const CutModel& model);

/// Pieces in one list of positions, of which no two share one.
struct JoinedPieces : Piece {
  /// The caps that close the solid's holes count as new faces, as they have no look of their own.
  JoinedPieces(std::span<const Piece> pieces, const CutModel& model);

  /// For each piece, where its skin and its cuts end.
  std::vector<std::pair<size_t, size_t>> ends;
  std::vector<Body> bodies;
};

/// What a corner of a piece's skin gets of data on the given faces. `valueAt` reads those at a
/// CornerSource.
template <class ValueAt>
auto carriedTo(const Piece::SkinTriangle& triangle, int corner, const CutModel& model,
               const ValueAt& valueAt) {
  const SkinOrigin origin = model.originOf(triangle.source);
  const CornerSource place = {0, {0, 1, 2}, triangle.places[corner].x, triangle.places[corner].y};
  return place.blend([&](uint32_t own) { return valueAt(origin.corners[own]); });
}

}  // namespace cevian
