#include "interp/applications/cut/atlas.h"

#include <limits>
#include <stdexcept>

#include "interp/geometry/polygon.h"
#include "interp/geometry/triangle_search.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

/// A bilinear filter reaches texels whose centres are up to the root of two away.
constexpr double kFilterReach = 1.5;
/// Beside a rim, the point is taken so many texels further in, and so off the solid's very surface.
constexpr double kInset = 0.05;
/// A triangle with less than this area, in half texels, has no coordinates that can be trusted.
constexpr double kLeastArea = 1e-4;
/// Halving the range of densities so often leaves a tenth of a texel in the largest atlas.
constexpr int kDensitySteps = 18;

/// The field takes so many texels at once. Larger batches share more work, and take more memory.
constexpr int kTexelsInBand = 1 << 21;

/// Around each chart. It keeps charts apart in each mipmap of at least 512 texels.
int paddingFor(int side) {
  return std::max(2, side / 512);
}

/// Visits the texels of some rows whose centres are within `reach` of a triangle along each axis.
template <class Visit>
void forEachTexelNear(const std::array<Vec2, 3>& corners, double reach, int firstRow, int endRow,
                      const Visit& visit) {
  const Box2 bounds = Box2::around(corners);
  for (int y = std::max(firstRow, int(std::ceil(bounds.low.y - reach - 0.5)));
       y < endRow && y + 0.5 - reach <= bounds.high.y; ++y) {
    const Vec2 span = spanBetween(corners, y + 0.5 - reach, y + 0.5 + reach);
    if (span.x > span.y) continue;
    for (int x = int(std::ceil(span.x - reach - 0.5)); x + 0.5 - reach <= span.y; ++x) visit(x, y);
  }
}

/// For each texel of a square texture, a near one among those that are `known`.
std::vector<uint32_t> nearestKnownTexels(std::vector<uint32_t> known, int side) {
  const auto across = uint32_t(side);
  std::vector<uint32_t> nearest(size_t{across} * across, UINT32_MAX);
  for (const uint32_t texel : known) nearest[texel] = texel;
  known.reserve(nearest.size());
  for (size_t next = 0; next < known.size(); ++next) {
    const uint32_t texel = known[next], x = texel % across;
    // A step above the first row wraps round to a number beyond the last.
    for (const uint32_t beside : {texel - uint32_t(x > 0), texel + uint32_t(x + 1 < across),
                                  texel - across, texel + across}) {
      if (beside >= nearest.size() || nearest[beside] != UINT32_MAX) continue;
      nearest[beside] = nearest[texel];
      known.push_back(beside);
    }
  }
  return nearest;
}

}  // namespace

Atlas::Atlas(std::span<const Vec3> positions, std::span<const CutTriangle> triangles, int side)
    : positions_(positions),
      triangles_(triangles),
      side_(side),
      charts_(findCharts(positions, triangles)),
      places_(triangles.size()) {
  std::ranges::stable_sort(charts_, std::greater(),
                           [](const Chart& chart) { return chart.size.y; });
  double widest = 1e-300;
  for (const Chart& chart : charts_) widest = std::max(widest, chart.size.x);
  double step = side / widest;
  for (int i = 0; i < kDensitySteps; ++i) {
    step /= 2;
    std::optional<std::vector<Vec2>> offsets = pack(density_ + step);
    if (!offsets) continue;
    density_ += step;
    offsets_ = std::move(*offsets);
  }
  if (density_ == 0) {
    throw std::invalid_argument("an atlas of " + std::to_string(side) +
                                " texels a side is too small for " +
                                std::to_string(charts_.size()) + " separate faces");
  }
  for (size_t c = 0; c < charts_.size(); ++c) {
    for (const uint32_t t : charts_[c].triangles) {
      const TriangleCorners corners = flatOf(triangles[t], positions).corners;
      for (int i = 0; i < 3; ++i)
        places_[t][i] = offsets_[c] + charts_[c].project(corners[i]) * density_;
    }
  }
}

/// Each chart goes on the first shelf that has room. The highest come first, and start the shelves.
std::optional<std::vector<Vec2>> Atlas::pack(double density) const {
  const double padding = paddingFor(side_);
  std::vector<Vec2> offsets, shelfEnds;
  double bottom = 0;
  for (const Chart& chart : charts_) {
    const double width = std::ceil(chart.size.x * density) + 2 * padding;
    auto shelf = std::ranges::find_if(shelfEnds, [&](Vec2 end) { return end.x + width <= side_; });
    if (shelf == shelfEnds.end()) {
      shelf = shelfEnds.insert(shelf, {0, bottom});
      bottom += std::ceil(chart.size.y * density) + 2 * padding;
      if (bottom > side_ || width > side_) return std::nullopt;
    }
    offsets.push_back(*shelf + Vec2{padding, padding});
    shelf->x += width;
  }
  return offsets;
}

