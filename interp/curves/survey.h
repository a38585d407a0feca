#pragma once

#include "interp/curves/curve.h"
#include "interp/geometry/polygon_set.h"
#include "interp/math/table.h"

namespace cevian {

/// A dense look at a set of curves: their size, nesting and data range, and samples against which
/// any approximation can be held.
///
/// A sample is a row: x and y at unit size, then the data with a range of 1 about 0.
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

  size_t channels() const { return channels_; }
  size_t curveCount() const { return curves_.size(); }
  double scale() const { return scale_; }
  /// The samples as polygons, at the curves' own size.
  const PolygonSet& outline() const { return outline_; }
  /// The least and the greatest value.
  Vec2 range(size_t channel) const { return ranges_[channel]; }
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
  void normalizeData();
  Vec2 positionAt(size_t curve, double t) const;
  Vec2 tangentAt(const Piece& piece, double t) const;
  void dataAt(const Piece& piece, double t, Vec2 position, std::span<double> values) const;

  std::vector<DataCurve> curves_;
  size_t channels_;
  std::vector<Vec2> gaps_, ranges_;
  PolygonSet outline_ = PolygonSet::unchecked({}, {});
  double scale_ = 1;
  std::vector<Piece> pieces_;
  std::vector<double> parameters_, middles_, spreads_, noise_;
  Table samples_;
};

inline Vec2 positionIn(std::span<const double> sample) {
  return {sample[0], sample[1]};
}

}  // namespace cevian
