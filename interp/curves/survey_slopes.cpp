// Hermite mean value interpolation, after Dyken and Floater 2009. With W the sum of weights, 1 / W
// is 0 on the curves and has the slope 1/2 there. The field is g + h / W, where g interpolates the
// values, and h twice the excess of the wanted slope over that of g.
//
// The excess belongs to the true curves, and not to a polygon, so it is a datum like any other.

#include "interp/curves/survey.h"

#include "interp/curves/natural_slopes.h"
#include "interp/curves/running_sums.h"

namespace cevian {
namespace {

/// The natural slopes get this share of the tolerance. Rounding allows no less than the second.
constexpr double kShareOfNaturalSlopes = 0.02, kLeastSlopeError = 4e-9;
/// The field's range is sought on a lattice with so many points across, and, for thin domains, on
/// so many normals, at so many distances that each are half the last.
constexpr int kLatticeSide = 24, kNormals = 16, kDistances = 14;
/// That is done with edges no longer than the first number, for a domain of unit size, which stay
/// within the second share of its mean width.
constexpr double kRoughEdge = 1.0 / 16, kRoughSlack = 1.0 / 64;
/// The reach that those points find can fall short, but hardly by this factor.
constexpr double kReachMargin = 2;

/// Edges between some of the samples, as RunningSums takes them.
Table roughEdges(const Survey& survey) {
  const Table& samples = survey.samples();
  const double slack = kRoughSlack * survey.meanWidth() * survey.scale();
  std::vector<double> cells;
  const auto add = [&](const auto& self, const Survey::Piece& piece, size_t from,
                       size_t to) -> void {
    const size_t middle = (from + to) / 2;
    const Vec2 start = positionIn(samples.row(from)), end = positionIn(samples.row(to));
    const bool isRough =
        length(end - start) > kRoughEdge ||
        nearestOnSegment(start, end, positionIn(samples.row(middle))).distance > slack;
    if (isRough && middle != from && middle != to) {
      self(self, piece, from, middle);
      self(self, piece, middle, to);
      return;
    }
    // The excess can have a spike at a corner, too narrow to move the field. An edge would spread
    // it over its whole length, so the next sample's stands in.
    for (const size_t i : {from, to}) {
      const auto own = samples.row(i).first(2 + survey.channels()),
                 excesses = samples.row(std::clamp(i, piece.first + 1, piece.last - 1))
                                .subspan(own.size());
      cells.insert(cells.end(), own.begin(), own.end());
      cells.insert(cells.end(), excesses.begin(), excesses.end());
    }
  };
  for (const Survey::Piece& piece : survey.pieces()) {
    const bool isForwards = survey.outline().orientation(piece.curve) > 0;
    add(add, piece, isForwards ? piece.first : piece.last, isForwards ? piece.last : piece.first);
  }
  return Table::fromCells(2 * samples.columns(), std::move(cells));
}

/// Points of which some are deep inside the edges, whatever their shape.
Table soundings(const Box2& bounds, const Table& edges) {
  Table points(0, 2);
  for (int row = 0; row < kLatticeSide; ++row) {
    for (int column = 0; column < kLatticeSide; ++column) {
      points.append({mix(bounds.low.x, bounds.high.x, (column + 0.5) / kLatticeSide),
                     mix(bounds.low.y, bounds.high.y, (row + 0.5) / kLatticeSide)});
    }
  }
  for (int i = 0; i < kNormals; ++i) {
    const std::span<const double> edge = edges.row(i * edges.rows() / kNormals);
    const Vec2 from = positionIn(edge), to = positionIn(edge.subspan(edge.size() / 2));
    const Vec2 inward = normalized(Vec2{from.y - to.y, to.x - from.x});
    for (int halvings = 1; halvings <= kDistances; ++halvings) {
      const Vec2 point = mix(from, to, 0.5) + inward * std::ldexp(1.0, -halvings);
      points.append({point.x, point.y});
    }
  }
  return points;
}

}  // namespace

double Survey::meanWidth() const {
  double area = 0, perimeter = 0;
  for (size_t c = 0; c < curves_.size(); ++c)
    area += signedArea(outline_.polygons()[c]) * outline_.orientation(c);
  for (const Piece& piece : pieces_) perimeter += piece.length / scale_;
  return 2 * std::abs(area) / perimeter;
}

Survey Survey::inflated(double slope, double leastRange) const {
  Survey height = *this;
  for (DataCurve& curve : height.curves_) {
    curve.data = [](const CurvePoint& /*point*/, std::span<double> values) { values[0] = 0; };
    curve.slopes = [slope](const CurvePoint& /*point*/, std::span<double> slopes) {
      slopes[0] = -slope;
      return true;
    };
  }
  height.channels_ = 1;
  height.natural_ = nullptr;
  height.reach_ = 1;
  height.steepness_ = 0;
  height.leastRange_ = leastRange;
  height.resizeSamples(2, 3);
  height.normalizeData();
  return height;
}

void Survey::resizeSamples(size_t kept, size_t columns) {
  Table resized(samples_.rows(), columns);
  for (size_t i = 0; i < resized.rows(); ++i)
    std::ranges::copy(samples_.row(i).first(kept), resized.row(i).begin());
  samples_ = std::move(resized);
}

Survey Survey::withSlopes(double tolerance) const {
  assert(!hasSlopes());
  Survey sloped = *this;
  sloped.slopeError_ = std::max(kShareOfNaturalSlopes * tolerance, kLeastSlopeError);
  sloped.natural_ = std::make_shared<NaturalSlopes>(*this, sloped.slopeError_);
  sloped.naturalSpreads_ = spreads_;
  sloped.resizeSamples(2 + channels_, 2 + 2 * channels_);
  sloped.noise_.resize(2 + 2 * channels_);

  std::vector<Vec2> inward(channels_);  // The least and the greatest slope, or 0.
  std::vector<double> slopes(channels_);
  for (const Piece& piece : sloped.pieces_) {
    for (size_t i = piece.first; i <= piece.last && givesSlopes(piece.curve); ++i) {
      const std::span<double> row = sloped.samples_.row(i);
      const CurvePoint point = pointAt(piece, parameters_[i], positionIn(row) / scale_);
      if (!slopesAt(point, piece, slopes)) continue;
      for (size_t c = 0; c < channels_; ++c) {
        inward[c] = {std::min(inward[c].x, -slopes[c]), std::max(inward[c].y, -slopes[c])};
        row[2 + channels_ + c] = sloped.excessOf(slopes[c], point, piece, c);
      }
    }
  }
  sloped.fitToField();
  for (size_t c = 0; c < channels_; ++c) {
    sloped.limits_[c] += inward[c] * (2 * kReachMargin * sloped.reach_ / scale_);
    sloped.steepness_ = std::max(
        sloped.steepness_, std::max(-inward[c].x, inward[c].y) / (scale_ * sloped.spreads_[c]));
  }
  return sloped;
}

/// Finds the reach, and the range of the field inside, and brings the samples to those.
void Survey::fitToField() {
  const Table edges = roughEdges(*this);
  const Box2 bounds = {outline_.bounds().low * scale_, outline_.bounds().high * scale_, false};
  const RunningSums sums(soundings(bounds, edges).cells(), 1, edges);
  const Table means = sums.values();
  const std::vector<double> weights = sums.weightSums();
  // A strip has 1/8 of its width. The floor only keeps the reach above 0.
  double reach = std::max(meanWidth() * scale_ / 16, 0x1p-40);
  std::vector<double> values(channels_);
  for (size_t i = 0; i < weights.size(); ++i) {
    // The sum is negative outside, and never this small inside.
    if (!(weights[i] > 1)) continue;
    reach = std::max(reach, 1 / weights[i]);
    finish(means.row(i), weights[i], values);
    for (size_t c = 0; c < channels_; ++c)
      ranges_[c] = {std::min(ranges_[c].x, values[c]), std::max(ranges_[c].y, values[c])};
  }
  for (size_t c = 0; c < channels_; ++c) {
    const double spread = std::max(spreadOf(ranges_[c]), leastRange_);
    const double factor = spreads_[c] / spread;
    spreads_[c] = spread;
    noise_[2 + c] *= factor;
    for (size_t i = 0; i < samples_.rows(); ++i) {
      samples_(i, 2 + c) *= factor;
      samples_(i, 2 + channels_ + c) *= factor * reach;
    }
  }
  reach_ = reach;
}

double Survey::excessOf(double slope, const CurvePoint& point, const Piece& piece,
                        size_t channel) const {
  const double natural = natural_->at(&piece - pieces_.data(), point, channel);
  return 2 * reach_ * (-slope / scale_ - natural * naturalSpreads_[channel]) / spreads_[channel];
}

double Survey::slopeShortfall() const {
  return natural_ ? natural_->shortfall() : 0;
}

void Survey::finish(std::span<const double> means, double weight, std::span<double> values) const {
  for (size_t c = 0; c < channels_; ++c)
    values[c] = restore(means[c] + (hasSlopes() ? means[channels_ + c] / (weight * reach_) : 0), c);
}

}  // namespace cevian
