#include "interp/applications/cut/atlas.h"
#include "interp/applications/shade/map_layout.h"
#include "interp/geometry/half_edges.h"

namespace cevian {
namespace {

/// In degrees. A face whose root mean square miss is greater asks for more texels.
constexpr double kWantedMiss = 0.1;
/// A face's width grows by no more in one round, as its miss may have another cause.
constexpr double kMostGrowth = 8;
/// Nor does it grow beyond this share of the map's side. Where its normals nearly cancel, no number
/// of texels would do, and it would take them from all the others.
constexpr double kWidestShare = 1.0 / 16;
/// Further layouts gain little.
constexpr int kRounds = 3;

/// Says how each face is to lie in an atlas. At first, neighbours that face the same way share a
/// chart, which saves padding and seams. A face that fares badly there gets a chart of its own.
class ChartPlan {
 public:
  ChartPlan(const ShadedSurface& surface, int side)
      : surface_(surface),
        side_(side),
        faces_(surface.faces()),
        welded_(weldVertices(surface.request().positions)),
        drawn_(faces_.faceCount()),
        widths_(faces_.faceCount()) {
    for (size_t face = 0; face < drawn_.size(); ++face)
      drawn_[face] =
          surface.request().detail ? surface.isSelected(face) : surface.needsCorrection(face);
  }

  const std::vector<bool>& drawn() const { return drawn_; }
  bool isAlone(size_t face) const { return widths_[face] > 0; }

  /// Gives a face its own chart, so many times as wide as it was in the last layout.
  void widen(size_t face, double factor) {
    const double width = Box2::around(outlineOf(face)).size().y;
    const double wanted = factor * std::max({width, widths_[face], texelSize_});
    widths_[face] = std::max(width, std::min(wanted, kWidestShare * side_ * texelSize_));
  }

  /// Returns uv for the corners of the triangles.
  std::vector<Vec2> layOut() {
    // The first chart is a point, whose padding stays blank for the faces that get no texels.
    std::vector<CutTriangle> triangles = {
        {{}, {0, 0, 1}, drawn_.size(), CutTriangle::Flat{{0, 0, 1}, {}}}};
    for (size_t face = 0; face < drawn_.size(); ++face) {
      if (drawn_[face]) addTriangles(face, triangles);
    }
    const Atlas atlas(surface_.request().positions, triangles, side_);
    texelSize_ = atlas.texelSize();
    const Box3 bounds = boundsOfUsed(surface_.request().positions, faces_.cornerVertices());
    std::vector<Vec2> uvs(3 * faces_.triangles().size());
    for (size_t i = 0, next = 3; i < uvs.size(); ++i) {
      const uint32_t face = faces_.faceOf(i / 3);
      if (drawn_[face]) {
        uvs[i] = atlas.uvOf(next / 3, int(next % 3));
        ++next;
        continue;
      }
      // These all lie within one texel, but have an area there, without which they would have no
      // tangents. They are seen along the nearest axis, which splits few vertices.
      const Vec3 place =
          (surface_.positionOf(surface_.triangleCorners()[i / 3][i % 3]) - bounds.center()) /
          (maxComponent(bounds.size()) * side_);
      const int axis = longestAxis({{}, faces_.normal(face) * faces_.normal(face)});
      uvs[i] = atlas.uvOf(0, 0) + Vec2{place[(axis + 1) % 3], place[(axis + 2) % 3]};
    }
    return uvs;
  }

 private:
  /// The face in a plane at its true size, with its longest edge along x. Unlike a projection, the
  /// layout of a bent face does not fold.
  std::vector<Vec2> outlineOf(size_t face) const {
    const size_t count = faces_.cornerCount(face);
    const auto at = [&](size_t i) { return surface_.positionOf(faces_.firstCorner(face) + i); };
    std::vector<Vec2> outline(count);
    for (size_t i = 0; i < count; ++i)
      outline[i] =
          count > 3 ? faces_.layout(face)[i] : Frame::around(normalOf(face)).project(at(i) - at(0));
    Vec2 longest;
    double trueLength = 0;
    for (size_t previous = count - 1, i = 0; i < count; previous = i++) {
      if (length(outline[i] - outline[previous]) <= length(longest)) continue;
      longest = outline[i] - outline[previous];
      trueLength = length(at(i) - at(previous));
    }
    const Vec2 along = trueLength > 0 ? longest * (trueLength / dot(longest, longest)) : Vec2{};
    for (Vec2& point : outline) point = {dot(along, point), cross(along, point)};
    return outline;
  }

  Vec3 normalOf(size_t face) const { return normalized(faces_.normal(face), {0, 0, 1}); }

  void addTriangles(size_t face, std::vector<CutTriangle>& triangles) const {
    std::vector<Vec2> outline;
    Vec2 stretch;
    if (isAlone(face)) {
      // A narrow face is stretched across until it is square, and only then enlarged.
      const Vec2 size = Box2::around(outline = outlineOf(face)).size();
      if (size.y > 0) stretch = {std::max(1.0, widths_[face] / size.x), widths_[face] / size.y};
    }
    for (size_t t = faces_.firstTriangle(face); t < faces_.firstTriangle(face + 1); ++t) {
      // The atlas joins no triangles of different planes.
      CutTriangle& triangle = triangles.emplace_back();
      triangle.plane = isAlone(face) ? face : CutTriangle::kNoPlane;
      CutTriangle::Flat& flat = triangle.flat.emplace();
      flat.normal = isAlone(face) ? Vec3{0, 0, 1} : normalOf(face);
      for (int i = 0; i < 3; ++i) {
        const uint32_t corner = surface_.triangleCorners()[t][i];
        triangle.vertices[i] = welded_[faces_.cornerVertices()[corner]];
        flat.corners[i] = surface_.positionOf(corner);
        if (!isAlone(face)) continue;
        const Vec2 point = outline[corner - faces_.firstCorner(face)];
        flat.corners[i] = {point.x * stretch.x, point.y * stretch.y, 0};
      }
    }
  }

  const ShadedSurface& surface_;
  int side_;
  const PolygonFaces& faces_;
  std::vector<uint32_t> welded_;
  std::vector<bool> drawn_;
  std::vector<double> widths_;  ///< Of the faces' own charts, in the mesh's units, or else 0.
  double texelSize_ = 0;
};

}  // namespace

MapLayout MapLayout::inCharts(const ShadedSurface& surface, int side) {
  ChartPlan plan(surface, side);
  MapLayout best(surface, plan.layOut(), plan.drawn(), side);
  for (int round = 0; round < kRounds; ++round) {
    bool mendsOverlap = false, widens = false;
    for (size_t face = 0; face < plan.drawn().size(); ++face) {
      const double excess = best.misses_.rmsOfFaces[face] / kWantedMiss;
      if (best.isOverlapped_[face] && !plan.isAlone(face)) {
        mendsOverlap = true;
        plan.widen(face, 1);
      } else if (excess > 1 && plan.drawn()[face]) {
        widens = true;
        // The miss falls with the width. Aiming at half of what is wanted spares a round.
        plan.widen(face, std::min(2 * excess, kMostGrowth));
      }
    }
    if (!mendsOverlap && !widens) break;
    std::vector<Vec2> uvs;
    try {
      uvs = plan.layOut();
    } catch (const std::invalid_argument&) {
      break;  // So many charts do not fit.
    }
    MapLayout next(surface, std::move(uvs), plan.drawn(), side);
    if (!mendsOverlap && next.misses_.rms >= best.misses_.rms) break;
    best = std::move(next);
  }
  return best;
}

}  // namespace cevian
