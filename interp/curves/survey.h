#pragma once

#include <memory>

#include "interp/curves/curve.h"
#include "interp/geometry/polygon_set.h"
#include "interp/math/table.h"

namespace cevian {

class NaturalSlopes;

/// An error in the slopes that waves along a stretch, as that of a polynomial does, moves the field
/// by no more than this share of the error times the stretch's length.
inline constexpr double kWavingShare = 1.0 / 8;

/// A dense look at a set of curves: their size, nesting and data range, and samples against which
/// any approximation can be held.
///
/// A sample is a row: x and y at unit size, then the data with a range of 1 about 0. With
/// slopes, the values are followed by each channel's excess, from which finish() makes the field.
class Survey {
 public:
  /// A stretch of a curve between breaks. Its end samples hold the data from its own side.
  struct Piece {
    size_t curve;
    size_t first, last;  ///< Samples, inclusive.
    double length = 0;
  };

  /// Throws DomainError, whose element is a curve.
  Survey(std::vector<DataCurve> curves, size_t channels, const CurveSetOptions& options);

  /// The same curves with the one channel 0, which rises inwards with this slope. Tolerances are
  /// shares of at least `leastRange`. The result still needs withSlopes().
  Survey inflated(double slope, double leastRange) const;
  /// Takes in the curves' slopes, which have no effect until then, well enough for the tolerance.
  /// This calls the curves' functions.
  Survey withSlopes(double tolerance) const;
  bool givesSlopes(size_t curve) const { return bool(curves_[curve].slopes); }
  bool givesSlopes() const {
    return std::ranges::any_of(curves_, [](const DataCurve& curve) { return bool(curve.slopes); });
  }
  bool hasSlopes() const { return natural_ != nullptr; }
  /// About the greatest of one over the sum of weights. The excesses are multiplied by it, so that
  /// an error in them counts like one in the values.
  double reach() const { return reach_; }
  /// The greatest of the given slopes, in the units of the samples.
  double steepness() const { return steepness_; }
  /// The share of the range by which the excesses themselves may put the field off. The shortfall
  /// is 0, unless they missed that: then it is what they reached.
  double slopeError() const { return slopeError_; }
  double slopeShortfall() const;

  size_t channels() const { return channels_; }
  /// The columns of a sample after x and y.
  size_t dataCount() const { return samples_.columns() - 2; }
  size_t curveCount() const { return curves_.size(); }
  double scale() const { return scale_; }
  /// The samples as polygons, at the curves' own size.
  const PolygonSet& outline() const { return outline_; }
  /// Twice the area over the perimeter, at the curves' own size.
  double meanWidth() const;
  /// The least and the greatest value. With slopes, it also spans a sample of the field inside.
  Vec2 range(size_t channel) const { return ranges_[channel]; }
  /// The range of the values on the curves, widened by as much as the slopes can ask for.
  Vec2 limits(size_t channel) const { return limits_[channel]; }
  /// Whether the field is the same everywhere.
  bool isConstant() const {
    return !hasSlopes() && std::ranges::all_of(ranges_, [](Vec2 ends) { return ends.x == ends.y; });
  }
  /// Writes the field at a point, from the sum of weights and the weighted means of the data.
  void finish(std::span<const double> means, double weight, std::span<double> values) const;
  double restore(double value, size_t channel) const {
    return middles_[channel] + value * spreads_[channel];
  }

  const std::vector<Piece>& pieces() const { return pieces_; }
  const Table& samples() const { return samples_; }
  double parameter(size_t sample) const { return parameters_[sample]; }
  /// The piece's samples with t strictly between `from` and `to`, as a half-open range.
  std::pair<size_t, size_t> samplesBetween(const Piece& piece, double from, double to) const;
  /// Calls the curve's functions, so it is not thread-safe.
  void sample(const Piece& piece, double t, std::span<double> row) const;

  /// How much of a difference in this column of a sample may be rounding.
  double noise(size_t column) const { return noise_[column]; }
  /// Whether a stretch of this size, over this much of t, is too small to look into.
  bool isUnresolvable(double extent, double span) const {
    return span < 0x1p-44 || extent < 0x1p-40 + 8 * noise_[0];
  }

 private:
  void closeGap(size_t curve);
  void sampleShape(size_t curve, size_t count, std::vector<Vec2>& positions);
  Polygon outlineOf(std::span<const Piece> pieces, const std::vector<Vec2>& positions) const;
  static double spreadOf(Vec2 range);
  void normalizeData();
  void resizeSamples(size_t kept, size_t columns);
  void fitToField();
  Vec2 positionAt(size_t curve, double t) const;
  Vec2 tangentAt(const Piece& piece, double t) const;
  CurvePoint pointAt(const Piece& piece, double t, Vec2 position) const;
  void requireFinite(const CurvePoint& point, const Piece& piece, const char* kind,
                     std::span<const double> numbers) const;
  void dataAt(const CurvePoint& point, const Piece& piece, std::span<double> values) const;
  bool slopesAt(const CurvePoint& point, const Piece& piece, std::span<double> slopes) const;
  double excessOf(double slope, const CurvePoint& point, const Piece& piece, size_t channel) const;

  std::vector<DataCurve> curves_;
  size_t channels_;
  std::vector<Vec2> gaps_, ranges_, limits_;
  PolygonSet outline_ = PolygonSet::unchecked({}, {});
  double scale_ = 1;
  std::vector<Piece> pieces_;
  std::vector<double> parameters_, middles_, spreads_, noise_;
  Table samples_;
  std::shared_ptr<const NaturalSlopes> natural_;
  std::vector<double> naturalSpreads_;  ///< Those of the values alone, which are its units.
  double reach_ = 1, steepness_ = 0, slopeError_ = 0, leastRange_ = 0;
};

inline Vec2 positionIn(std::span<const double> sample) {
  return {sample[0], sample[1]};
}

}  // namespace cevian
