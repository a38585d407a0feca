// A triangle is cut into convex pieces along the lines where others meet its plane. A piece is skin
// if the solid lies on just one of its sides. Cutting starts from a few probes, and spreads from
// each triangle that loses a piece to those that it touches, so a clean mesh costs little.
#include "interp/geometry/solid/closed_mesh.h"

#include <algorithm>
#include <map>

#include "interp/geometry/polygon.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/math/monitor.h"

namespace cevian {
namespace {

/// With no more triangles than this, all are cut.
constexpr size_t kMostCutOutright = 256;
/// A finer surface is probed at about so many places. A buried patch between them is missed, but
/// disturbs the field only as far as it is wide.
constexpr double kProbes = 8192;
/// Speed only. A needle has so little area that its probes would lie in far more rows.
constexpr double kMostRows = 512;
/// Heights below this share of the solid's size count as 0. Each side of a piece is looked at from
/// so many such heights away.
constexpr double kSnapShare = 1e-11, kProbeInSnaps = 8;
/// Buried pieces make closed surfaces, whose area vectors cancel. If more than this share is left,
/// rounding has misjudged a piece. They then all stay, as a gap would spoil linear data.
constexpr double kMostGap = 1e-7;

/// Splits each convex piece that the segment runs through, along all of the segment's line.
void splitAlong(Vec2 from, Vec2 to, double snap, std::vector<Polygon>& pieces) {
  const double reach = length(to - from);
  if (!(reach > snap)) return;
  const Vec2 along = (to - from) / reach;
  const auto heightOf = [&](Vec2 point) {
    const double height = cross(along, point - from);
    return std::abs(height) > snap ? height : 0;
  };
  for (size_t p = pieces.size(); p-- > 0;) {
    const auto [lowest, highest] = std::ranges::minmax(pieces[p], {}, heightOf);
    if (heightOf(lowest) >= 0 || heightOf(highest) <= 0) continue;
    Polygon sides[2];
    Vec2 chord = {HUGE_VAL, -HUGE_VAL};
    for (Vec2 a = pieces[p].back(); const Vec2 b : pieces[p]) {
      const double start = heightOf(a), end = heightOf(b);
      if (start * end < 0 || end == 0) {
        const Vec2 place = end == 0 ? b : mix(a, b, start / (start - end));
        for (Polygon& side : sides) side.push_back(place);
        chord = {std::min(chord.x, dot(place - from, along)),
                 std::max(chord.y, dot(place - from, along))};
      }
      if (end != 0) sides[int(end > 0)].push_back(b);
      a = b;
    }
    if (chord.y < snap || chord.x > reach - snap) continue;
    pieces[p] = std::move(sides[0]);
    pieces.push_back(std::move(sides[1]));
  }
}

/// Where a line of a lattice passes through a triangle.
struct Piercing {
  int row, column;
  double depth;
  uint32_t triangle;
  bool enters;
};

/// The corners are in the lattice's units, and its lines run along z. The two triangles at an edge
/// work it out alike, so no line slips between them.
void addPiercings(const TriangleCorners& corners, uint32_t triangle, std::vector<Piercing>& all) {
  const auto [low, high] = std::minmax({corners[0].y, corners[1].y, corners[2].y});
  for (int row = int(std::ceil(low)); row < high; ++row) {
    Vec3 ends[2];  // On the edge that falls through the row, and on the one that rises.
    for (int i = 0, j = 2; i < 3; j = i++) {
      const bool rises = corners[j].y < corners[i].y;
      const Vec3 from = corners[rises ? j : i], to = corners[rises ? i : j];
      if (from.y <= row && row < to.y)
        ends[int{rises}] = mix(from, to, (row - from.y) / (to.y - from.y));
    }
    const auto [left, right] = std::minmax(ends[0].x, ends[1].x);
    for (int column = int(std::ceil(left)); column < right; ++column) {
      const double depth = mix(ends[0], ends[1], (column - ends[0].x) / (ends[1].x - ends[0].x)).z;
      all.push_back({row, column, depth, triangle, ends[1].x < ends[0].x});
    }
  }
}

/// Triangles in front of which the solid goes on. Lines from three sides count the windings as they
/// pass, which needs no search, and takes no longer among slivers.
std::vector<uint32_t> probeForBuried(const ClosedMesh& solid) {
  const std::vector<IndexTriangle> triangles = solid.outwardTriangles();
  double area = 0;
  for (const IndexTriangle& triangle : triangles)
    area += length(scaledNormal(cornersAt(solid.positions(), triangle))) / 2;
  // The three shadows of a face have 1.5 times its area on average.
  const double pitch =
      std::max(std::sqrt(1.5 * area / kProbes), solid.bounds().diagonal() / kMostRows);
  // Askew, the lattice does not line up with a model's edges.
  const Frame frame = Frame::around(normalized(Vec3{0.31, 0.53, 0.79}));
  std::vector<Vec3> places;
  places.reserve(solid.positions().size());
  for (const Vec3 position : solid.positions())
    places.push_back(frame.toLocal(position - solid.bounds().center()) / pitch);
  std::vector<uint32_t> buried;
  std::vector<Piercing> piercings;
  for (int side = 0; side < 3; ++side) {
    piercings.clear();
    for (uint32_t t = 0; t < triangles.size(); ++t)
      addPiercings(cornersAt(places, triangles[t]), t, piercings);
    std::ranges::sort(piercings, {}, [](const Piercing& p) {
      return std::tuple(p.row, p.column, p.depth, p.triangle);
    });
    int winding = 0;  // It is back at 0 at the end of each line.
    for (const Piercing& piercing : piercings) {
      const int inFront = piercing.enters ? winding++ : --winding;
      if (inFront != 0) buried.push_back(piercing.triangle);
    }
    for (Vec3& place : places) place = {place.y, place.z, place.x};
  }
  return buried;
}

class SkinFinder {
 public:
  explicit SkinFinder(const ClosedMesh& solid)
      : solid_(solid),
        snap_(kSnapShare * solid.bounds().diagonal() + solid.bounds().rounding()),
        isSeen_(solid.triangles().size()) {}

