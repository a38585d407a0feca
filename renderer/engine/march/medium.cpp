#include "renderer/engine/march/medium.h"

namespace cevian {
namespace {

/// Less than a millionth of the light gets through this optical depth.
constexpr double kOpaque = 14;
/// A ray's stretch in one cell is sampled in at most so many runs.
constexpr double kMostRuns = 32;
/// A table reaches this far beyond the data's range, in units of that range.
constexpr double kBeyondRange = 1;
/// A polynomial's error changes its sign a few times across its cell, so a ray gathers only about
/// this share of it.
constexpr double kErrorAlongRay = 1.0 / 3;
/// A peak between a cell's samples lies in a layer under the surface, a thirtieth of the cell's
/// side thick, and has a third of its height on average.
constexpr double kUnseenDepth = 1.0 / 90;
/// A ray that counts for little in the picture may err more, but as if it counted this much.
constexpr double kLeastWeight = 1.0 / 12;
/// Finer cells cost more to fill than their rays would save.
constexpr int kLastMediumLevel = 6;
/// Blurring a texture may change what a ray gathers by so many times the tolerance, which by
/// default is one step in 8 bits. A medium that is dense enough to show its skin thus keeps every
/// texel.
constexpr double kBlurInTolerances = 4;

}  // namespace

double Optics::densityAt(double value) const {
  if (transfer.empty()) return 1;
  const auto above = std::ranges::upper_bound(transfer, value, {}, &Vec2::x);
  if (above == transfer.begin()) return above->y;
  const Vec2 below = above[-1];
  if (above == transfer.end()) return below.y;
  return std::lerp(below.y, above->y, (value - below.x) / (above->x - below.x));
}

bool Medium::needsField(const Optics& optics) {
  return !optics.absorbsEvenly() || maxComponent(optics.emission) > 0;
}

Medium::Medium(std::shared_ptr<const MarchedField> field, std::unique_ptr<const MarchRegion> region,
               Optics optics)
    : field_(std::move(field)),
      region_(std::move(region)),
      optics_(std::move(optics)),
      mostAbsorption_(maxComponent(optics_.absorption)) {
  if (!field_) return;
  if (!optics_.transfer.empty())
    mostAbsorption_ *= std::ranges::max(optics_.transfer, {}, &Vec2::y).y;
  // A medium that only glows shows each cell by its share of the way across.
  mostAbsorption_ = std::max(mostAbsorption_, 2 / region_->bounds().diagonal());
  const Palette& palette = field_->data().palette();
  const DataScale& scale = field_->scale();
  hasColormap_ = palette.colormap.has_value();
  channels_ = hasColormap_ ? 1 : std::min<size_t>(scale.channels(), 3);
  const auto colorAt = [&](double value) {
    double values[3] = {};
    for (size_t c = 0; c < channels_; ++c) values[c] = scale.restore(value, c);
    return palette.colorOf({values, channels_});
  };
  colorAtZero_ = colorAt(0);
  colorSlope_ = colorAt(1) - colorAtZero_;
  // A colour map is about twice as steep in places as a ramp from black to white.
  steepestColor_ = hasColormap_ ? 2 * std::abs(palette.levelOf(scale.restore(1, 0)) -
                                               palette.levelOf(scale.restore(0, 0)))
                                : maxComponent(max(colorSlope_, -colorSlope_));
  if (optics_.transfer.empty() && !hasColormap_) return;

  Box2 changing;
  const auto extend = [&](double value) {
    changing.extend(
        Vec2{std::clamp(scale.normalize(value, 0), -0.5 - kBeyondRange, 0.5 + kBeyondRange), 0});
  };
  for (const Vec2 stop : optics_.transfer) extend(stop.x);
  if (const std::optional<Vec2> range = palette.range; hasColormap_ && range) {
    extend(range->x);
    extend(range->y);
  }
  const double pad = field_->tolerance();
  const auto bins = size_t(std::clamp(2 / pad, 2048.0, 65536.0));
  table_.emplace(Vec2{changing.low.x - pad, changing.high.x + pad}, bins, [&](double value) {
    const double density = optics_.densityAt(scale.restore(value, 0));
    return Matter{density, max(colorAt(value), {}) * density};
  });
}

/// One ray's way through the cells. The field counts as linear between its samples.
class Medium::March {
 public:
  using Step = MarchedField::Step;

