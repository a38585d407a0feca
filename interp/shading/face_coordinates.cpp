#include "interp/shading/face_coordinates.h"

#include <algorithm>

#include "interp/geometry/domain_error.h"
#include "interp/geometry/polygon_set.h"
#include "interp/math/batch.h"
#include "interp/methods/family.h"

namespace cevian {
namespace {

/// Returns how much longer the face is in the mesh than in its layout.
double magnification(const PolygonFaces& faces, size_t face, std::span<const Vec3> positions) {
  const std::span<const Vec2> layout = faces.layout(face);
  const uint32_t* vertices = &faces.cornerVertices()[faces.firstCorner(face)];
  double given = 0, laidOut = 0;
  for (size_t previous = layout.size() - 1, i = 0; i < layout.size(); previous = i++) {
    given += length(positions[vertices[i]] - positions[vertices[previous]]);
    laidOut += length(layout[i] - layout[previous]);
  }
  return given / laidOut;
}

}  // namespace

FaceCoordinates::FaceCoordinates(std::shared_ptr<const PolygonFaces> faces,
                                 std::span<const Vec3> positions, MethodOptions options)
    : faces_(std::move(faces)) {
  const Family& family = findFamily(options.method);
  if (family.hasMeanValueWeights) return;
  const size_t count = faces_->faceCount();
  double seconds = 0;
  for (size_t face = 0; face < count && family.seconds != nullptr; ++face) {
    const double corners = faces_->cornerCount(face),
                 points = double(options.expectedPoints) / double(count);
    if (corners > 3) seconds += family.seconds({2, corners, corners, points, options.tolerance});
  }
  requireAffordable(seconds, std::to_string(count) + " faces", options);

  // A hit may be outside its face by rounding.
  options.extendsOutside = true;
  options.warn = nullptr;
  coordinates_.resize(count);
  forEachChunk(count, 16, [&](size_t begin, size_t end) {
    MethodOptions own = options;
    for (size_t face = begin; face < end; ++face) {
      if (faces_->cornerCount(face) == 3) continue;
      const std::span<const Vec2> layout = faces_->layout(face);
      try {
        const PolygonSet polygon(std::vector<Polygon>{Polygon(layout.begin(), layout.end())});
        if (options.beta)
          own.beta = *options.beta * std::pow(magnification(*faces_, face, positions), 2);
        coordinates_[face] = family.polygonCoordinates(polygon, own);
      } catch (const DomainError&) {
        coordinates_[face] = nullptr;
      }
    }
  });
  for (uint32_t face = 0; face < count; ++face) {
    if (faces_->cornerCount(face) > 3 && !coordinates_[face]) refusedFaces_.push_back(face);
  }
}

void FaceCoordinates::cornerWeights(size_t triangle, double u, double v,
                                    std::span<double> weights) const {
  const uint32_t face = faces_->faceOf(triangle);
  if (coordinates_.empty() || !coordinates_[face])
    return faces_->cornerWeights(triangle, u, v, weights);
  const Vec2 point = faces_->layoutPoint(triangle, u, v);
  coordinates_[face]->evaluate(
      std::array{point.x, point.y},
      weights.first(std::min<size_t>(weights.size(), faces_->cornerCount(face))));
}

}  // namespace cevian
