#include "renderer/io/curves/path.h"

#include <fmt/format.h>

#include <cctype>
#include <charconv>
#include <numbers>
#include <utility>

#include "interp/math/box.h"

namespace cevian {
namespace {

/// From end points to a centre, as in the implementation notes of SVG.
PathSegment arcBetween(Vec2 from, Vec2 to, Vec2 radii, double degrees, bool isLarge, bool sweeps) {
  if (radii.x == 0 || radii.y == 0) return PathSegment::line(from, to);
  const Affine2 turn = Affine2::rotation(degrees);
  radii = {std::abs(radii.x), std::abs(radii.y)};
  // Half the chord, where the ellipse is the unit circle.
  Vec2 half = {dot(to - from, turn.x) / radii.x / 2, dot(to - from, turn.y) / radii.y / 2};
  const double excess = std::max(1.0, length(half));
  radii = radii * excess;
  half = half / excess;
  const double depth = excess > 1 ? 0 : std::sqrt(std::max(0.0, 1 - dot(half, half)));
  const Vec2 center = normalized(Vec2{-half.y, half.x}) * (isLarge == sweeps ? -depth : depth);
  const double small = 2 * std::atan2(length(half), depth);
  const double sweep = isLarge ? 2 * std::numbers::pi - small : small;
  Affine2 frame = {turn.x * radii.x, turn.y * radii.y, mix(from, to, 0.5)};
  frame.origin = frame.ofPoint(center);
  return PathSegment::arc(frame, std::atan2(-half.y - center.y, -half.x - center.x),
                          sweeps ? sweep : -sweep);
}

class PathReader {
 public:
  PathReader(std::string_view text, const Location& where, bool keepsDots)
      : in_(text, "the path", where), keepsDots_(keepsDots) {}

  std::vector<Subpath> read(const Warn& onFault) && {
    try {
      followAll();
    } catch (const InputError& error) {
      if (!onFault) throw;
      onFault(error.what());
    }
    finishSubpath(false);
    return std::move(subpaths_);
  }

 private:
  void followAll() {
    if (in_.peek() != 'M' && in_.peek() != 'm') in_.failExpecting("M, to start with,");
    for (char command = 0; in_.peek() != 0;) {
      if (!in_.atNumber() || command == 'Z' || command == 'z') {
        if (std::string_view("MmLlHhVvCcSsQqTtAaZz").find(in_.peek()) == std::string::npos) {
          in_.failExpecting("a command");
        }
        command = in_.take();
      } else if (command == 'M' || command == 'm') {
        command = command == 'M' ? 'L' : 'l';
      }
      const bool isRelative = command >= 'a';
      origin_ = isRelative ? pen_ : Vec2{};
      follow(isRelative ? char(command - 'a' + 'A') : command);
    }
  }

  Vec2 point() { return origin_ + in_.point(); }

  bool flag() {
    if (in_.peek() != '0' && in_.peek() != '1') in_.failExpecting("0 or 1");
    return in_.take() == '1';
  }

  void follow(char command) {
    const Vec2 cubicHandle = std::exchange(cubicHandle_, {});
    const Vec2 quadraticHandle = std::exchange(quadraticHandle_, {});
    const bool followsMove = std::exchange(hasJustMoved_, command == 'M');
    switch (command) {
      case 'M':
        finishSubpath(false);
        pen_ = start_ = point();
        return;
      case 'Z':
        if (followsMove && keepsDots_) lineTo(pen_);
        return finishSubpath(true);
      case 'L':
        return lineTo(point());
      case 'H':
        return lineTo({origin_.x + in_.number(), pen_.y});
      case 'V':
        return lineTo({pen_.x, origin_.y + in_.number()});
      case 'C':
        return cubicFrom(point());
      case 'S':
        return cubicFrom(pen_ + cubicHandle);
      case 'Q':
        return quadraticFrom(point());
      case 'T':
        return quadraticFrom(pen_ + quadraticHandle);
      default:
        return arc();
    }
  }

  void add(const PathSegment& segment, Vec2 end) {
    path_.push_back(segment);
    box_.extend(pen_);
    box_.extend(segment.position(0.5));
    pen_ = end;
  }

  void lineTo(Vec2 end) { add(PathSegment::line(pen_, end), end); }

  void cubicFrom(Vec2 first) {
    const Vec2 second = point(), end = point();
    cubicHandle_ = end - second;
    add(PathSegment::cubic({pen_, first, second, end}), end);
  }

  void quadraticFrom(Vec2 control) {
    const Vec2 end = point();
    quadraticHandle_ = end - control;
    add(PathSegment::cubic({pen_, mix(pen_, control, 2.0 / 3), mix(end, control, 2.0 / 3), end}),
        end);
  }

  void arc() {
    const Vec2 radii = in_.point();
    const double degrees = in_.number();
    const bool isLarge = flag(), sweeps = flag();
    const Vec2 end = point();
    if (end != pen_) add(arcBetween(pen_, end, radii, degrees, isLarge, sweeps), end);
  }

  void finishSubpath(bool isClosed) {
    if (path_.empty()) return;
    // Editors round each relative step, so a closed outline ends a little off its start. A line
    // across that gap could run backwards and cross the outline; the curve takes it up instead.
    const bool meetsStart = length(pen_ - start_) <= 5e-5 * box_.diagonal();
    const Vec2 end = pen_;
    if (!meetsStart) lineTo(start_);
    subpaths_.push_back({std::exchange(path_, {}), {}, isClosed});
    if (!isClosed && !meetsStart)
      subpaths_.back().openness = fmt::format(
          "is open: it starts at ({:g}, {:g}) and ends at ({:g}, {:g}); close it with Z", start_.x,
          start_.y, end.x, end.y);
    box_ = {};
    pen_ = isClosed ? start_ : end;
  }

  NumberScanner in_;
  bool keepsDots_, hasJustMoved_ = false;
  Vec2 pen_, start_, origin_, cubicHandle_, quadraticHandle_;
  Box2 box_;
  Path path_;
  std::vector<Subpath> subpaths_;
};

}  // namespace

char NumberScanner::peek() {
  position_ = std::min(text_.find_first_not_of(" \t\r\n,", position_), text_.size());
  return position_ < text_.size() ? text_[position_] : '\0';
}

char NumberScanner::take() {
  const char next = peek();
  ++position_;
  return next;
}

std::string NumberScanner::word() {
  std::string letters;
  while (std::isalpha(static_cast<unsigned char>(peek())) != 0) letters += take();
  return letters;
}

bool NumberScanner::atNumber() {
  return std::string_view("0123456789+-.").find(peek()) != std::string::npos;
}

double NumberScanner::number() {
  if (!atNumber()) failExpecting("a number");
  double value = 0;
  const char* begin = text_.data() + position_ + (peek() == '+' ? 1 : 0);
  const auto [end, error] = std::from_chars(begin, text_.data() + text_.size(), value);
  if (error != std::errc() || !std::isfinite(value)) failExpecting("a number");
  position_ = end - text_.data();
  return value;
}

void NumberScanner::failExpecting(std::string_view expected) const {
  const std::string found =
      position_ < text_.size() ? inQuotes(text_.substr(position_, 12)) : "its end";
  throw InputError(where_, fmt::format("expected {} at character {} of {}, but found {}", expected,
                                       position_ + 1, what_, found));
}

std::vector<Subpath> parsePathData(std::string_view text, const Location& where,
                                   const Warn& onFault, bool keepsDots) {
  return PathReader(text, where, keepsDots).read(onFault);
}

}  // namespace cevian
