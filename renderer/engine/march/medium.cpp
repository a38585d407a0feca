#include "renderer/engine/march/medium.h"

namespace cevian {
namespace {

/// Less than a millionth of the light gets through this optical depth.
constexpr double kOpaque = 14;
constexpr double kMostLayersInPiece = 256;
constexpr int kColorSteps = 2048;

}  // namespace

double Optics::densityAt(double value) const {
  if (transfer.empty()) return 1;
  const auto above = std::ranges::upper_bound(transfer, value, {}, &Vec2::x);
  if (above == transfer.begin()) return above->y;
  const Vec2 below = above[-1];
  if (above == transfer.end()) return below.y;
  return std::lerp(below.y, above->y, (value - below.x) / (above->x - below.x));
}

Medium::Medium(const InteriorField& field, std::unique_ptr<const MarchRegion> region, Optics optics,
               double tolerance, size_t mostCells)
    : region_(std::move(region)),
      optics_(std::move(optics)),
      palette_(field.data().palette()),
      mostAbsorption_(maxComponent(optics_.absorption)) {
  if (absorbsEvenly() && !glows()) return;
  const size_t channels = palette_.colormap ? 1 : std::min<size_t>(field.channels(), 3);
  const double range =
      cache_.emplace(field, *region_, FieldCache::Request{0, channels, tolerance, mostCells})
          .scale()
          .range(0);
  const auto resolve = [&](double width, double steps) {
    if (range > 0) valueStep_ = std::min(valueStep_, std::max(width / range / steps, 1e-3));
  };
  if (palette_.colormap && palette_.range)
    resolve(std::abs(palette_.range->y - palette_.range->x), 24);
  const std::vector<Vec2>& stops = optics_.transfer;
  for (size_t i = 1; i < stops.size(); ++i) {
    if (stops[i].y != stops[i - 1].y) resolve(stops[i].x - stops[i - 1].x, 4);
  }
  if (!stops.empty()) mostAbsorption_ *= std::ranges::max(stops, {}, &Vec2::y).y;
  const double reach = std::min(region_->bounds().diagonal(), 4 / mostAbsorption_);
  sliver_ = reach * std::sqrt(cache_->tolerance()) / 4;
  for (int i = 0; i <= kColorSteps && palette_.colormap; ++i)
    colors_.push_back(palette_.colormap->at(double(i) / kColorSteps));
}

void Medium::addLayers(const Ray& ray, bool withEmission, std::vector<MediumLayer>& layers) const {
  withEmission = withEmission && glows();
  Color depth;
  std::array<Values, 3> values = {};
  double reached = -1;
  const auto addCell = [&](const FieldCache::Cell& cell, Span span) {
    if (span.from != reached) values[2] = cell.patch.at(ray.at(span.from));
    reached = span.to;
    // Over half a cell a parabola follows its polynomial well, and over a sliver a line does.
    const int pieces = 1 + int(2 * span.length() / cell.size);
    const double step = span.length() / pieces;
    for (int i = 0; i < pieces; ++i) {
      const Span piece = {span.from + i * step, span.from + (i + 1) * step};
      values[0] = values[2];
      values[2] = cell.patch.at(ray.at(piece.to));
      if (step > sliver_) {
        values[1] = cell.patch.at(ray.at(piece.from + step / 2));
      } else {
        for (size_t c = 0; c < 3; ++c) values[1][c] = (values[0][c] + values[2][c]) / 2;
      }
      depth += addPiece(*cache_, piece, values, withEmission, layers);
    }
    return -maxComponent(-depth) > kOpaque;
  };
  for (const Span span : region_->spans(ray)) {
    if (!cache_ || (absorbsEvenly() && !withEmission)) {
      layers.push_back({span, optics_.absorption, {}});
    } else if (cache_->walk(ray, span, addCell)) {
      return;
    }
  }
}

Color Medium::colorOf(std::span<const double> values) const {
  if (colors_.empty()) return max(palette_.colorOf(values), {});
  const double place = std::clamp(palette_.levelOf(values[0]), 0.0, 1.0) * kColorSteps;
  const int below = std::min(int(place), kColorSteps - 1);
  return max(mix(colors_[below], colors_[below + 1], place - below), {});
}

Color Medium::addPiece(const FieldCache& cache, Span span, const std::array<Values, 3>& values,
                       bool withEmission, std::vector<MediumLayer>& layers) const {
  const size_t channels = cache.scale().channels();
  double slopes[3] = {}, bends[3] = {}, change = 0, bend = 0;
  for (size_t c = 0; c < channels; ++c) {
    slopes[c] = values[2][c] - values[0][c];
    bends[c] = values[0][c] - 2 * values[1][c] + values[2][c];
    change = std::max(change, std::abs(slopes[c]) + std::abs(bends[c]));
    bend = std::max(bend, std::abs(bends[c]));
  }
  // The midpoint rule errs by this in one layer, and by the square of their number less in more.
  const double error = bend / 6 + change * mostAbsorption_ * span.length() / 12;
  const double wanted = std::max(change / valueStep_, std::sqrt(2 * error / cache.tolerance()));
  const int count = 1 + int(std::min(wanted, kMostLayersInPiece));
  const double step = span.length() / count;

  Color depth;
  for (int i = 0; i < count; ++i) {
    const double x = (i + 0.5) / count - 0.5;
    double value[3] = {};
    for (size_t c = 0; c < channels; ++c)
      value[c] = cache.scale().restore(values[1][c] + x * (slopes[c] + 2 * x * bends[c]), c);
    const double density = optics_.densityAt(value[0]);
    if (density == 0) continue;
    const Color color = withEmission || optics_.tint > 0 ? colorOf({value, channels}) : Color{};
    const Color absorption =
        optics_.absorption * (grey(1) - min(color, grey(1)) * optics_.tint) * density;
    layers.push_back({{span.from + i * step, span.from + (i + 1) * step},
                      absorption,
                      optics_.emission * color * density});
    depth += absorption * step;
  }
  return depth;
}

}  // namespace cevian
