#include <map>
#include <numeric>
#include <utility>

#include "interp/geometry/repair/mending.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/geometry/solid/enclosure.h"

namespace cevian {
namespace {

/// Where a sheet's rim stops within this share of its size of a neighbour, they were meant to meet.
constexpr double kWidestRimGap = 0.02;
/// Behind a sheet, most of the walks must stay in. An open box loses far more.
constexpr EnclosureRule kBehindSheet = {false, 1.0 / 12, 0.85};
/// A sheet may be wound the wrong way, or a fin be more than a fin, but only a space that is quite
/// sealed shows that.
constexpr EnclosureRule kSealedBefore = {true, 1.0 / 12, 1}, kSealedBehind = {false, 1.0 / 12, 1};
/// Caps that lie mostly within solids leave only chinks.
constexpr EnclosureRule kBeforeCaps = {true, 1.0 / 3, 0.85};
/// Behind a piece with less than this share of the square of the mesh's size, no picture shows a
/// gap.
constexpr double kLeastAreaShare = 1e-5;
/// The search takes no more steps than these, so that its time is linear in the faces. The largest
/// sheets go first, and a tangle of small ones is left as it is.
constexpr size_t kStepsForAnyMesh = 400'000, kStepsForEachWall = 20;
/// A filling that leaves some of its sheet in the air lies this share of the sheet's size behind
/// it.
constexpr double kSinking = 1e-4;

/// A sheet, or the caps over the holes of a shell.
struct OpenPiece {
  /// In the order of their right to a space.
  enum Kind : uint8_t { kLooseSheet, kCaps, kOtherSheet };

  Kind kind = kCaps;
  std::vector<uint32_t> walls;
  /// The given triangles that its data come from.
  std::vector<uint32_t> skin;
  size_t sheetFaces = 0;  ///< As Repairs counts them.
  double area = 0;
};

class FillingFinder {
 public:
  FillingFinder(std::span<const Vec3> positions, const PolygonFaces& faces, const Mending& mending)
      : given_(positions),
        faces_(faces),
        mending_(mending),
        positions_(positions.begin(), positions.end()) {}

  std::vector<Filling> run() {
    addShells();
    const std::vector<IndexTriangle> ofSolids = triangles_;
    addSheets();
    std::ranges::stable_sort(
        pieces_, {}, [](const OpenPiece& piece) { return std::pair(piece.kind, -piece.area); });
    const Box3 bounds = boundsOfUsed(given_, faces_.cornerVertices());
    Walls walls = {TriangleSearch(positions_, triangles_), std::move(roles_), {}, bounds.low.y};
    walls.solids.emplace_back(given_, ofSolids);
    std::vector<std::pair<uint32_t, Vec3>> moves;
    for (const OpenPiece& piece : pieces_) {
      if (piece.kind == OpenPiece::kLooseSheet) growRim(piece, walls, moves);
    }
    for (const auto& [vertex, position] : moves) positions_[vertex] = position;
    if (!moves.empty()) walls.search = TriangleSearch(positions_, triangles_);

    std::vector<Filling> fillings;
    size_t steps = kStepsForAnyMesh + kStepsForEachWall * triangles_.size();
    for (const OpenPiece& piece : pieces_) {
      if (piece.area < kLeastAreaShare * std::pow(bounds.diagonal(), 2)) continue;
      const EnclosureRule rule = std::array{kBehindSheet, kBeforeCaps, kSealedBehind}[piece.kind];
      std::vector<WallFragment> boundary = findEnclosure(walls, piece.walls, rule, steps);
      if (boundary.empty() && piece.kind != OpenPiece::kCaps)
        boundary = findEnclosure(walls, piece.walls, kSealedBefore, steps);
      close(piece, boundary, walls, fillings);
    }
    return fillings;
  }

 private:
  static constexpr uint32_t kNoTriangle = UINT32_MAX;

  uint32_t addWall(IndexTriangle vertices, bool isTurned, Walls::Role role,
                   uint32_t givenTriangle) {
    if (isTurned) std::swap(vertices[1], vertices[2]);
    triangles_.push_back(vertices);
    roles_.push_back(role);
    givenTriangles_.push_back(givenTriangle);
    return triangles_.size() - 1;
  }

  void addToPiece(OpenPiece& piece, uint32_t wall) const {
    piece.walls.push_back(wall);
    piece.area += length(scaledNormal(cornersAt(positions_, triangles_[wall])));
  }

