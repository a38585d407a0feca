#include "interp/applications/shade/map_layout.h"

#include <numeric>

namespace cevian {
namespace {

/// Artists' uv often overlap in a few texels, as where a quad is concave in them. Up to this share
/// of all, that is no reason to give them up.
constexpr double kMostOverlap = 1e-3;
/// Uv that cover the map so many times repeat on purpose, and drawing them could take very long.
constexpr double kMostRepeats = 4;

}  // namespace

MapLayout::MapLayout(const ShadedSurface& surface, std::vector<Vec2> uvs,
                     const std::vector<bool>& drawn, int side)
    : surface_(&surface),
      side_(side),
      uvs_(std::move(uvs)),
      tangents_(surface.tangentsFor(uvs_)),
      isOverlapped_(drawn.size()),
      claims_(claimTexels(drawn)),
      misses_(surface.missesOf([&](size_t t, Vec2 place) { return shownNormal(t, place); })) {}

std::optional<MapLayout> MapLayout::byGivenUvs(const ShadedSurface& surface, int side) {
  if (surface.request().uvs.empty()) return {};
  std::vector<Vec2> uvs = surface.onTriangles(surface.request().uvs);
  std::vector<bool> drawn(surface.faces().faceCount());
  double covered = 0;
  for (size_t t = 0; t < uvs.size() / 3; ++t) {
    if (!surface.isSelected(surface.faces().faceOf(t))) continue;
    drawn[surface.faces().faceOf(t)] = true;
    const std::span<const Vec2> own(&uvs[3 * t], 3);
    covered += std::abs(cross(own[1] - own[0], own[2] - own[0])) / 2;
    if (!(std::max(covered, Box2::around(own).diagonal()) < kMostRepeats)) return {};
  }
  MapLayout layout(surface, std::move(uvs), drawn, side);
  if (double(layout.overlappedTexels_) > kMostOverlap * double(layout.claims_.count())) return {};
  return layout;
}

TexelClaims MapLayout::claimTexels(const std::vector<bool>& drawn) {
  const PolygonFaces& faces = surface_->faces();
  const double reach = TexelClaims::kFilterReach / side_;
  for (uint32_t t = 0; t < uvs_.size() / 3; ++t) {
    if (!drawn[faces.faceOf(t)]) continue;
    const Vec2* own = &uvs_[size_t{3} * t];
    const Vec2 tile = {std::floor(own[0].x), std::floor(own[0].y)};
    const std::array near = {own[0] - tile, own[1] - tile, own[2] - tile};
    const Box2 bounds = Box2::around(near).grown({reach, reach});
    for (int v = int(std::floor(bounds.low.y)); v < bounds.high.y; ++v) {
      for (int u = int(std::floor(bounds.low.x)); u < bounds.high.x; ++u) {
        const auto at = [&](int i) { return Vec2{near[i].x - u, 1 + v - near[i].y} * side_; };
        copies_.push_back({at(0), at(1), at(2)});
        sources_.push_back(t);
      }
    }
  }
  std::vector<uint32_t> all(copies_.size());
  std::iota(all.begin(), all.end(), 0);
  return {copies_, all, {0, 0, side_, side_}, [&](uint32_t first, uint32_t second) {
            const uint32_t a = faces.faceOf(sources_[first]), b = faces.faceOf(sources_[second]);
            // Without corrections, the model's own uv ask the same of a texel wherever they are.
            const bool isHarmless = !surface_->needsCorrection(a) && !surface_->needsCorrection(b);
            overlappedTexels_ += isHarmless ? 0 : 1;
            isOverlapped_[a] = isOverlapped_[b] = true;
          }};
}

std::optional<Vec3> MapLayout::texel(int x, int y, const NormalAt& normalAt) const {
  const TexelClaims::Claim& claim = claims_.at(x, y);
  if (!claim.isMade()) return {};
  const TrianglePlace nearest = nearestOnTriangle(copies_[claim.triangle], {x + 0.5, y + 0.5});
  const Vec2 place = {nearest.u, nearest.v};
  const uint32_t triangle = sources_[claim.triangle];
  // This is Cramer's rule. A direction needs only the determinant's sign, which is the bitangent's.
  const auto [t, b, n] = surface_->frameAt(tangents_, triangle, place);
  const Frame inverse = {cross(b, n), cross(n, t), cross(t, b)};
  return normalized(
      inverse.toLocal(normalAt(triangle, place)) * tangents_[size_t{3} * triangle].sign, {0, 0, 1});
}

Vec3 MapLayout::shownNormal(size_t triangle, Vec2 place) const {
  const Vec2 uv = blendAt(uvs_, triangle, place);
  // Starting a whole side further on keeps the numbers above 0.
  const Vec2 at =
      Vec2{1 + (uv.x - std::floor(uv.x)), 2 - (uv.y - std::floor(uv.y))} * side_ - Vec2{0.5, 0.5};
  const int x = int(at.x), y = int(at.y);
  const NormalAt wanted = [&](size_t t, Vec2 own) { return surface_->wantedNormal(t, own); };
  const auto read = [&](int column, int row) {
    return texel(column % side_, row % side_, wanted).value_or(Vec3{0, 0, 1});
  };
  const auto along = [&](int row) { return mix(read(x, row), read(x + 1, row), at.x - x); };
  return surface_->frameAt(tangents_, triangle, place)
      .fromLocal(mix(along(y), along(y + 1), at.y - y));
}

}  // namespace cevian