  std::optional<ClosedMesh> find() {
    if (isSeen_.size() <= kMostCutOutright) {
      for (uint32_t t = 0; t < isSeen_.size(); ++t) spreadFrom(t);
    } else {
      for (const uint32_t t : probeForBuried(solid_)) spreadFrom(t);
    }
    return cuts_.empty() ? std::nullopt : std::optional(assemble());
  }

 private:
  /// What is left of a triangle, anticlockwise from outside.
  using Remains = std::vector<TriangleCorners>;

  /// Whether the solid lies beside a place on the surface, in that direction.
  bool holds(Vec3 place, Vec3 direction) const {
    const PartFinder& parts = *solid_.finder();
    // PartFinder::contains() would nudge the point by more than this step.
    for (size_t part = 0; part < parts.partCount(); ++part) {
      if (parts.insideOf(part).contains(place + direction * (kProbeInSnaps * snap_))) return true;
    }
    return false;
  }

  /// Returns nothing if all of the triangle is skin.
  std::optional<Remains> cut(uint32_t triangle, std::span<const uint32_t> others) const {
    const TriangleCorners own = solid_.outwardPositions(triangle);
    const double size = Box3::around(own).diagonal();
    if (!(length(scaledNormal(own)) > snap_ * size)) return std::nullopt;
    const Frame frame = Frame::around(normalized(scaledNormal(own)));
    const auto flat = [&](Vec3 point) { return frame.project(point - own[0]); };
    std::vector<Polygon> pieces = {{flat(own[0]), flat(own[1]), flat(own[2])}};
    std::vector<std::array<Vec2, 3>> covers;  // Of two faces in one plane, the earlier one stays.
    for (const uint32_t other : others) {
      const TriangleCorners blade = solid_.outwardPositions(other);
      double heights[3];
      for (int i = 0; i < 3; ++i) {
        heights[i] = dot(blade[i] - own[0], frame.normal);
        if (std::abs(heights[i]) <= snap_) heights[i] = 0;
      }
      std::array<Vec2, 3> ends;
      int count = 0;
      for (int i = 0, j = 2; i < 3; j = i++) {
        if (heights[i] == 0) ends[count++] = flat(blade[i]);
        if (heights[i] * heights[j] < 0)
          ends[count++] = flat(mix(blade[i], blade[j], heights[i] / (heights[i] - heights[j])));
      }
      for (int i = 0; i < (count == 3 ? 3 : count - 1); ++i)
        splitAlong(ends[i], ends[(i + 1) % 3], snap_, pieces);
      if (count == 3 && other < triangle) covers.push_back(ends);
    }
    const auto inSpace = [&](Vec2 p) { return own[0] + frame.fromLocal({p.x, p.y, 0}); };
    Remains remains;
    bool isWhole = true;
    for (const Polygon& piece : pieces) {
      Vec2 middle;
      for (const Vec2 corner : piece) middle += corner / double(piece.size());
      const bool isCovered =
          std::ranges::any_of(covers, [&](const auto& cover) { return encloses(cover, middle); });
      const int side = isCovered ? 0
                                 : int{holds(inSpace(middle), -frame.normal)} -
                                       int{holds(inSpace(middle), frame.normal)};
      isWhole = isWhole && side == 1;
      for (size_t i = 2; i < piece.size() && side != 0; ++i) {
        remains.push_back({inSpace(piece[0]), inSpace(piece[side > 0 ? i - 1 : i]),
                           inSpace(piece[side > 0 ? i : i - 1])});
      }
    }
    return isWhole ? std::nullopt : std::optional(std::move(remains));
  }

