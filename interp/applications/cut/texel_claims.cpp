#include "interp/applications/cut/texel_claims.h"

#include <limits>

#include "interp/geometry/polygon.h"

namespace cevian {
namespace {

/// A triangle with less than this area, in half texels, has no coordinates that can be trusted.
constexpr double kLeastArea = 1e-4;
/// A point with a smaller weight than this may be on an edge, and off it only by rounding.
constexpr double kLeastInnerWeight = 1e-6;

/// Visits the texels whose centres are within `reach` of a triangle along each axis.
template <class Visit>
void forEachTexelNear(const TexelTriangle& corners, double reach, TexelClaims::Rectangle area,
                      const Visit& visit) {
  const Box2 bounds = Box2::around(corners);
  for (int y = std::max(area.top, int(std::ceil(bounds.low.y - reach - 0.5)));
       y < area.bottom && y + 0.5 - reach <= bounds.high.y; ++y) {
    const Vec2 span = spanBetween(corners, y + 0.5 - reach, y + 0.5 + reach);
    if (span.x > span.y) continue;
    for (int x = std::max(area.left, int(std::ceil(span.x - reach - 0.5)));
         x < area.right && x + 0.5 - reach <= span.y; ++x)
      visit(x, y);
  }
}

bool isWellWithin(const TexelTriangle& triangle, Vec2 point) {
  const Vec2 weights = weightsAt(triangle, point);
  return std::min({weights.x, weights.y, 1 - weights.x - weights.y}) > kLeastInnerWeight;
}

}  // namespace

TexelClaims::TexelClaims(std::span<const TexelTriangle> triangles, std::span<const uint32_t> chosen,
                         Rectangle rectangle, const OnOverlap& onOverlap)
    : area_(rectangle), claims_(indexOf(area_.left, area_.bottom)) {
  // The texels within triangles come first, which spares most of them the search for a rim.
  for (const double reach : {0.0, kFilterReach}) {
    for (const uint32_t t : chosen) {
      const auto& [a, b, c] = triangles[t];
      if (reach == 0 && std::abs(cross(b - a, c - a)) < kLeastArea) continue;
      forEachTexelNear(triangles[t], reach, area_, [&](int x, int y) {
        Claim& claim = claims_[indexOf(x, y)];
        const Vec2 center = {x + 0.5, y + 0.5};
        if (claim.distance == 0) {
          if (reach == 0 && onOverlap && isWellWithin(triangles[t], center))
            onOverlap(claim.triangle, t);
          return;
        }
        float distance = 0;
        if (reach > 0) {
          const Vec3 step =
              nearestOnTriangle(triangles[t], center).position - Vec3{center.x, center.y, 0};
          distance = std::max(float(length(step)), std::numeric_limits<float>::min());
        }
        if (!(distance < claim.distance)) return;
        count_ += claim.isMade() ? 0 : 1;
        claim = {t, distance};
      });
    }
  }
}

void spreadRims(std::vector<uint32_t> known, int side, std::span<float> texels) {
  const auto across = uint32_t(side);
  std::vector<bool> isKnown(size_t{across} * across);
  const size_t channels = texels.size() / isKnown.size();
  for (const uint32_t texel : known) isKnown[texel] = true;
  known.reserve(isKnown.size());
  for (size_t next = 0; next < known.size(); ++next) {
    const uint32_t texel = known[next], x = texel % across;
    // A step above the first row wraps round to a number beyond the last.
    for (const uint32_t beside : {texel - uint32_t(x > 0), texel + uint32_t(x + 1 < across),
                                  texel - across, texel + across}) {
      if (beside >= isKnown.size() || isKnown[beside]) continue;
      isKnown[beside] = true;
      std::copy_n(&texels[texel * channels], channels, &texels[beside * channels]);
      known.push_back(beside);
    }
  }
}

}  // namespace cevian
