#include "interp/applications/shade/normal_map.h"

#include "interp/applications/cut/atlas.h"
#include "interp/applications/shade/map_layout.h"
#include "interp/math/batch.h"
#include "interp/math/monitor.h"

namespace cevian {
namespace {

/// In degrees. A model's own uv suit more engines than a second set, so they stay if they come this
/// near, or if charts would not halve their miss.
constexpr double kTolerableMiss = 0.5;
/// Unless the side is given, a face that needs a correction gets so many texels with its padding.
constexpr double kTexelsForFace = 64;
/// Nor does it grow beyond this, which takes 128 MB on a graphics card.
constexpr int kLargestOwnSide = 4096;
/// Charts fill about this share of a map.
constexpr double kFilledShare = 0.5;
/// Speed only.
constexpr size_t kMapRowsInTask = 8;

void check(const NormalMapRequest& request) {
  const size_t corners = request.faces.cornerVertices().size(), faces = request.faces.faceCount();
  const auto isFiniteVector = [](auto vector) { return isFinite(vector); };
  if (request.normals.size() != corners || !std::ranges::all_of(request.normals, isFiniteVector))
    throw std::invalid_argument("each corner needs a finite normal");
  if ((!request.uvs.empty() && request.uvs.size() != corners) ||
      !std::ranges::all_of(request.uvs, isFiniteVector))
    throw std::invalid_argument("if there are uv, each corner needs finite ones");
  if (!request.isSelected.empty() && request.isSelected.size() != faces)
    throw std::invalid_argument("a selection needs an entry for each face");
  if (request.detail && request.uvs.empty())
    throw std::invalid_argument("an existing normal map needs the uv that place it");
  if (request.side != 0 && (request.side < kSmallestAtlas || request.side > kLargestAtlas))
    throw std::invalid_argument("a normal map has from 8 to 16384 texels a side");
  assert(request.meshes.empty() || request.meshes.size() == faces);
}

/// The area of the selected faces in these uv.
double uvAreaOf(const ShadedSurface& surface, std::span<const Vec2> uvs) {
  double area = 0;
  for (size_t i = 0; i < uvs.size(); i += 3) {
    if (surface.isSelected(surface.faces().faceOf(i / 3)))
      area += std::abs(cross(uvs[i + 1] - uvs[i], uvs[i + 2] - uvs[i])) / 2;
  }
  return area;
}

/// The existing map's texels in a unit square of the request's uv.
double densityOf(const std::optional<DetailMap>& detail) {
  return detail ? std::abs(detail->uvScale.x * detail->uvScale.y) * detail->texels.width *
                      detail->texels.height
                : 0;
}

/// Returns the side of a map that is to keep so many texels of detail.
int sideFor(const ShadedSurface& surface, double detailTexels) {
  if (surface.request().side != 0) return surface.request().side;
  const double texels = std::max(detailTexels, kTexelsForFace * double(surface.correctedFaces()));
  int side = kDefaultAtlasSide;
  while (side < kLargestOwnSide && side * side < texels) side *= 2;
  return side;
}

/// The wanted normals, with an existing map's detail on them. That is read as an engine read it,
/// and then turned as the plain normal turns into the wanted one.
MapLayout::NormalAt withDetail(const ShadedSurface& surface, const DetailMap& detail,
                               const std::vector<Vec2>& uvs, double texelsInOurs) {
  // Where several of its texels fall into one of ours, a mipmap keeps them from aliasing.
  Texels texels = detail.texels;
  if (texelsInOurs >= 4) texels = detail.texels.reduced(std::ilogb(texelsInOurs) / 2);
  texels.isNearest = false;
  return [&, texels, tangents = surface.tangentsFor(uvs)](size_t triangle, Vec2 place) {
    const Vec2 uv = blendAt(uvs, triangle, place);
    const Vec3 color =
        texels.at(Vec2{uv.x * detail.uvScale.x, uv.y * detail.uvScale.y} + detail.uvOffset);
    const Frame frame = surface.frameAt(tangents, triangle, place);
    const Vec3 bumped =
        frame.fromLocal((color * 2 - Vec3{1, 1, 1}) * Vec3{detail.strength, detail.strength, 1});
    // Two reflections make the shortest turn from one unit vector to another.
    const Vec3 to = surface.wantedNormal(triangle, place), from = normalized(frame.normal, to);
    const auto reflected = [](Vec3 v, Vec3 axis) { return axis * (2 * dot(axis, v)) - v; };
    return reflected(reflected(bumped, from), normalized(from + to, to));
  };
}

/// Without detail, the map is blank on all edges of faces, and so it is left between the charts.
std::vector<float> paintNormals(const MapLayout& layout, const MapLayout::NormalAt& normalAt,
                                bool spreadsRims) {
  const auto side = size_t(layout.side());
  std::vector<float> colors(3 * side * side);
  std::vector<uint8_t> isKnown(side * side);
  forEachChunk(side, kMapRowsInTask, [&](size_t begin, size_t end) {
    for (size_t i = begin * side; i < end * side; ++i) {
      const std::optional<Vec3> texel = layout.texel(int(i % side), int(i / side), normalAt);
      isKnown[i] = texel ? 1 : 0;
      std::ranges::copy(toFloats((texel.value_or(Vec3{0, 0, 1}) + Vec3{1, 1, 1}) / 2),
                        &colors[3 * i]);
    }
    reportFraction(double(end) / double(side));
  });
  if (!spreadsRims) return colors;
  std::vector<uint32_t> known;
  for (uint32_t i = 0; i < isKnown.size(); ++i) {
    if (isKnown[i] != 0) known.push_back(i);
  }
  spreadRims(std::move(known), layout.side(), colors);
  return colors;
}

}  // namespace

NormalMap bakeNormalMap(const NormalMapRequest& request) {
  check(request);
  const ShadedSurface surface(request);
  const std::vector<Vec2> givenUvs = surface.onTriangles(
      request.uvs.empty() ? std::vector<Vec2>(request.normals.size()) : request.uvs);
  NormalMap map = {
      surface.triangleCorners(), surface.normals(), givenUvs, {}, !request.uvs.empty()};
  if (surface.correctedFaces() == 0) {
    map.tangents = surface.tangentsFor(givenUvs);
    return map;
  }

  const double density = densityOf(request.detail);
  const double detailTexels = density * uvAreaOf(surface, givenUvs);
  std::optional<MapLayout> layout = MapLayout::byGivenUvs(surface, sideFor(surface, density));
  map.keepsUvs = layout.has_value();
  if (!layout || layout->misses().percentile99 > kTolerableMiss) {
    try {
      MapLayout own = MapLayout::inCharts(surface, sideFor(surface, detailTexels / kFilledShare));
      map.keepsUvs = layout && layout->misses().percentile99 <= 2 * own.misses().percentile99;
      if (!map.keepsUvs) layout = std::move(own);
    } catch (const std::invalid_argument&) {
      if (!layout) throw;
    }
  }
  const MapLayout& chosen = layout.value();
  map.uvs = chosen.uvs();
  map.tangents = chosen.tangents();
  map.side = chosen.side();
  map.error = chosen.misses().percentile99;
  map.errorWithout =
      surface.missesOf([&](size_t t, Vec2 place) { return surface.plainNormal(t, place); })
          .percentile99;
  MapLayout::NormalAt normalAt = [&](size_t t, Vec2 place) {
    return surface.wantedNormal(t, place);
  };
  if (request.detail) {
    normalAt = withDetail(surface, *request.detail, givenUvs,
                          detailTexels / (uvAreaOf(surface, map.uvs) * map.side * map.side));
  }
  map.colors = paintNormals(chosen, normalAt, request.detail.has_value());
  return map;
}

}  // namespace cevian