  void spreadFrom(uint32_t seed) {
    if (isSeen_[seed]) return;
    if (!search_) search_.emplace(solid_.positions(), solid_.triangles());
    std::map<uint32_t, Remains> found;
    std::vector<uint32_t> waiting = {seed}, others;
    Vec3 gap;
    double area = 0;
    for (isSeen_[seed] = true; !waiting.empty();) {
      checkCancelled();
      const uint32_t triangle = waiting.back();
      waiting.pop_back();
      const TriangleCorners own = solid_.outwardPositions(triangle);
      others.clear();
      search_->tree().findTouching(Box3::around(own).grown({snap_, snap_, snap_}), [&](uint32_t t) {
        if (t != triangle) others.push_back(t);
      });
      std::optional<Remains> remains = cut(triangle, others);
      if (!remains) continue;
      area += length(scaledNormal(own));
      gap += scaledNormal(own);
      for (const TriangleCorners& piece : *remains) gap += -scaledNormal(piece);
      found[triangle] = std::move(*remains);
      for (const uint32_t other : others) {
        if (!isSeen_[other]) waiting.push_back(other);
        isSeen_[other] = true;
      }
    }
    if (length(gap) <= kMostGap * area) cuts_.merge(found);
  }

  /// A face that is cut gives way to triangles, whose corners take their data from it.
  ClosedMesh assemble() {
    const PolygonFaces& faces = solid_.faces();
    std::vector<bool> isReplaced(faces.faceCount());
    for (const auto& [triangle, remains] : cuts_) isReplaced[faces.faceOf(triangle)] = true;
    Filling added;
    for (uint32_t t = 0; t < faces.triangles().size(); ++t) {
      if (!isReplaced[faces.faceOf(t)]) continue;
      for (const TriangleCorners& piece :
           cuts_.try_emplace(t, Remains{solid_.outwardPositions(t)}).first->second) {
        Filling::Face& face = added.faces.emplace_back();
        for (int i = 0; i < 3; ++i) {
          const auto [a, b, c] = search_->corners(t);
          const TrianglePlace place = nearestOnTriangle(a, b, c, piece[i]);
          face.vertices[i] = added.positions.size();
          face.sources[i] = {faces.faceOf(t), faces.triangleCorners()[t], place.u, place.v};
          added.positions.push_back(place.position);
        }
      }
    }
    return solid_.withFaces(isReplaced, added);
  }

  const ClosedMesh& solid_;
  double snap_;
  std::optional<TriangleSearch> search_;
  std::vector<bool> isSeen_;
  std::map<uint32_t, Remains> cuts_;
};

}  // namespace

std::optional<ClosedMesh> outerSkinOf(const ClosedMesh& solid) {
  return SkinFinder(solid).find();
}

}  // namespace cevian
