#include "interp/applications/cut/cut.h"

#include <stdexcept>

#include "interp/applications/cut/fragment.h"
#include "interp/geometry/half_edges.h"
#include "interp/math/batch.h"
#include "interp/math/box_tree.h"

namespace cevian {
namespace {

// These are shares of the diagonal of the model's bounds.

/// A vertex this near a plane lies in it. At unit size, six decimals miss a plane by less.
constexpr double kSnap = 1.5e-6;
/// Ray tracers show two faces in one place as black, and importers weld vertices in one place.
/// Parts that touch therefore end up this far apart, in a direction that is along no usual plane.
constexpr Vec3 kStagger = {0.96e-6, 1.2e-6, 1.28e-6};
/// Cells are cut from boxes that are this much larger, so that no snap reaches them.
constexpr double kCellMargin = 0.01;
/// Files in single precision are taken to move a solid that is further out to the origin.
constexpr double kFarthestCoordinate = 2.5;
/// Chunks that are no further apart count as touching, as the sides of a crack do.
constexpr double kIslandGap = kDefaultWeld;

using Parts = std::vector<Fragment>;

double snapWithin(const Box3& bounds) {
  return kSnap * bounds.diagonal() + bounds.rounding();
}

void rankParts(Parts& parts, double snap) {
  std::vector<Box3> bounds(parts.size());
  for (size_t i = 0; i < parts.size(); ++i) bounds[i] = Box3::around(parts[i].positions);
  const BoxTree tree(bounds);
  for (size_t part = parts.size(); part-- > 0;) {
    std::vector<int> taken;
    tree.findTouching(bounds[part].grown(Vec3{1, 1, 1} * snap), [&](uint32_t other) {
      if (other > part) taken.push_back(parts[other].rank);
    });
    std::ranges::sort(taken);
    for (const int rank : taken) parts[part].rank += rank == parts[part].rank ? 1 : 0;
  }
}

void checkRequest(const CutRequest& request) {
  const auto require = [](bool holds, const char* cause) {
    if (!holds) throw std::invalid_argument(cause);
  };
  require(int(!request.planes.empty()) + int(!request.sites.empty()) + int(request.count > 0) == 1,
          "a cut needs just one of planes, sites and a count of pieces");
  require(std::max(request.count, request.sites.size()) <= kMostPieces,
          "there can be from 1 to 10000 pieces");
  for (const auto& [point, normal] : request.planes)
    require(isFinite(point + normal) && normal != Vec3{},
            "a plane needs finite numbers, and a normal that is not zero");
  for (const Vec3 site : request.sites) require(isFinite(site), "a site is not finite");
  require(!request.impact || request.count > 0, "an impact needs a count of pieces");
  require(isFinite(request.impact.value_or(Vec3{})), "the impact is not finite");
  require(request.jagged >= 0 && request.jagged <= kMostJagged, "jagged must be from 0 to 0.2");
}

/// The work of one request.
class Cutting {
 public:
  Cutting(const CutModel& model, const Box3& bounds, const CutRequest& request)
      : model_(model),
        size_(bounds.diagonal()),
        snap_(snapWithin(bounds)),
        shortest_(0x1p-22 * std::min(kFarthestCoordinate * size_,
                                     maxComponent(max(bounds.high, -bounds.low)))) {
    if (request.jagged > 0) crumpling_.emplace(bounds, request.jagged, request.seed);
  }

  /// Returns the parts as the planes are to find them: the given ones, or a copy in `room`.
  const Parts& prepared(const Parts& parts, Parts& room) const {
    if (!crumpling_) return parts;
    room = parts;
    forEachChunk(room.size(), 1, [&](size_t i, size_t /*end*/) { crumpling_->crumple(room[i]); });
    return room;
  }

  std::vector<Piece> byPlanes(const Parts& whole, std::span<const Plane> planes) const {
    std::vector<Parts> heap;
    for (size_t number = 0; number < planes.size(); ++number) {
      std::vector<Parts> halves(number == 0 ? 2 : 2 * heap.size());
      forEachChunk(halves.size(), 1, [&](size_t half, size_t /*end*/) {
        const auto [point, normal] = planes[number];
        const Wall wall = {{point, half % 2 == 0 ? normal : -normal}, number};
        halves[half] = behind(number == 0 ? whole : heap[half / 2], {&wall, 1});
      });
      std::erase_if(halves, [](const Parts& parts) { return parts.empty(); });
      heap = std::move(halves);
    }
    std::vector<Piece> pieces(heap.size());
    forEachChunk(heap.size(), 1,
                 [&](size_t i, size_t /*end*/) { pieces[i] = pieceOf(std::move(heap[i])); });
    return pieces;
  }