  /// A shell is one piece of the walls, and the caps over its holes are the next.
  void addShells() {
    std::vector<OpenPiece> capped(mending_.shells.size());
    for (uint32_t t = 0; t < faces_.triangles().size(); ++t) {
      const uint32_t face = faces_.faceOf(t), shell = mending_.shellOfFace[face];
      if (shell == Mending::kLeftOut || mending_.roles[shell].isCopy) continue;
      addWall(faces_.triangles()[t], mending_.isInsideOut(shell) != mending_.isTurned[face],
              {2 * shell, true}, t);
      capped[shell].skin.push_back(t);
    }
    for (const Mending::Cap& cap : mending_.caps) {
      if (mending_.roles[cap.shell].isCopy) continue;
      for (const IndexTriangle& triangle : cap.triangles(given_, faces_)) {
        const uint32_t wall =
            addWall(triangle, mending_.isInsideOut(cap.shell),
                    {2 * cap.shell + (cap.closesHole ? 1 : 0), true}, kNoTriangle);
        if (cap.closesHole) addToPiece(capped[cap.shell], wall);
      }
    }
    for (size_t shell = 0; shell < capped.size(); ++shell) {
      if (capped[shell].area > 0 && !mending_.roles[shell].isCavity)
        pieces_.push_back(std::move(capped[shell]));
    }
  }

  /// Each sheet gets vertices of its own, so that its rim can move.
  void addSheets() {
    const std::vector<uint32_t> welded = weldVertices(given_);
    uint32_t number = 2 * mending_.shells.size();
    for (const Mending::Sheet& sheet : mending_.sheets) {
      OpenPiece& piece = pieces_.emplace_back();
      piece.kind = sheet.isLoose ? OpenPiece::kLooseSheet : OpenPiece::kOtherSheet;
      piece.sheetFaces = sheet.isLoose ? sheet.faces.size() : 0;
      std::map<uint32_t, uint32_t> copies;
      for (const uint32_t face : sheet.faces) {
        for (uint32_t t = faces_.firstTriangle(face); t < faces_.firstTriangle(face + 1); ++t) {
          IndexTriangle triangle = faces_.triangles()[t];
          for (uint32_t& vertex : triangle) {
            const auto [copy, isNew] = copies.try_emplace(welded[vertex], positions_.size());
            if (isNew) positions_.push_back(given_[vertex]);
            vertex = copy->second;
          }
          addToPiece(piece, addWall(triangle, mending_.isTurned[face], {number, false}, t));
          piece.skin.push_back(t);
        }
      }
      ++number;
    }
  }

  /// Finds the places, just within a neighbour, to which the rim of a sheet has to reach.
  void growRim(const OpenPiece& piece, const Walls& walls,
               std::vector<std::pair<uint32_t, Vec3>>& moves) const {
    std::vector<IndexTriangle> triangles;
    Box3 bounds;
    for (const uint32_t wall : piece.walls) {
      triangles.push_back(triangles_[wall]);
      bounds.extend(Box3::around(walls.search.corners(wall)));
    }
    std::map<uint32_t, Vec3> outwards;
    forEachEdge(sortedHalfEdges(triangles), [&](std::span<const HalfEdge> edge) {
      if (edge.size() != 1) return;
      const TriangleCorners p = walls.search.corners(piece.walls[edge[0].triangle]);
      const Vec3 along = p[(edge[0].corner + 1) % 3] - p[edge[0].corner];
      const Vec3 away = normalized(cross(along, scaledNormal(p)));
      for (const uint32_t vertex : {edge[0].low, edge[0].high}) outwards[vertex] += away;
    });
    const double reach = kWidestRimGap * bounds.diagonal(), step = 1e-3 * reach;
    for (const auto& [vertex, sum] : outwards) {
      const Vec3 direction = normalized(sum), start = positions_[vertex] + direction * step;
      if (direction == Vec3{} || walls.isBuried(start)) continue;
      const auto [wall, gap] = walls.search.firstOnRay(start, direction);
      if (gap <= reach && walls.roles[wall].piece != walls.roles[piece.walls[0]].piece)
        moves.emplace_back(vertex, start + direction * (gap + 0.1 * reach));
    }
  }

  CornerSource sourceOn(uint32_t triangle, Vec3 point) const {
    const auto [a, b, c] = faces_.triangles()[triangle];
    const TrianglePlace place = nearestOnTriangle(given_[a], given_[b], given_[c], point);
    return {faces_.faceOf(triangle), faces_.triangleCorners()[triangle], place.u, place.v};
  }

  /// Whether all of a sheet is either a face of its filling or within a solid.
  static bool takesAllThatShows(const Filling& filling, const TriangleSearch& sheet,
                                const Walls& walls) {
    std::vector<IndexTriangle> own;
    for (const Filling::Face& face : filling.faces) {
      if (!face.isCap) own.push_back(face.vertices);
    }
    const TriangleSearch taken(filling.positions, std::move(own));
    const double reach = 2 * kSinking * sizeOf(sheet);
    for (size_t t = 0; t < sheet.size(); ++t) {
      const TriangleCorners corners = sheet.corners(t);
      const Vec3 middle = (corners[0] + corners[1] + corners[2]) / 3;
      const Vec3 step = normalized(scaledNormal(corners)) * reach;
      for (int i = 0; i < 3; ++i) {
        for (const Vec3 end : {corners[i], mix(corners[i], corners[(i + 1) % 3], 0.5)}) {
          for (const Vec3 point : {mix(middle, end, 0.3), mix(middle, end, 0.98)}) {
            if (taken.nearestWithin(point, 10 * reach).index >= taken.size() &&
                !walls.isBuried(point + step) && !walls.isBuried(point - step))
              return false;
          }
        }
      }
    }
    return true;
  }

