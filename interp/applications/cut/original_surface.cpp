#include "interp/applications/cut/original_surface.h"

#include "interp/geometry/solid/part_finder.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

// These two are shares of the diagonal of the original's bounds.

/// A point this near the surface lies on it. That allows for four decimals, or for 14 bits.
constexpr double kOnSurface = 2e-4;
/// Even exact pieces may be off by this much, as parts that touch are moved apart.
constexpr double kLeastSlack = 1e-5;

/// All of a thin plate is near its surface. There the skin lies within this share of the thickness.
constexpr double kSkinOfPlate = 0.05;
/// A sliver at the rim of a cut lies near the skin, but its normal differs by more than this
/// cosine.
constexpr double kLeastSkinCosine = 0.8;
/// A corner is looked up this share of the way to its triangle's middle, and so on its side of a
/// seam.
constexpr double kCornerInset = 1e-3;

Vec3 centroidOfCorners(const TriangleCorners& corners) {
  return (corners[0] + corners[1] + corners[2]) / 3;
}

}  // namespace

OriginalSurface::OriginalSurface(std::span<const Vec3> positions, const ClosedMesh& solid,
                                 std::span<const Vec3> ofPieces)
    : positions_(positions),
      solid_(solid),
      faces_(solid.givenFaces()),
      search_(positions, faces_.triangles()) {
  for (const IndexTriangle& triangle : faces_.triangles()) {
    for (const uint32_t vertex : triangle) bounds_.extend(positions[vertex]);
  }
  slack_ = kOnSurface * bounds_.diagonal();
  noise_ = std::max(kLeastSlack * bounds_.diagonal(), 2 * roundingOf(ofPieces));
}

bool OriginalSurface::holds(const TriangleCorners& corners) const {
  const Vec3 middle = centroidOfCorners(corners);
  const Vec3 area = scaledNormal(corners);
  // Rounding leaves the thinnest triangles with any normal at all.
  const bool hasNormal = length(area) > 0.01 * slack_ * Box3::around(corners).diagonal();
  return std::ranges::all_of(
      std::array{middle, mix(middle, corners[0], 0.9), mix(middle, corners[1], 0.9),
                 mix(middle, corners[2], 0.9)},
      [&](Vec3 probe) {
        const auto [triangle, distance] = search_.nearest(probe);
        const uint32_t face = faces_.faceOf(triangle);
        const double bend = bendOf(face);
        const bool isParallel =
            std::abs(dot(normalized(area), faces_.normal(face))) > kLeastSkinCosine;
        if (distance > slack_ + bend) return false;
        if (probe != middle) return true;
        return (isParallel || !hasNormal) &&
               (distance <= noise_ + bend || !liesWithinPlate(probe, triangle, distance));
      });
}

uint32_t OriginalSurface::faceUnder(const TriangleCorners& corners) const {
  return faces_.faceOf(search_.nearest(centroidOfCorners(corners)).index);
}

CornerSource OriginalSurface::placeOf(const TriangleCorners& corners, int corner) const {
  const uint32_t triangle =
      search_.nearest(mix(corners[corner], centroidOfCorners(corners), kCornerInset)).index;
  const auto [a, b, c] = search_.corners(triangle);
  const TrianglePlace place = nearestOnTriangle(a, b, c, corners[corner]);
  return {faces_.faceOf(triangle), faces_.triangleCorners()[triangle], place.u, place.v};
}

OriginalSurface::Excess OriginalSurface::excessOf(std::span<const Vec3> positions,
                                                  std::span<const CutTriangle> cuts) const {
  if (cuts.empty()) return {};
  std::vector<double> excesses(cuts.size());
  forEachChunk(excesses.size(), kFacesInTask / 16, [&](size_t begin, size_t end) {
    for (size_t t = begin; t < end; ++t) {
      for (const uint32_t vertex : cuts[t].vertices)
        excesses[t] = std::max(excesses[t], excessOf(positions[vertex]));
    }
  });
  const size_t worst = std::ranges::max_element(excesses) - excesses.begin();
  return {worst, excesses[worst], excesses[worst] / bounds_.diagonal()};
}

/// How far a point lies outside the solid, or 0 if it is inside or on the surface.
double OriginalSurface::excessOf(Vec3 point) const {
  const PartFinder& parts = *solid_.finder();
  if (parts.holderOf(point)) return 0;
  const auto [triangle, distance] = search_.nearest(point);
  const double excess =
      std::min(distance - bendOf(faces_.faceOf(triangle)), parts.search().nearest(point).cost);
  return excess > slack_ ? excess : 0;
}

/// How far the pieces reach out through the surface. No cut does that, so it tells how they were
/// rounded.
double OriginalSurface::roundingOf(std::span<const Vec3> points) const {
  const PartFinder& parts = *solid_.finder();
  std::vector<double> reaches(points.size());
  forEachChunk(reaches.size(), kFacesInTask / 16, [&](size_t begin, size_t end) {
    for (size_t v = begin; v < end; ++v) {
      if (parts.holderOf(points[v])) continue;
      const auto [triangle, distance] = search_.nearest(points[v]);
      if (distance <= slack_) reaches[v] = distance - bendOf(faces_.faceOf(triangle));
    }
  });
  return std::ranges::max(reaches);
}

/// `triangle` is the nearest to the point, at this distance.
bool OriginalSurface::liesWithinPlate(Vec3 point, uint32_t triangle, double distance) const {
  const Vec3 onwards = normalized(point - search_.nearestOn(triangle, point));
  return distance > kSkinOfPlate * (distance + search_.firstOnRay(point, onwards).cost);
}

/// Another program may have split a bent face along other diagonals, which moves it by this much.
double OriginalSurface::bendOf(size_t face) const {
  const auto heightOf = [&](uint32_t vertex) {
    return dot(positions_[vertex] - bounds_.low, faces_.normal(face));
  };
  const auto [lowest, highest] = std::ranges::minmax(faces_.verticesOf(face), {}, heightOf);
  return heightOf(highest) - heightOf(lowest);
}

}  // namespace cevian