  /// Unless the pieces are to keep the sites' order, neighbours follow each other.
  std::vector<Piece> byCells(const Parts& whole, std::span<const Vec3> given,
                             bool keepsOrder) const {
    const std::vector<uint32_t> firsts = weldVertices(given);
    std::vector<Vec3> sites;
    for (size_t i = 0; i < given.size(); ++i) {
      if (firsts[i] == i) sites.push_back(crumpling_ ? crumpling_->crumpled(given[i]) : given[i]);
    }
    Box3 box;
    for (const Fragment& part : whole) box.extend(Box3::around(part.positions));
    std::vector<VoronoiCell> cells = voronoiCells(sites, withMargin(box));
    std::vector<Piece> pieces(cells.size());
    inIsolation([&] { cutCells(whole, cells, pieces); });
    if (!keepsOrder) return pieces;
    std::vector<Piece> ordered(sites.size());
    for (size_t i = 0; i < cells.size(); ++i) ordered[cells[i].number] = std::move(pieces[i]);
    return ordered;
  }

 private:
  Box3 withMargin(const Box3& box) const {
    return box.grown(Vec3{1, 1, 1} * (kCellMargin * size_));
  }

  /// What lies behind all of the walls.
  Parts behind(const Parts& parts, std::span<const Wall> walls) const {
    Parts result;
    for (const Fragment& part : parts) {
      std::optional<Fragment> rest;
      for (const Wall& wall : walls) {
        if (auto less = (rest ? *rest : part).clipped(wall.plane, wall.number, snap_))
          rest = std::move(less);
        if (rest && rest->positions.empty()) break;
      }
      if (!rest || !rest->positions.empty()) result.push_back(std::move(rest).value_or(part));
    }
    return result;
  }

  Piece pieceOf(Parts parts) const {
    for (Fragment& part : parts) {
      if (crumpling_) crumpling_->smoothOut(part, model_);
      if (part.rank == 0) continue;
      for (Vec3& position : part.positions) position += kStagger * (part.rank * size_);
    }
    Piece piece = triangulateFragments(std::move(parts), shortest_);
    if (!crumpling_) return piece;
    std::vector<Vec3> crumpled = piece.positions;
    for (Vec3& position : crumpled) position = crumpling_->crumpled(position);
    for (CutTriangle& triangle : piece.cuts) {
      if (triangle.flat) triangle.flat->corners = cornersAt(crumpled, triangle.vertices);
    }
    return piece;
  }

  /// Halves the cells again and again, so that each is cut from little more than its own share.
  void cutCells(const Parts& parts, std::span<VoronoiCell> cells, std::span<Piece> pieces) const {
    if (cells.size() == 1) {
      pieces[0] = pieceOf(behind(parts, cells[0].walls));
      return;
    }
    Box3 sites;
    for (const VoronoiCell& cell : cells) sites.extend(cell.site);
    std::ranges::stable_sort(cells, {}, [axis = longestAxis(sites)](const VoronoiCell& cell) {
      return cell.site[axis];
    });
    const auto cutSome = [&](size_t first, size_t count) {
      const std::span<VoronoiCell> some = cells.subspan(first, count);
      cutCells(behind(parts, wallsAround(some)), some, pieces.subspan(first, count));
    };
    const size_t half = cells.size() / 2;
    runBoth(
        true, [&] { cutSome(0, half); }, [&] { cutSome(half, cells.size() - half); });
  }

  std::vector<Wall> wallsAround(std::span<const VoronoiCell> cells) const {
    Box3 box;
    for (const VoronoiCell& cell : cells) box.extend(cell.bounds);
    box = withMargin(box);
    std::vector<Wall> walls;
    for (const Vec3 axis : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}) {
      walls.push_back({{box.low, -axis}, CutTriangle::kNoPlane});
      walls.push_back({{box.high, axis}, CutTriangle::kNoPlane});
    }
    return walls;
  }

  const CutModel& model_;
  double size_, snap_;
  double shortest_;  ///< The ends of a shorter edge might become one in single precision.
  std::optional<Crumpling> crumpling_;
};

}  // namespace

Cutter::Cutter(const CutModel& model) : model_(model) {
  if (model.solid() != nullptr) {
    parts_ = Fragment::partsOf(*model.solid());
    bounds_ = model.solid()->bounds();
  }
  Fragment sheets = Fragment::sheetsOf(model);
  bounds_.extend(Box3::around(sheets.positions));
  if (parts_.size() > 1) rankParts(parts_, snapWithin(bounds_));
  if (!sheets.facets.empty()) parts_.push_back(std::move(sheets));
  if (parts_.empty()) throw DomainError("the mesh has no face with an area");
}

Cutter::~Cutter() = default;

