#pragma once

#include "interp/curves/panels.h"

namespace cevian {

/// The slopes into the domain that the interpolant of the values has by itself, along the curves
/// that ask for others. Each is an integral over all curves, so they are found once, at Gauss
/// points, and kept as polynomials. They are in the units of the survey's samples.
class NaturalSlopes {
 public:
  /// The field that rests on them errs by up to `accuracy` of the values' range. This calls the
  /// curves' functions.
  NaturalSlopes(const Survey& survey, double accuracy);

  double at(size_t piece, const CurvePoint& point, size_t channel) const;
  /// 0, unless the values were too rough to follow: then the largest error left.
  double shortfall() const { return shortfall_; }

 private:
  struct Fit {
    size_t piece;
    double from, to;             ///< The curve's t.
    std::vector<double> slopes;  ///< For each channel, at all Gauss points.
  };

  std::vector<Fit> fits_;  ///< In order along the pieces. There are none for constant values.
  /// The fits leave out the slope of a plane with this gradient, which keeps linear data exact.
  std::vector<Vec2> planes_;
  double shortfall_ = 0;
};

}  // namespace cevian
