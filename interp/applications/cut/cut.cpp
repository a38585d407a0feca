#include "interp/applications/cut/cut.h"

#include "interp/applications/cut/fragment.h"
#include "interp/math/batch.h"
#include "interp/math/box_tree.h"

namespace cevian {
namespace {

// These are shares of the diagonal of the solid's bounds.

/// A vertex this near a plane lies in it. At unit size, six decimals miss a plane by less.
constexpr double kSnap = 1.5e-6;
/// Ray tracers show two faces in one place as black, and importers weld vertices in one place.
/// Parts that touch therefore end up this far apart, in a direction that is along no usual plane.
constexpr Vec3 kStagger = {0.96e-6, 1.2e-6, 1.28e-6};
/// Cells are cut from boxes that are this much larger, so that no snap reaches them.
constexpr double kCellMargin = 0.01;
/// Files in single precision are taken to move a solid that is further out to the origin.
constexpr double kFarthestCoordinate = 2.5;

using Parts = std::vector<Fragment>;

class Cutter {
 public:
  explicit Cutter(const ClosedMesh& solid)
      : size_(solid.bounds().diagonal()),
        snap_(kSnap * size_ + solid.bounds().rounding()),
        shortest_(0x1p-22 * std::min(kFarthestCoordinate * size_,
                                     maxComponent(max(solid.bounds().high, -solid.bounds().low)))) {
  }

  Parts rankedParts(const ClosedMesh& solid) const {
    Parts parts = Fragment::partsOf(solid);
    std::vector<Box3> bounds(parts.size());
    for (size_t i = 0; i < parts.size(); ++i) bounds[i] = Box3::around(parts[i].positions);
    const BoxTree tree(bounds);
    for (size_t part = parts.size(); part-- > 0;) {
      std::vector<int> taken;
      tree.findTouching(bounds[part].grown(Vec3{1, 1, 1} * snap_), [&](uint32_t other) {
        if (other > part) taken.push_back(parts[other].rank);
      });
      std::ranges::sort(taken);
      for (const int rank : taken) parts[part].rank += rank == parts[part].rank ? 1 : 0;
    }
    return parts;
  }

  void clip(Parts& parts, const Wall& wall) const {
    for (Fragment& part : parts) part.clip(wall.plane, wall.number, snap_);
    std::erase_if(parts, [](const Fragment& part) { return part.positions.empty(); });
  }

  Piece pieceOf(Parts parts) const {
    for (Fragment& part : parts) {
      for (Vec3& position : part.positions) position += kStagger * (part.rank * size_);
    }
    return triangulateFragments(std::move(parts), shortest_);
  }

  /// Halves the cells again and again, so that each is cut from little more than its own share.
  void cutCells(Parts parts, std::span<VoronoiCell> cells, std::span<Piece> pieces) const {
    if (cells.size() == 1) {
      for (const Wall& wall : cells[0].walls) clip(parts, wall);
      pieces[0] = pieceOf(std::move(parts));
      return;
    }
    Box3 sites;
    for (const VoronoiCell& cell : cells) sites.extend(cell.site);
    std::ranges::stable_sort(cells, {}, [axis = longestAxis(sites)](const VoronoiCell& cell) {
      return cell.site[axis];
    });
    const auto cutSome = [&](size_t first, size_t count) {
      cutCells(partsAround(parts, cells.subspan(first, count)), cells.subspan(first, count),
               pieces.subspan(first, count));
    };
    const size_t half = cells.size() / 2;
    runBoth(
        true, [&] { cutSome(0, half); }, [&] { cutSome(half, cells.size() - half); });
  }

 private:
  Parts partsAround(Parts parts, std::span<const VoronoiCell> cells) const {
    Box3 box;
    for (const VoronoiCell& cell : cells) box.extend(cell.bounds);
    box = box.grown(Vec3{1, 1, 1} * (kCellMargin * size_));
    for (const Vec3 axis : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}) {
      clip(parts, {{box.low, -axis}, CutTriangle::kNoPlane});
      clip(parts, {{box.high, axis}, CutTriangle::kNoPlane});
    }
    return parts;
  }

  double size_, snap_;
  double shortest_;  ///< The ends of a shorter edge might become one in single precision.
};

std::vector<Piece> withoutEmpty(std::vector<Piece> pieces) {
  std::erase_if(pieces,
                [](const Piece& piece) { return piece.skin.empty() && piece.cuts.empty(); });
  return pieces;
}

}  // namespace

std::vector<Piece> cutByPlanes(const ClosedMesh& solid, std::span<const Plane> planes) {
  const Cutter cutter(solid);
  std::vector<Parts> heap = {cutter.rankedParts(solid)};
  for (size_t number = 0; number < planes.size(); ++number) {
    std::vector<Parts> halves(2 * heap.size());
    forEachChunk(halves.size(), 1, [&](size_t half, size_t /*end*/) {
      const auto [point, normal] = planes[number];
      cutter.clip(halves[half] = heap[half / 2],
                  {{point, half % 2 == 0 ? normal : -normal}, number});
    });
    std::erase_if(halves, [](const Parts& parts) { return parts.empty(); });
    heap = std::move(halves);
  }
  std::vector<Piece> pieces(heap.size());
  forEachChunk(heap.size(), 1,
               [&](size_t i, size_t /*end*/) { pieces[i] = cutter.pieceOf(std::move(heap[i])); });
  return withoutEmpty(std::move(pieces));
}

std::vector<Piece> shatter(const ClosedMesh& solid, size_t count, uint64_t seed) {
  const Cutter cutter(solid);
  const Box3 box = solid.bounds().grown(Vec3{1, 1, 1} * (kCellMargin * solid.bounds().diagonal()));
  std::vector<VoronoiCell> cells = voronoiCells(scatterInside(solid, count, seed), box);
  std::vector<Piece> pieces(count);
  inIsolation([&] { cutter.cutCells(cutter.rankedParts(solid), cells, pieces); });
  return withoutEmpty(std::move(pieces));
}

JoinedPieces::JoinedPieces(std::span<const Piece> pieces, const ClosedMesh& solid) {
  for (const Piece& piece : pieces) {
    const auto moved = [first = uint32_t(positions.size())](auto triangle) {
      for (uint32_t& vertex : triangle.vertices) vertex += first;
      return triangle;
    };
    positions.insert(positions.end(), piece.positions.begin(), piece.positions.end());
    for (const SkinTriangle& own : piece.skin) {
      const SkinTriangle triangle = moved(own);
      const Vec3 normal = normalized(scaledNormal(cornersAt(positions, triangle.vertices)));
      if (solid.isCap(solid.faces().faceOf(triangle.source)) && normal != Vec3{}) {
        cuts.push_back({triangle.vertices, normal});
      } else {
        skin.push_back(triangle);
      }
    }
    for (const CutTriangle& own : piece.cuts) cuts.push_back(moved(own));
    ends.emplace_back(skin.size(), cuts.size());
  }
}

}  // namespace cevian