  March(const Medium& medium, const Ray& ray, bool withEmission, double weight,
        std::vector<MediumLayer>& layers)
      : medium_(medium),
        field_(*medium.field_),
        ray_(ray),
        layers_(layers),
        tolerance_(field_.tolerance() / std::clamp(weight, kLeastWeight, 1.0)),
        withEmission_(withEmission),
        channels_(withEmission || medium.optics_.tint > 0 ? medium.channels_ : 1) {}

  /// A polynomial's error counts only as far as its cell shows in the picture.
  Step stepFor(const Cell& cell) const {
    const double side = 2 * cell.half;
    const double depth = side * medium_.mostAbsorption_;
    const double error = std::min(1.0, depth * kErrorAlongRay) * cell.typicalError +
                         std::min(1.0, depth * kUnseenDepth) * cell.error;
    if (error <= tolerance_ / 2 || cell.use == Cell::Use::kPolynomial) return Step::kUsePolynomial;
    return field_.stepAfter(cell, 2 * error / tolerance_, kLastMediumLevel,
                            error <= kBlurInTolerances * tolerance_);
  }

  bool visit(const Cell& cell, Step step, Span span) {
    if (span.from != reached_) {
      field_.sample(cell, step, ray_, {span.from, span.from}, 0, {runs_, channels_});
      for (size_t c = 0; c < channels_; ++c) start_[c] = runs_[c][0];
      if (medium_.table_) mark_ = medium_.table_->markAt(start_[0]);
    }
    reached_ = span.to;
    field_.sample(cell, step, ray_, span, 0, {runs_, channels_});
    const double wanted = squaredStepsFor(span);
    if (wanted <= kSteps * kSteps) {
      addRun(span, wanted <= 1 ? 8 : wanted <= 4 ? 4 : wanted <= 16 ? 2 : 1);
    } else {
      const int count = int(std::ceil(std::min(std::sqrt(wanted) / kSteps, kMostRuns)));
      for (int i = 0; i < count && leastDepth() <= kOpaque; ++i) {
        const Span piece = {std::lerp(span.from, span.to, double(i) / count),
                            std::lerp(span.from, span.to, double(i + 1) / count)};
        field_.sample(cell, step, ray_, piece, 0, {runs_, channels_});
        addRun(piece, 1);
      }
    }
    return leastDepth() > kOpaque;
  }

 private:
  static constexpr size_t kSteps = MarchedField::kSteps;

  double leastDepth() const { return std::min({depth_.x, depth_.y, depth_.z}); }

  /// The square of the number of steps that the last samples ask for.
  double squaredStepsFor(Span span) const {
    float bend = 0, change = 0, low = start_[0], high = low;
    for (size_t c = 0; c < channels_; ++c) {
      const float v[] = {start_[c], runs_[c][1], runs_[c][3], runs_[c][5], runs_[c][7]};
      const float first = std::abs(v[0] - 2 * v[1] + v[2]),
                  second = std::abs(v[2] - 2 * v[3] + v[4]);
      bend = std::max({bend, std::abs(v[0] - 2 * v[2] + v[4]), 2 * (first + second)});
      change = std::max(change, std::abs(v[2] - v[0]) + std::abs(v[4] - v[2]));
      if (c == 0) std::tie(low, high) = std::minmax({v[0], v[1], v[2], v[3], v[4]});
    }
    // The front of a step hides its back. A line through the step misses its mean value by a third
    // of the bend.
    const std::optional<TransferTable>& table = medium_.table_;
    const double absorption =
        withEmission_ ? maxComponent(medium_.optics_.absorption) * span.length() : 0;
    const double slope = change * medium_.steepestColor_;
    double error = bend * (1.0 / 3);
    if (!table) {
      // Without a table, a step takes in all its samples, and their slope.
      error = bend * (1.0 / (3 * kSteps * kSteps)) +
              std::min(1.0, absorption) * (bend + slope * absorption * (1.0 / 6)) * (1.0 / 30);
    } else if (withEmission_ || channels_ > 1) {
      const double density =
          TransferTable::meanBetween(table->markAt(low), table->markAt(high)).density;
      // A changing density also favours some of the colours.
      error += slope * (density * absorption + (channels_ > 1 ? 1 : 0)) * (1.0 / 6);
    }
    // Less of the light comes from further in, and so less of the error. The reciprocal need not
    // wait for the samples, as a quotient would.
    return error * (1 / (tolerance_ * (1 + leastDepth())));
  }

