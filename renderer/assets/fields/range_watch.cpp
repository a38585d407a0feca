#include "renderer/assets/fields/range_watch.h"

namespace cevian {
namespace {

/// Values may leave the data's range by this share of it. So much is usual near concave corners,
/// and hardly shows.
constexpr double kAllowedExcess = 0.1;

/// Only a picture of floats can be brighter than 1.
double brightestOf(const TextureData& data) {
  float brightest = 1;
  for (const Texels& texels : data.textures) {
    for (const float sample :
         std::span(texels.colors.get(), size_t{3} * texels.width * texels.height))
      brightest = std::max(brightest, sample);
  }
  return brightest;
}

}  // namespace

RangeWatch::RangeWatch(const SurfaceData& data, Warn warn)
    : data_(data), warn_(std::move(warn)), isDone_(!warn_) {
  double widest = 0;
  for (const Vec2 range : data.surfaceRanges()) widest = std::max(widest, range.y - range.x);
  for (const Vec2 range : data.surfaceRanges()) {
    const double rounding = 1e-5 * std::max(std::abs(range.x), std::abs(range.y));
    const double slack = kAllowedExcess * (data.isColor() ? widest : range.y - range.x) + rounding;
    allowed_.push_back({range.x - slack, range.y + slack});
  }
}

void RangeWatch::prepare() {
  const ClosedMesh& solid = data_.model().solid();
  inside_.emplace(solid.positions(), solid.outwardTriangles());
  if (data_.isTextured() && brightestOf(data_.textured()) > 1) isDone_ = true;
}

void RangeWatch::check(std::span<const double> points, const Table& values) {
  for (size_t c = 0; c < allowed_.size() && !isDone_; ++c) {
    const auto [least, most] = allowed_[c];
    for (size_t row = 0; row < values.rows(); ++row) {
      const double value = values(row, c);
      if (!(value < least || value > most)) continue;
      std::call_once(insideFlag_, [&] { prepare(); });
      if (!inside_->contains(pointAt(points, row))) continue;
      if (isDone_.exchange(true)) return;
      return warn_(Location{data_.model().mesh().source}.describe(
          "values inside leave the data's range by more than a tenth of it, " + likelyCause()));
    }
  }
}

std::string RangeWatch::likelyCause() const {
  const ClosedMesh& solid = data_.model().solid();
  if (solid.partCount() > 1 && solid.options().shells == Shells::kTogether)
    return "likely because parts lie close together; --shells separate gives each its own field";
  // Unlike the other methods that stay in range, it takes textures and meshes of any size.
  const std::string inRange = "--method harmonic stays in range";
  if (solid.repairs().cavities > 0)
    return "likely because of a cavity; --nested solid makes it a part of its own, and " + inRange;
  return "likely because the shape folds back on itself, where weights are negative; " + inRange;
}

}  // namespace cevian
