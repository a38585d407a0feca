#include "interp/geometry/solid/shown_repairs.h"

#include <numbers>
#include <sstream>

#include "interp/geometry/triangle_search.h"

namespace cevian {
namespace {

/// About half of the rays meet a compact model, so a share is then known to a tenth of itself.
constexpr double kRaysInLeastShare = 200;
/// Faces that are closer than this share of the mesh's size lie in one place, as copies do, or a
/// sheet and the filling behind it.
constexpr double kSamePlace = 5e-4;

/// Line `index` of a sequence that is spread evenly over all lines through the unit ball. Returns
/// a point outside the ball, and the direction.
std::pair<Vec3, Vec3> lineThroughBall(size_t index) {
  // The fractions of the multiples of these roots are spread evenly, and independently.
  const auto fraction = [&](double prime) {
    return std::fmod(double(index + 1) * std::sqrt(prime), 1.0);
  };
  const auto onCircle = [](double radius, double turns) {
    return Vec3{std::cos(2 * std::numbers::pi * turns), std::sin(2 * std::numbers::pi * turns)} *
           radius;
  };
  const double z = 2 * fraction(2) - 1;
  const Vec3 direction = onCircle(std::sqrt(1 - z * z), fraction(3)) + Vec3{0, 0, z};
  return {Frame::around(direction).fromLocal(onCircle(std::sqrt(fraction(5)), fraction(7))) -
              direction * 2,
          direction};
}

std::vector<IndexTriangle> trianglesLeftOut(const ClosedMesh& solid) {
  const PolygonFaces& given = solid.givenFaces();
  std::vector<bool> isKept(given.faceCount());
  for (size_t face = 0; face < solid.faces().faceCount(); ++face) {
    if (!solid.isCap(face)) isKept[solid.givenFace(face)] = true;
  }
  std::vector<IndexTriangle> leftOut;
  for (size_t t = 0; t < given.triangles().size(); ++t) {
    if (!isKept[given.faceOf(t)]) leftOut.push_back(given.triangles()[t]);
  }
  return leftOut;
}

/// No share can be greater than this, which takes no rays to find. By Cauchy's formula, one side of
/// a surface casts a mean shadow of a quarter of its area at most. By the inequality of Loomis and
/// Whitney, a solid's is at least that of one face of a cube with its volume.
double greatestShare(const ClosedMesh& solid, std::span<const IndexTriangle> leftOut) {
  double capArea = 0, leftOutArea = 0;
  std::vector<double> volumes(solid.partCount());
  for (size_t t = 0; t < solid.triangles().size(); ++t) {
    const uint32_t face = solid.faces().faceOf(t);
    const TriangleCorners corners = solid.outwardPositions(t);
    const Vec3 normal = scaledNormal(corners);
    volumes[solid.partOf(face)] += dot(corners[0] - solid.bounds().center(), normal) / 6;
    if (solid.isCap(face)) capArea += length(normal) / 2;
  }
  for (const IndexTriangle& triangle : leftOut)
    leftOutArea += length(scaledNormal(cornersAt(solid.positions(), triangle))) / 2;
  const double side = std::cbrt(std::ranges::max(volumes));
  return std::max(capArea, 2 * leftOutArea) / (4 * side * side);
}

}  // namespace

ShownRepairs::ShownRepairs(const ClosedMesh& solid, double leastShare) {
  const Repairs& repairs = solid.repairs();
  if (repairs.holes + repairs.fillings + repairs.innerFaces + repairs.sheetFaces == 0) return;
  std::vector<IndexTriangle> rest = trianglesLeftOut(solid);
  if (greatestShare(solid, rest) < leastShare) return;
  const TriangleSearch kept(solid.positions(), solid.triangles()),
      others(solid.positions(), std::move(rest));
  const Box3 bounds = boundsOfUsed(solid.positions(), solid.givenFaces().cornerVertices());
  double seen = 0;
  for (size_t i = 0; double(i) * leastShare < kRaysInLeastShare; ++i) {
    const auto [start, direction] = lineThroughBall(i);
    const Vec3 origin = bounds.center() + start * (bounds.diagonal() / 2);
    const auto [triangle, distance] = kept.firstOnRay(origin, direction);
    const double toOther = others.size() > 0 ? others.firstOnRay(origin, direction).cost : HUGE_VAL;
    if (std::isinf(std::min(distance, toOther))) continue;
    ++seen;
    if (toOther < distance - kSamePlace * bounds.diagonal()) {
      ++leftOut;
    } else if (distance < toOther - kSamePlace * bounds.diagonal() &&
               solid.isCap(solid.faces().faceOf(triangle))) {
      ++caps;
    }
  }
  caps /= std::max(seen, 1.0);
  leftOut /= std::max(seen, 1.0);
}

std::string ShownRepairs::warning() const {
  std::string text;
  if (caps >= kLeastTellingShare)
    text = "holes make up " + asPercentage(caps) +
           " of what one sees of the mesh, and are capped for the inside";
  if (leftOut >= kLeastTellingSheets) {
    text += (text.empty() ? "" : "; ") + asPercentage(leftOut) +
            " of what one sees of the mesh encloses nothing, and has no inside";
  }
  return text;
}

std::string asPercentage(double share) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(share < 0.995 ? 2 : 3);
  text << 100 * std::min(share, 1.0) << '%';
  return text.str();
}

}  // namespace cevian