Atlas::Samples Atlas::samplesOf(size_t chart, int firstRow, int endRow,
                                const PartFinder& parts) const {
  const int padding = paddingFor(side_), left = int(offsets_[chart].x) - padding;
  const int width = int(std::ceil(charts_[chart].size.x * density_)) + 2 * padding;
  firstRow = std::max(firstRow, int(offsets_[chart].y) - padding);
  endRow = std::min(endRow,
                    int(offsets_[chart].y + std::ceil(charts_[chart].size.y * density_)) + padding);
  if (firstRow >= endRow) return {};
  struct Claim {
    uint32_t triangle = 0;
    float distance = kFilterReach;
  };
  std::vector<Claim> claims(size_t(width) * (endRow - firstRow));
  const auto nearestTo = [&](uint32_t t, Vec2 center) {
    const auto at = [&](int i) { return Vec3{places_[t][i].x, places_[t][i].y, 0}; };
    return nearestOnTriangle(at(0), at(1), at(2), {center.x, center.y, 0});
  };
  // The texels within triangles come first, which spares most of them the search for a rim.
  size_t count = 0;
  for (const double reach : {0.0, kFilterReach}) {
    for (const uint32_t t : charts_[chart].triangles) {
      const auto& [a, b, c] = places_[t];
      if (reach == 0 && std::abs(cross(b - a, c - a)) < kLeastArea) continue;
      forEachTexelNear(places_[t], reach, firstRow, endRow, [&](int x, int y) {
        Claim& claim = claims[size_t(y - firstRow) * width + x - left];
        if (claim.distance == 0) return;
        float distance = 0;
        if (reach > 0) {
          const Vec3 step = nearestTo(t, {x + 0.5, y + 0.5}).position - Vec3{x + 0.5, y + 0.5, 0};
          distance = std::max(float(length(step)), std::numeric_limits<float>::min());
        }
        if (!(distance < claim.distance)) return;
        count += claim.distance == kFilterReach ? 1 : 0;
        claim = {t, distance};
      });
    }
  }

  const auto pointOf = [&](Claim claim, Vec2 center) {
    const TriangleCorners at = cornersAt(positions_, triangles_[claim.triangle].vertices);
    if (claim.distance == 0) {
      const auto& [a, b, c] = places_[claim.triangle];
      return positionAt(
          at, Vec2{cross(center - a, c - a), cross(b - a, center - a)} * (1 / cross(b - a, c - a)));
    }
    const TrianglePlace place = nearestTo(claim.triangle, center);
    const Vec3 rim = positionAt(at, {place.u, place.v}), middle = (at[0] + at[1] + at[2]) / 3;
    const Vec3 within = mix(rim, middle, std::min(1.0, kInset / density_ / length(middle - rim)));
    const Vec2 step = (center - Vec2{place.position.x, place.position.y}) / density_;
    const Vec3 onwards = rim + charts_[chart].right * step.x + charts_[chart].up * step.y;
    const std::optional<uint32_t> holder = parts.holderOf(onwards);
    return holder && holder == parts.holderOf(within) ? onwards : within;
  };
  Samples samples = {{}, Table(count, 3)};
  samples.texels.reserve(count);
  const Claim* claim = claims.data();
  for (int y = firstRow; y < endRow; ++y) {
    for (int x = left; x < left + width; ++x, ++claim) {
      if (claim->distance == kFilterReach) continue;
      setPoint(samples.points.cells(), samples.texels.size(), pointOf(*claim, {x + 0.5, y + 0.5}));
      samples.texels.push_back(y * side_ + x);
    }
  }
  return samples;
}

Atlas::Samples Atlas::samplesIn(int firstRow, int endRow, const PartFinder& parts) const {
  std::vector<Samples> byChart(charts_.size());
  forEachChunk(charts_.size(), 1, [&](size_t chart, size_t /*end*/) {
    byChart[chart] = samplesOf(chart, firstRow, endRow, parts);
  });
  Samples all;
  for (const Samples& part : byChart)
    all.texels.insert(all.texels.end(), part.texels.begin(), part.texels.end());
  all.points = Table(all.texels.size(), 3);
  for (auto next = all.points.cells().begin(); const Samples& part : byChart)
    next = std::ranges::copy(part.points.cells(), next).out;
  return all;
}

void Atlas::paint(const Interpolant& field, const ClosedMesh& solid, std::span<float> texels,
                  const std::function<void(std::span<const double>, std::span<float>)>& store,
                  const std::function<void(double)>& progress) const {
  const size_t channels = texels.size() / (size_t(side_) * side_);
  const int rows = std::max(1, kTexelsInBand / side_);
  std::vector<uint32_t> known;
  for (int top = 0; top < side_; top += rows) {
    std::vector<std::vector<uint32_t>> painted(charts_.size());
    forEachChunk(charts_.size(), 1, [&](size_t chart, size_t /*end*/) {
      Samples samples = samplesOf(chart, top, std::min(top + rows, side_), *solid.finder());
      const Table values = field.evaluate(
          samples.points, {texelSize(), cross(charts_[chart].right, charts_[chart].up)});
      for (size_t i = 0; i < samples.texels.size(); ++i)
        store(values.row(i), texels.subspan(samples.texels[i] * channels, channels));
      painted[chart] = std::move(samples.texels);
    });
    for (const std::vector<uint32_t>& own : painted)
      known.insert(known.end(), own.begin(), own.end());
    progress(double(std::min(rows, side_ - top)) / side_);
  }
  // Mipmaps blend in the texels between the charts, so these take the colour of a rim nearby.
  const std::vector<uint32_t> nearest = nearestKnownTexels(std::move(known), side_);
  for (size_t texel = 0; texel < nearest.size(); ++texel) {
    if (nearest[texel] < nearest.size() && nearest[texel] != texel)
      std::copy_n(&texels[nearest[texel] * channels], channels, &texels[texel * channels]);
  }
}

}  // namespace cevian
