#pragma once

#include "interp/curves/survey.h"
#include "interp/math/box_tree.h"

namespace cevian {

/// A straight edge, with linear data, that stands in for a stretch of a piece.
struct Chord {
  const Survey::Piece& piece;
  double fromT, toT;
  std::span<const double> from, to;  ///< Samples.

  /// The slope of the values along the chord, for a domain of unit size and data of unit range.
  double slope(const Survey& survey) const;
};

/// Estimates how far a chord puts the field off, as a share of the data's range.
///
/// To first order this is the error in the data, plus the error in the shape times the field's
/// gradient there. The gradient is large where other data are close by, and along a thin hole or
/// slit, whose two sides' weights almost cancel. With slopes, the error in their excess is
/// added, and the error in the shape times the slope.
class EdgeError {
 public:
  explicit EdgeError(const Survey& survey);

  /// `knownSlope` is one that the data have nearby, on a finer scale than the survey may show.
  double of(const Chord& chord, double knownSlope) const;

 private:
  /// A run of samples, followed by its two halves.
  struct Node {
    size_t first, last, next;
    Vec2 center;
    double radius;
  };

  Box2 addNodes(size_t first, size_t last);
  double gradientAlong(const Chord& chord, size_t root, double known) const;
  double gradientBeside(const Chord& chord, double known) const;
  double largestDifference(const Chord& chord, const Node& node) const;
  double quotient(const Chord& chord, const Node& node) const;

  const Survey& survey_;
  std::vector<Node> nodes_;
  std::vector<size_t> roots_;  ///< For each curve.
  BoxTree curveBoxes_{{}};
};

}  // namespace cevian
