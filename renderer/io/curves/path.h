#pragma once

#include <array>
#include <optional>

#include "interp/curves/curve.h"
#include "interp/math/box.h"
#include "renderer/io/input_error.h"

namespace cevian {

/// p → x p.x + y p.y + origin.
struct Affine2 {
  Vec2 x = {1, 0}, y = {0, 1}, origin = {};

  Vec2 ofVector(Vec2 v) const { return x * v.x + y * v.y; }
  Vec2 ofPoint(Vec2 p) const { return ofVector(p) + origin; }
  /// Returns the map that applies `inner` first, and then this one.
  Affine2 after(const Affine2& inner) const {
    return {ofVector(inner.x), ofVector(inner.y), ofPoint(inner.origin)};
  }
  static Affine2 rotation(double degrees);
  /// Maps the unit square onto a box.
  static Affine2 onto(const Box2& box) { return {{box.size().x, 0}, {0, box.size().y}, box.low}; }
  /// Is not finite for a map that flattens the plane.
  Affine2 inverse() const {
    Affine2 back = {Vec2{y.y, -x.y} / cross(x, y), Vec2{-y.x, x.x} / cross(x, y)};
    back.origin = back.ofVector(origin) * -1;
    return back;
  }
};

/// A line, a cubic Bézier curve or an elliptic arc, over u from 0 to 1.
class PathSegment {
 public:
  static PathSegment line(Vec2 from, Vec2 to) { return {Kind::kLine, {from, to}}; }
  static PathSegment cubic(const std::array<Vec2, 4>& points) { return {Kind::kCubic, points}; }
  /// A part of the unit circle, in radians, placed by `frame`.
  static PathSegment arc(const Affine2& frame, double start, double sweep) {
    return {Kind::kArc, {frame.origin, frame.x, frame.y, {start, sweep}}};
  }

  Vec2 position(double u) const;
  Vec2 tangent(double u) const;
  double arcLength() const;
  void transform(const Affine2& map);

 private:
  enum class Kind { kLine, kCubic, kArc };
  PathSegment(Kind kind, const std::array<Vec2, 4>& points) : kind_(kind), points_(points) {}

  Kind kind_;
  std::array<Vec2, 4> points_;
};

/// Segments that join end to end, and close.
using Path = std::vector<PathSegment>;

Path polygonPath(std::span<const Vec2> vertices);
/// A centripetal Catmull-Rom spline, which has no cusps or loops within a segment. Neighbouring
/// points must differ.
Path splinePath(std::span<const Vec2> points);
Path ellipsePath(Vec2 center, Vec2 radii, double degrees = 0);

Path transformed(Path path, const Affine2& map);

/// Finds the bounds of a path, to about 1e-4 of its size.
Box2 boundsOf(const Path& path);

/// Each segment gets a share of t by its length. The curve has a break at the start of each.
DataCurve curveAlong(Path path);

/// Reads SVG's lists of numbers, in which "1-2.5.5" is three of them.
class NumberScanner {
 public:
  /// `what` names the text in messages.
  NumberScanner(std::string_view text, std::string what, Location where)
      : text_(text), what_(std::move(what)), where_(std::move(where)) {}

  /// The next character past blanks and commas; 0 at the end.
  char peek();
  char take();
  /// Takes the letters that come next, if any do.
  std::string word();
  bool atNumber();
  double number();
  Vec2 point() { return {number(), number()}; }
  [[noreturn]] void failExpecting(std::string_view expected) const;

 private:
  std::string_view text_;
  size_t position_ = 0;
  std::string what_;
  Location where_;
};

struct Subpath {
  /// The segments that a pen follows, which leaves out the line that closes an open subpath.
  std::span<const PathSegment> drawn() const {
    return std::span(path).first(path.size() - (openness.empty() ? 0 : 1));
  }

  Path path;  ///< Closed by a line if need be.
  /// For an open one, a message's end: "is open: it starts at ...". Otherwise it is empty.
  std::string openness = {};
  bool isClosed = true;  ///< Otherwise a stroke has caps, even where its ends meet.
};

/// SVG path data, with all its commands. A fault throws InputError, unless `onFault` takes its
/// message: then the data count up to there. If it `keepsDots`, a move that is closed at once, as
/// in "M4 5z", is a subpath of no length.
std::vector<Subpath> parsePathData(std::string_view text, const Location& where,
                                   const Warn& onFault = {}, bool keepsDots = false);

}  // namespace cevian