  /// A layer for each `stride` of the last samples.
  void addRun(Span span, size_t stride) {
    const Optics& optics = medium_.optics_;
    const double step = span.length() * double(stride) / kSteps;
    double from = span.from;
    for (size_t i = stride - 1; i < kSteps; i += stride) {
      const Span own = {from, i + 1 == kSteps ? span.to : from + step};
      from = own.to;
      Color rise;
      const Matter matter = matterUpTo(i, stride, rise);
      if (matter.density == 0) continue;
      Color absorption = optics.absorption * matter.density;
      if (optics.tint > 0) {
        absorption =
            absorption - optics.absorption * min(matter.glow, grey(matter.density)) * optics.tint;
      }
      const Color depth = absorption * step;
      // The light that gets out comes from a little before the middle of the layer.
      const Color glow = matter.glow - rise * min(depth * (1.0 / 12), grey(0.5));
      layers_.push_back({own, absorption, optics.emission * glow});
      depth_ += depth;
    }
  }

  /// The mean over the `stride` steps up to a sample. Without a table, it also gives the `rise` of
  /// the colour over them.
  Matter matterUpTo(size_t sample, size_t stride, Color& rise) {
    Matter matter = {1, {}};
    if (medium_.table_) {
      const TransferTable::Mark next = medium_.table_->markAt(runs_[0][sample]);
      matter = TransferTable::meanBetween(mark_, next);
      mark_ = next;
    }
    if (!medium_.hasColormap_) {
      const auto change = [&](size_t c) { return runs_[c][sample] - start_[c]; };
      const auto mean = [&](size_t c) {
        float sum = change(c) / -2;
        for (size_t i = 0; i < stride; ++i) sum += runs_[c][sample - i];
        return sum;
      };
      const Color color = medium_.colorAtZero_ + medium_.colorSlope_ *
                                                     Color{mean(0), mean(1), mean(2)} *
                                                     (1 / double(stride));
      matter.glow = max(color, {}) * matter.density;
      if (!medium_.table_)
        rise =
            max(min(medium_.colorSlope_ * Color{change(0), change(1), change(2)}, matter.glow * 2),
                matter.glow * -2);
    }
    for (size_t c = 0; c < 3; ++c) start_[c] = runs_[c][sample];
    return matter;
  }

  const Medium& medium_;
  const MarchedField& field_;
  const Ray& ray_;
  std::vector<MediumLayer>& layers_;
  double tolerance_;
  bool withEmission_;
  size_t channels_;
  double reached_ = -1;
  float start_[3] = {};  ///< The values there.
  TransferTable::Mark mark_ = {};
  MarchedField::Run runs_[3] = {};
  Color depth_;
};

void Medium::addLayers(const Ray& ray, bool withEmission, double weight,
                       std::vector<MediumLayer>& layers) const {
  const std::span<const Span> spans = region_->spans(ray);
  if (spans.empty()) return;
  withEmission = withEmission && glows();
  if (optics_.absorbsEvenly() && !withEmission) {
    for (const Span span : spans) layers.push_back({span, optics_.absorption, {}});
    return;
  }
  CellTree::Reader reader(field_->tree());
  March march(*this, ray, withEmission, weight, layers);
  CellWalk walk(reader, ray, march);
  walk.through(spans);
}

}  // namespace cevian
