#include "interp/applications/shade/shaded_surface.h"

#include <numbers>
#include <numeric>

#include "interp/math/batch.h"

namespace cevian {
namespace {

/// In degrees. This is a quarter of a step in a normal map of 8 bits, which nobody sees.
constexpr double kLeastCorrection = 0.1;
/// So many samples are spread over the surface, of which 600 decide the 99th percentile. Each
/// triangle gets a few more, so that every face has a figure of its own.
constexpr double kSurfaceSamples = 60000, kSamplesInTriangle = 4;
/// Speed only. Sampling so many faces is worth a task.
constexpr size_t kSampledFacesInTask = 64;

double degreesBetween(Vec3 a, Vec3 b) {
  return std::atan2(length(cross(a, b)), dot(a, b)) * 180 / std::numbers::pi;
}

/// Roberts's additive sequence, folded into a triangle. Any run of it is evenly spread.
Vec2 evenPlace(size_t index) {
  constexpr double kPlasticNumber = 1.324717957244746;
  const double step = double(index + 1) / kPlasticNumber;
  const Vec2 place = {std::fmod(step, 1), std::fmod(step / kPlasticNumber, 1)};
  return place.x + place.y > 1 ? Vec2{1, 1} - place : place;
}

}  // namespace

ShadedSurface::ShadedSurface(const NormalMapRequest& request)
    : request_(request),
      cornerNormals_(request.normals),
      triangleCorners_(faces().triangleCorners()),
      needsCorrection_(faces().faceCount()) {
  for (size_t face = 0; face < faces().faceCount(); ++face) {
    Vec3 sum;
    for (Vec3& normal :
         std::span(cornerNormals_).subspan(faces().firstCorner(face), faces().cornerCount(face)))
      sum += normal = normalized(normal, normalized(faces().normal(face), {0, 0, 1}));
    // An engine would cull a face that winds against its normals, or light it from behind.
    if (dot(sum, faces().normal(face)) >= 0) continue;
    for (size_t t = faces().firstTriangle(face); t < faces().firstTriangle(face + 1); ++t)
      std::swap(triangleCorners_[t][1], triangleCorners_[t][2]);
  }
  normals_ = onTriangles(cornerNormals_);
  forEachChunk(faces().faceCount(), kSampledFacesInTask, [&](size_t begin, size_t end) {
    for (size_t face = begin; face < end; ++face)
      needsCorrection_[face] = isSelected(face) && differsFromItsTriangles(face) ? 1 : 0;
  });
}

double ShadedSurface::areaOf(size_t triangle) const {
  return length(scaledNormal(cornersAt(request_.positions, faces().triangles()[triangle]))) / 2;
}

/// The two agree on the face's edges, and differ most on the diagonals or between them.
bool ShadedSurface::differsFromItsTriangles(size_t face) const {
  for (size_t t = faces().firstTriangle(face); t < faces().firstTriangle(face + 1); ++t) {
    if (faces().cornerCount(face) == 3 || areaOf(t) == 0) continue;
    for (const Vec2 place : {Vec2{0.5, 0}, {0, 0.5}, {0.5, 0.5}, {1.0 / 3, 1.0 / 3}}) {
      if (degreesBetween(plainNormal(t, place), wantedNormal(t, place)) > kLeastCorrection)
        return true;
    }
  }
  return false;
}

std::vector<Tangent> ShadedSurface::tangentsFor(std::span<const Vec2> uvs) const {
  std::vector<TangentCorner> corners(uvs.size());
  for (size_t i = 0; i < corners.size(); ++i) {
    corners[i] = {positionOf(triangleCorners_[i / 3][i % 3]), normals_[i], uvs[i],
                  request_.meshes.empty() ? 0 : request_.meshes[faces().faceOf(i / 3)]};
  }
  return computeTangents(corners);
}

Vec3 ShadedSurface::plainNormal(size_t triangle, Vec2 place) const {
  return blendAt(normals_, triangle, place);
}

Frame ShadedSurface::frameAt(std::span<const Tangent> tangents, size_t triangle, Vec2 place) const {
  const Tangent* own = &tangents[3 * triangle];
  const Vec3 tangent = blendAt(own[0].direction, own[1].direction, own[2].direction, place),
             normal = plainNormal(triangle, place);
  return {tangent, cross(normal, tangent) * own[0].sign, normal};
}

Vec3 ShadedSurface::wantedNormal(size_t triangle, Vec2 place) const {
  if (triangleCorners_[triangle] != faces().triangleCorners()[triangle])
    std::swap(place.x, place.y);
  const uint32_t face = faces().faceOf(triangle);
  thread_local std::vector<double> weights;
  weights.resize(faces().cornerCount(face));
  request_.coordinates.cornerWeights(triangle, place.x, place.y, weights);
  Vec3 sum;
  for (size_t corner = faces().firstCorner(face); const double weight : weights)
    sum += cornerNormals_[corner++] * weight;
  return normalized(sum, normals_[3 * triangle]);
}

ShadedSurface::Misses ShadedSurface::missesOf(
    const std::function<Vec3(size_t, Vec2)>& normalAt) const {
  const size_t count = triangleCorners_.size();
  std::vector<double> areas(count);
  for (size_t t = 0; t < count; ++t) areas[t] = isSelected(faces().faceOf(t)) ? areaOf(t) : 0;
  const double whole = std::accumulate(areas.begin(), areas.end(), 0.0);
  std::vector<size_t> firstSamples(count + 1);
  for (size_t t = 0; t < count; ++t) {
    const double own = areas[t] > 0 ? kSamplesInTriangle + kSurfaceSamples * areas[t] / whole : 0;
    firstSamples[t + 1] = firstSamples[t] + size_t(own);
  }

  // Each has its miss, and its share of the surface.
  std::vector<std::pair<double, double>> samples(firstSamples.back());
  Misses misses = {.rmsOfFaces = std::vector<double>(faces().faceCount())};
  forEachChunk(faces().faceCount(), kSampledFacesInTask, [&](size_t begin, size_t end) {
    for (size_t face = begin; face < end; ++face) {
      double squares = 0, shares = 0;
      for (size_t t = faces().firstTriangle(face); t < faces().firstTriangle(face + 1); ++t) {
        for (size_t i = firstSamples[t]; i < firstSamples[t + 1]; ++i) {
          const Vec2 place = evenPlace(i);
          const double miss = degreesBetween(normalAt(t, place), wantedNormal(t, place)),
                       share = areas[t] / whole / double(firstSamples[t + 1] - firstSamples[t]);
          samples[i] = {miss, share};
          squares += share * miss * miss;
          shares += share;
        }
      }
      if (shares > 0) misses.rmsOfFaces[face] = std::sqrt(squares / shares);
    }
  });
  std::ranges::sort(samples);
  double below = 0, squares = 0;
  for (const auto& [miss, share] : samples) {
    if (below < 0.99) misses.percentile99 = miss;
    below += share;
    squares += share * miss * miss;
  }
  misses.rms = std::sqrt(squares);
  return misses;
}

}  // namespace cevian