  /// The sheet is then left out as a whole, so that whoever shows it need not know of pieces of
  /// faces.
  static void sink(Filling& filling, const TriangleSearch& sheet) {
    std::vector<Vec3> normals(filling.positions.size());
    for (Filling::Face& face : filling.faces) {
      if (std::exchange(face.isCap, true)) continue;
      const Vec3 normal = scaledNormal(cornersAt(filling.positions, face.vertices));
      for (const uint32_t vertex : face.vertices) normals[vertex] += normal;
    }
    const double depth = kSinking * sizeOf(sheet);
    for (size_t v = 0; v < normals.size(); ++v)
      filling.positions[v] += normalized(normals[v]) * -depth;
    filling.sheetFaces = 0;
  }

  static double sizeOf(const TriangleSearch& sheet) {
    Box3 bounds;
    for (size_t t = 0; t < sheet.size(); ++t) bounds.extend(Box3::around(sheet.corners(t)));
    return bounds.diagonal();
  }

  /// The fragments' cracks and holes are closed. The result counts as a solid from then on.
  void close(const OpenPiece& piece, std::span<const WallFragment> boundary, Walls& walls,
             std::vector<Filling>& fillings) const {
    if (boundary.empty()) return;
    std::vector<Vec3> places;
    for (const WallFragment& fragment : boundary)
      places.insert(places.end(), fragment.corners.begin(), fragment.corners.end());
    std::vector<uint32_t> corners(places.size());
    std::iota(corners.begin(), corners.end(), 0);
    const PolygonFaces fragments(places, std::vector<uint32_t>(boundary.size(), 3), corners);
    const Mending closed = mendAsWound(places, fragments);
    double volume = 0;
    for (const Shell& shell : closed.shells) volume += shell.volume;
    if (!(volume > 0)) return;

    std::vector<IndexTriangle> skin, outward;
    skin.reserve(piece.skin.size());
    for (const uint32_t t : piece.skin) skin.push_back(faces_.triangles()[t]);
    const TriangleSearch search(given_, std::move(skin));
    const std::vector<uint32_t> welded = weldVertices(places);
    Filling& filling = fillings.emplace_back(Filling{std::move(places), {}, piece.sheetFaces});
    const auto addFace = [&](const IndexTriangle& vertices, uint32_t givenTriangle) {
      Filling::Face& face = filling.faces.emplace_back();
      face.isCap = givenTriangle == kNoTriangle;
      for (int i = 0; i < 3; ++i) {
        face.vertices[i] = welded[vertices[i]];
        const Vec3 point = filling.positions[vertices[i]];
        face.sources[i] =
            sourceOn(face.isCap ? piece.skin[search.nearest(point).index] : givenTriangle, point);
      }
      outward.push_back(face.vertices);
    };
    for (uint32_t f = 0; f < boundary.size(); ++f) {
      const uint32_t wall = boundary[f].wall;
      const bool isOwn = walls.roles[wall].piece == walls.roles[piece.walls[0]].piece;
      if (closed.shellOfFace[f] != Mending::kLeftOut)
        addFace({3 * f, 3 * f + 1, 3 * f + 2}, isOwn ? givenTriangles_[wall] : kNoTriangle);
    }
    for (const Mending::Cap& cap : closed.caps)
      addFace({cap.corners[0], cap.corners[1], cap.corners[2]}, kNoTriangle);
    if (piece.kind != OpenPiece::kCaps && !takesAllThatShows(filling, search, walls))
      sink(filling, search);
    // The positions stay in place when the list of fillings grows.
    walls.solids.emplace_back(filling.positions, outward);
  }

  std::span<const Vec3> given_;
  const PolygonFaces& faces_;
  const Mending& mending_;
  std::vector<Vec3> positions_;
  // These three have an entry for each wall.
  std::vector<IndexTriangle> triangles_;
  std::vector<Walls::Role> roles_;
  std::vector<uint32_t> givenTriangles_;
  std::vector<OpenPiece> pieces_;
};

}  // namespace

std::vector<Filling> findFillings(std::span<const Vec3> positions, const PolygonFaces& faces,
                                  const Mending& mending) {
  const bool hasOpenPiece =
      !mending.sheets.empty() || std::ranges::any_of(mending.caps, &Mending::Cap::closesHole);
  if (!hasOpenPiece || mending.shells.size() + mending.sheets.size() < 2) return {};
  return FillingFinder(positions, faces, mending).run();
}

}  // namespace cevian
