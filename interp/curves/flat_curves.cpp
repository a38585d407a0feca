#include "interp/curves/flat_curves.h"

#include <algorithm>

#include "interp/geometry/domain_error.h"

namespace cevian {
namespace {

/// A chord is tried at these shares of its parameter, at which no simple symmetry hides a bend.
constexpr double kChordProbes[] = {0.2928932, 0.5, 0.7720019};
/// A stretch between two breaks is halved no more often than this.
constexpr int kMostHalvings = 14;
/// Two edges run beside each other if the sine of their angle is less than this.
constexpr double kParallel = 0.2;
/// Edges are shared if they are within the first share of the size of each other, over the second.
constexpr double kSharedGap = 1e-9, kSharedLength = 1e-6;

Box3 surroundingsOf(Vec2 from, Vec2 to, double gap) {
  return inSpace(Box2::around(std::array{from, to}).grown({gap, gap}));
}

}  // namespace

FlatCurves::FlatCurves(std::span<const DataCurve> curves, double slack,
                       std::optional<double> size) {
  std::vector<Box3> boxes;
  for (const DataCurve& curve : curves) {
    flatten(curve, slack, size);
    bounds_.extend(Box2::around(polygons_.back()));
    for (uint32_t edge = 0; edge < polygons_.back().size(); ++edge) {
      edges_.push_back({uint32_t(polygons_.size() - 1), edge});
      const auto [from, to] = segmentOf(edges_.size() - 1);
      boxes.push_back(surroundingsOf(from, to, 0));
    }
  }
  tree_ = BoxTree(std::move(boxes));
}

void FlatCurves::flatten(const DataCurve& curve, double slack, std::optional<double> size) {
  constexpr double kFarthest = 1e100;
  const auto at = [&](double t) {
    const Vec2 position = curve.position(t);
    if (!(length(position) < kFarthest))
      throw DomainError(curve.name + " has a position that is not finite, or too large",
                        polygons_.size());
    return position;
  };
  std::vector<double> breaks = curve.breaks;
  breaks.insert(breaks.end(), {0, 1});
  std::ranges::sort(breaks);
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  Box2 box;
  for (size_t i = 1; i < breaks.size(); ++i) {
    for (const double share : {0.0, kChordProbes[0], kChordProbes[2]})
      box.extend(at(mix(breaks[i - 1], breaks[i], share)));
  }
  if (length(at(1) - at(0)) > kWidestSeam * box.diagonal() + box.rounding())
    throw DomainError(curve.name + " is open", polygons_.size());
  const double allowed = slack * size.value_or(box.diagonal()) + box.rounding();

  Polygon polygon;
  std::vector<double> parameters;
  std::vector<bool> isBreak;
  const auto addStretch = [&](const auto& self, double from, double to, Vec2 start, Vec2 end,
                              int halvings) -> void {
    // The distance is to the chord's point at the same share, so that t is linear along it too.
    const auto isOff = [&](double share) {
      return length(at(mix(from, to, share)) - mix(start, end, share)) > allowed;
    };
    if (halvings == kMostHalvings || std::ranges::none_of(kChordProbes, isOff)) {
      polygon.push_back(start);
      parameters.push_back(from);
      return;
    }
    const double middle = (from + to) / 2;
    const Vec2 between = at(middle);
    self(self, from, middle, start, between, halvings + 1);
    self(self, middle, to, between, end, halvings + 1);
  };
  for (size_t i = 1; i < breaks.size(); ++i) {
    isBreak.push_back(true);
    addStretch(addStretch, breaks[i - 1], breaks[i], at(breaks[i - 1]), at(breaks[i]), 0);
    isBreak.resize(polygon.size());
  }
  parameters.push_back(1);
  polygons_.push_back(std::move(polygon));
  parameters_.push_back(std::move(parameters));
  isBreak_.push_back(std::move(isBreak));
}

FlatCurves::Segment FlatCurves::segmentOf(uint32_t index) const {
  const Polygon& polygon = polygons_[edges_[index][0]];
  return {polygon[edges_[index][1]], polygon[(edges_[index][1] + 1) % polygon.size()]};
}

double FlatCurves::parameter(uint32_t curve, uint32_t edge, double along) const {
  const double from = parameters_[curve][edge], to = parameters_[curve][edge + 1];
  return along < 1 ? mix(from, to, along) : to;
}

std::optional<FlatCurves::Place> FlatCurves::findBeside(
    Vec2 from, Vec2 to, double gap, const std::function<bool(uint32_t)>& accepts) const {
  const Vec2 middle = mix(from, to, 0.5);
  std::optional<Place> found;
  tree_.findTouching(surroundingsOf(middle, middle, gap), [&](uint32_t index) {
    const auto [curve, edge] = edges_[index];
    const auto [start, end] = segmentOf(index);
    const EdgePoint nearest = nearestOnSegment(start, end, middle);
    if (!(nearest.distance < gap && accepts(curve) &&
          std::abs(cross(normalized(to - from), normalized(end - start))) < kParallel))
      return;
    gap = nearest.distance;
    found = {curve, parameter(curve, edge, nearest.along)};
  });
  return found;
}

std::optional<FlatCurves::Contact> FlatCurves::findPair(
    double gap,
    const std::function<std::optional<Vec2>(const Segment&, const Segment&)>& meet) const {
  std::optional<Contact> contact;
  for (uint32_t index = 0; index < edges_.size() && !contact && polygons_.size() > 1; ++index) {
    const Segment own = segmentOf(index);
    tree_.findTouching(surroundingsOf(own[0], own[1], gap), [&](uint32_t other) {
      if (contact || edges_[other][0] <= edges_[index][0]) return;
      if (const std::optional<Vec2> position = meet(own, segmentOf(other)))
        contact = {edges_[index][0], edges_[other][0], *position};
    });
  }
  return contact;
}

std::optional<FlatCurves::Contact> FlatCurves::findTouch(double gap) const {
  return findPair(gap, [gap](const Segment& a, const Segment& b) -> std::optional<Vec2> {
    for (const auto& [own, other] : {std::pair(a, b), std::pair(b, a)}) {
      for (const Vec2 end : own) {
        if (nearestOnSegment(other[0], other[1], end).distance <= gap) return end;
      }
    }
    const auto sideOf = [](const Segment& s, Vec2 p) { return cross(s[1] - s[0], p - s[0]); };
    const double from = sideOf(b, a[0]), to = sideOf(b, a[1]);
    if (from * to >= 0 || sideOf(a, b[0]) * sideOf(a, b[1]) >= 0) return std::nullopt;
    return mix(a[0], a[1], from / (from - to));
  });
}

std::optional<FlatCurves::Contact> FlatCurves::findSharedEdge() const {
  const double size = bounds_.diagonal(), gap = kSharedGap * size;
  return findPair(gap, [&](const Segment& a, const Segment& b) -> std::optional<Vec2> {
    // These are the ends of the part of `a` that lies beside `b`.
    const Vec2 from = mix(a[0], a[1], nearestOnSegment(a[0], a[1], b[0]).along),
               to = mix(a[0], a[1], nearestOnSegment(a[0], a[1], b[1]).along);
    const auto isOn = [&](Vec2 p) { return nearestOnSegment(b[0], b[1], p).distance <= gap; };
    return length(to - from) > kSharedLength * size && isOn(from) && isOn(to)
               ? std::optional(mix(from, to, 0.5))
               : std::nullopt;
  });
}

std::vector<int> FlatCurves::nestedOrientations() const {
  std::vector<int> orientations;
  for (uint32_t curve = 0; curve < polygons_.size(); ++curve) {
    const Vec2 point =
        mix(polygons_[curve][0], polygons_[curve][1 % polygons_[curve].size()], kChordProbes[0]);
    int orientation = signedArea(polygons_[curve]) > 0 ? 1 : -1;
    tree_.findTouching(surroundingsOf(point, {bounds_.high.x, point.y}, 0), [&](uint32_t index) {
      const auto [from, to] = segmentOf(index);
      if (edges_[index][0] != curve && windingStep(from, to, point) != 0)
        orientation = -orientation;
    });
    orientations.push_back(orientation);
  }
  return orientations;
}

}  // namespace cevian
