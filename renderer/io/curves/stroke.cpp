#include "renderer/io/curves/stroke.h"

#include <numbers>
#include <numeric>

namespace cevian {
namespace {

/// A segment is halved no more often than this. Only a cusp gets so far.
constexpr int kMostStrokeHalvings = 12;
/// A subpath with more dashes than this is drawn whole, as nobody could tell them apart.
constexpr double kMostDashes = 10'000;

/// A place on the middle line of a stroke. At a corner, two of them share a position.
struct Knot {
  Vec2 position, direction;
  std::optional<Pen::Join> join = {};  ///< For the second knot of a corner.
};
using Spine = std::vector<Knot>;

/// The outline is the sum of what the pen sweeps between knots, of the joins and of the caps. Each
/// of those winds the same way round, so no overlap can cancel another.
class Stroker {
 public:
  Stroker(const Pen& pen, double slack) : pen_(pen), radius_(pen.width / 2), slack_(slack) {}

  std::vector<Path> run(const Subpath& subpath) && {
    Spine spine;
    for (const PathSegment& segment : subpath.drawn()) {
      // Rounding leaves such stubs, and their directions mean nothing.
      if (!(segment.arcLength() > slack_ / 16)) continue;
      spine.push_back(knotAt(segment, 0));
      spine.back().join = pen_.join;
      follow(segment, 0, 1, 0, spine);
    }
    if (spine.empty()) {
      addOpen({{subpath.path[0].position(0), {1, 0}}});
      return std::move(outlines_);
    }
    if (subpath.isClosed) spine.push_back(spine[0]);
    if (addDashes(spine)) return std::move(outlines_);
    if (!subpath.isClosed) {
      addOpen(spine);
      return std::move(outlines_);
    }
    for (const Spine& side : {spine, reversed(spine)}) {
      addLeftSide(side);
      finishOutline();
    }
    return std::move(outlines_);
  }

 private:
  static Knot knotAt(const PathSegment& segment, double u) {
    // A handle of no length leaves no direction at the very end.
    constexpr double kEnd = 1e-6;
    return {segment.position(u), normalized(segment.tangent(std::clamp(u, kEnd, 1 - kEnd)))};
  }

  static Spine reversed(const Spine& spine) {
    Spine back(spine.rbegin(), spine.rend());
    for (size_t i = 0; i < back.size(); ++i) {
      back[i].direction = back[i].direction * -1;
      back[i].join = i > 0 ? spine[spine.size() - i].join : std::nullopt;
    }
    return back;
  }

  void follow(const PathSegment& segment, double from, double to, int halvings,
              Spine& spine) const {
    // A symmetric cusp has no direction in the very middle.
    const double u = mix(from, to, 0.4999);
    const Knot start = spine.back(), middle = knotAt(segment, u), end = knotAt(segment, to);
    const double turn = std::max(length(start.direction - middle.direction),
                                 length(end.direction - middle.direction)),
                 way = length(middle.position - start.position) +
                       length(end.position - middle.position);
    if (!(turn * (way / 4 + radius_ * turn / 2) > slack_)) return spine.push_back(end);
    if (halvings == kMostStrokeHalvings) {
      spine.insert(spine.end(), {{end.position, start.direction},
                                 {end.position, end.direction, Pen::Join::kRound}});
      return;
    }
    follow(segment, from, u, halvings + 1, spine);
    follow(segment, u, to, halvings + 1, spine);
  }

  /// Returns false if the stroke is not to be dashed.
  bool addDashes(const Spine& spine) {
    const std::vector<double>& dashes = pen_.dashes;
    const double period = std::accumulate(dashes.begin(), dashes.end(), 0.0);
    double way = 0;
    for (size_t i = 1; i < spine.size(); ++i)
      way += length(spine[i].position - spine[i - 1].position);
    if (!(way / period * double(dashes.size()) < 2 * kMostDashes && std::isfinite(4 * period)))
      return false;
    // An odd list is gone through twice, so that its dashes become gaps.
    size_t turn = 0;
    double left = std::remainder(-pen_.dashOffset, 2 * period);
    left += dashes[0] - (left > 0 ? 2 * period : 0);
    while (left < 0) left += dashes[++turn % dashes.size()];
    Spine dash = {spine[0]};
    for (size_t i = 1; i < spine.size(); ++i) {
      const Knot &from = spine[i - 1], &to = spine[i];
      const double step = to.join ? 0 : length(to.position - from.position);
      while (left < step) {
        const Knot cut = {mix(from.position, to.position, left / step),
                          normalized(mix(from.direction, to.direction, left / step))};
        dash.push_back(cut);
        if (turn % 2 == 0) addOpen(dash);
        dash = {cut};
        left += dashes[++turn % dashes.size()];
      }
      left -= step;
      dash.push_back(to);
    }
    if (turn % 2 == 0) addOpen(dash);
    return true;
  }

