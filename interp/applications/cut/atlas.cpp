#include "interp/applications/cut/atlas.h"

#include <stdexcept>

#include "interp/applications/cut/texel_claims.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

/// Beside a rim, the point is taken so many texels further in, and so off the solid's very surface.
constexpr double kInset = 0.05;
/// Halving the range of densities so often leaves a tenth of a texel in the largest atlas.
constexpr int kDensitySteps = 18;

/// The field takes so many texels at once. Larger batches share more work, and take more memory.
constexpr int kTexelsInBand = 1 << 21;

/// Around each chart. It keeps charts apart in each mipmap of at least 512 texels.
int paddingFor(int side) {
  return std::max(2, side / 512);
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
  const TexelClaims claims(places_, charts_[chart].triangles,
                           {left, firstRow, left + width, endRow});

  const auto pointOf = [&](TexelClaims::Claim claim, Vec2 center) {
    const TriangleCorners at = cornersAt(positions_, triangles_[claim.triangle].vertices);
    if (claim.distance == 0) return positionAt(at, weightsAt(places_[claim.triangle], center));
    const TrianglePlace place = nearestOnTriangle(places_[claim.triangle], center);
    const Vec3 rim = positionAt(at, {place.u, place.v}), middle = (at[0] + at[1] + at[2]) / 3;
    const Vec3 within = mix(rim, middle, std::min(1.0, kInset / density_ / length(middle - rim)));
    const Vec2 step = (center - Vec2{place.position.x, place.position.y}) / density_;
    const Vec3 onwards = rim + charts_[chart].right * step.x + charts_[chart].up * step.y;
    const std::optional<uint32_t> holder = parts.holderOf(onwards);
    return holder && holder == parts.holderOf(within) ? onwards : within;
  };
  Samples samples = {{}, Table(claims.count(), 3)};
  samples.texels.reserve(claims.count());
  for (int y = firstRow; y < endRow; ++y) {
    for (int x = left; x < left + width; ++x) {
      if (!claims.at(x, y).isMade()) continue;
      setPoint(samples.points.cells(), samples.texels.size(),
               pointOf(claims.at(x, y), {x + 0.5, y + 0.5}));
      samples.texels.push_back(y * side_ + x);
    }
  }
  return samples;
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
  spreadRims(std::move(known), side_, texels);
}

}  // namespace cevian