std::vector<Piece> Cutter::cut(const CutRequest& request) const {
  checkRequest(request);
  const Cutting cutting(model_, bounds_, request);
  Parts room;
  const Parts& whole = cutting.prepared(parts_, room);
  const Fragment* sheets = parts_.back().isSheet ? &parts_.back() : nullptr;
  std::vector<Piece> pieces =
      !request.planes.empty() ? cutting.byPlanes(whole, request.planes)
      : request.count == 0
          ? cutting.byCells(whole, request.sites, true)
          : cutting.byCells(whole, scatterSites(model_, sheets, bounds_.diagonal(), request),
                            false);
  std::erase_if(pieces,
                [](const Piece& piece) { return piece.skin.empty() && piece.cuts.empty(); });
  if (!request.islands) return pieces;
  std::vector<std::vector<Piece>> islands(pieces.size());
  forEachChunk(pieces.size(), 1, [&](size_t i, size_t /*end*/) {
    islands[i] = islandsOf(std::move(pieces[i]), model_, kIslandGap * bounds_.diagonal());
  });
  pieces.clear();
  for (std::vector<Piece>& own : islands) std::ranges::move(own, std::back_inserter(pieces));
  return pieces;
}

SkinOrigin CutModel::originOf(uint32_t source) const {
  SkinOrigin origin = {givenFaceOf(source), {}, false, scaledNormal(cornersOf(source))};
  if (isSheet(source)) {
    for (int i = 0; i < 3; ++i) {
      const uint32_t corner = faces_->triangleCorners()[source - firstSheet_][i];
      origin.corners[i] = {origin.face, {corner, corner, corner}};
    }
    return origin;
  }
  const uint32_t face = solid_->faces().faceOf(source);
  for (int i = 0; i < 3; ++i)
    origin.corners[i] = solid_->sourceOf(face, solid_->faces().triangleCorners()[source][i]);
  origin.mayBeTurned = solid_->isInward(face) || solid_->isFilling(solid_->partOf(face));
  if (solid_->isInward(face)) origin.normal = -origin.normal;
  return origin;
}

Body bodyOf(const Piece& piece, const CutModel& model) {
  // Measuring from one of its own vertices keeps the digits of a piece that is far from the origin.
  const Vec3 origin = piece.positions[0];
  double volume = 0;
  Vec3 moment;
  const auto addCone = [&](const IndexTriangle& vertices) {
    const auto at = [&](int i) { return piece.positions[vertices[i]] - origin; };
    const double own = dot(at(0), cross(at(1), at(2)));
    volume += own;
    moment += (at(0) + at(1) + at(2)) * own;
  };
  for (const Piece::SkinTriangle& triangle : piece.skin) {
    if (!model.isSheet(triangle.source)) addCone(triangle.vertices);
  }
  for (const CutTriangle& triangle : piece.cuts) addCone(triangle.vertices);
  if (volume > 0) return {volume / 6, origin + moment / (4 * volume)};

  double area = 0;
  moment = {};
  for (const Piece::SkinTriangle& triangle : piece.skin) {
    const TriangleCorners corners = cornersAt(piece.positions, triangle.vertices);
    const double own = length(scaledNormal(corners));
    area += own;
    moment += (positionAt(corners, {1.0 / 3, 1.0 / 3}) - origin) * own;
  }
  return {0, area > 0 ? origin + moment / area : origin};
}

JoinedPieces::JoinedPieces(std::span<const Piece> pieces, const CutModel& model) {
  size_t positionCount = 0, skinCount = 0, cutCount = 0;
  for (const Piece& piece : pieces) {
    positionCount += piece.positions.size();
    skinCount += piece.skin.size();
    cutCount += piece.cuts.size();
  }
  positions.reserve(positionCount);
  skin.reserve(skinCount);
  cuts.reserve(cutCount);
  for (const Piece& piece : pieces) {
    const auto moved = [first = uint32_t(positions.size())](auto triangle) {
      for (uint32_t& vertex : triangle.vertices) vertex += first;
      return triangle;
    };
    positions.insert(positions.end(), piece.positions.begin(), piece.positions.end());
    for (const SkinTriangle& own : piece.skin) {
      const Vec3 normal = model.isCap(own.source)
                              ? normalized(scaledNormal(cornersAt(piece.positions, own.vertices)))
                              : Vec3{};
      if (normal != Vec3{}) {
        cuts.push_back(moved(CutTriangle{own.vertices, normal}));
      } else {
        skin.push_back(moved(own));
      }
    }
    for (const CutTriangle& own : piece.cuts) cuts.push_back(moved(own));
    ends.emplace_back(skin.size(), cuts.size());
    bodies.push_back(bodyOf(piece, model));
  }
}

}  // namespace cevian