  Vec2 leftOf(const Knot& knot) const {
    return knot.position + Vec2{-knot.direction.y, knot.direction.x} * radius_;
  }

  void addOpen(const Spine& spine) {
    for (const Spine& side : {spine, reversed(spine)}) {
      addLeftSide(side);
      const Knot& end = side.back();
      if (pen_.cap == Pen::Cap::kRound) addArc(end, std::numbers::pi);
      if (pen_.cap != Pen::Cap::kSquare) continue;
      const Vec2 tip = end.position + end.direction * radius_;
      points_.insert(points_.end(),
                     {leftOf({tip, end.direction}), leftOf({tip, end.direction * -1})});
    }
    finishOutline();
  }

  /// If a bend is tighter than the pen, so that its left end runs backwards, returns the point
  /// about which it turns.
  std::optional<Vec2> pivotBetween(const Knot& from, const Knot& to) const {
    const Vec2 step = to.position - from.position, outer = leftOf(to) - leftOf(from);
    if (to.join || !(dot(step, outer) < 0)) return std::nullopt;
    return mix(from.position + step / 2, leftOf(from) + outer / 2,
               length(step) / (length(step) + length(outer)));
  }

  void addLeftSide(const Spine& spine) {
    points_.push_back(leftOf(spine[0]));
    for (size_t i = 1; i < spine.size(); ++i) {
      const size_t first = i - 1;
      std::vector<Vec2> pivots;
      for (std::optional<Vec2> pivot;
           i < spine.size() && (pivot = pivotBetween(spine[i - 1], spine[i])); ++i)
        pivots.push_back(*pivot);
      if (!pivots.empty()) {
        // What lies beyond the pivots would be wound around the wrong way. The outline keeps to
        // them instead, and goes round that area once the right way.
        points_.insert(points_.end(), pivots.begin(), pivots.end());
        for (size_t k = i--; k > first; --k) points_.push_back(leftOf(spine[k - 1]));
        points_.insert(points_.end(), pivots.begin(), pivots.end());
      } else if (spine[i].join) {
        if (length(leftOf(spine[i]) - leftOf(spine[first])) < slack_) continue;
        addJoin(spine[first], spine[i]);
      }
      points_.push_back(leftOf(spine[i]));
    }
  }

  void addJoin(const Knot& from, const Knot& to) {
    const double sine = cross(to.direction, from.direction),
                 cosine = dot(from.direction, to.direction);
    if (sine < 0) return points_.push_back(to.position);
    if (to.join == Pen::Join::kRound) addArc(from, std::atan2(std::abs(sine), cosine));
    if (to.join == Pen::Join::kMiter && pen_.miterLimit * pen_.miterLimit * (1 + cosine) >= 2)
      points_.push_back(leftOf(from) + from.direction * (radius_ * sine / (1 + cosine)));
  }

  /// Turns the pen to the right about a knot, and adds the points between the arc's ends.
  void addArc(const Knot& knot, double angle) {
    const double wanted = std::ceil(angle * std::sqrt(radius_ / (8 * slack_)));
    const int steps = int(std::fmin(std::fmax(wanted, 2), 1 << kMostStrokeHalvings));
    for (int i = 1; i < steps; ++i) {
      const Affine2 turn = Affine2::rotation(-angle * i / steps * 180 / std::numbers::pi);
      points_.push_back(leftOf({knot.position, turn.ofVector(knot.direction)}));
    }
  }

  void finishOutline() {
    outlines_.push_back(polygonPath(points_));
    points_.clear();
  }

  const Pen& pen_;
  double radius_, slack_;
  std::vector<Vec2> points_;
  std::vector<Path> outlines_;
};

}  // namespace

std::vector<Path> strokeOf(const Subpath& subpath, const Pen& pen, double slack) {
  return Stroker(pen, slack).run(subpath);
}

}  // namespace cevian
