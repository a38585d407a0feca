#include "interp/fields/patterns/spine.h"

#include <numbers>

#include "interp/geometry/triangle_search.h"

namespace cevian::patterns {
namespace {

using std::numbers::pi;

/// It is odd, so that one lies in the middle.
constexpr int kStations = 49;
/// A part counts as bent if an arc leaves less than this share of its variance across the axis.
constexpr double kMostLeftByBend = 0.7;

/// So many places on the surface, spread evenly by area.
std::vector<Vec3> placesOn(const TriangleSearch& surface, size_t count) {
  double total = 0, passed = 0;
  for (size_t t = 0; t < surface.size(); ++t) total += length(scaledNormal(surface.corners(t)));
  std::vector<Vec3> places;
  for (size_t t = 0; t < surface.size(); ++t) {
    const auto [a, b, c] = surface.corners(t);
    passed += length(cross(b - a, c - a));
    while (double(places.size()) + 0.5 < passed / total * double(count)) {
      const double u = std::fmod(double(places.size()) * std::numbers::phi, 1),
                   v = std::sqrt(std::fmod(double(places.size()) * std::numbers::sqrt2, 1));
      places.push_back(mix(a, mix(b, c, u), v));
    }
  }
  return places;
}

}  // namespace

Spread::Spread(const TriangleSearch& surface) {
  const Vec3 origin = surface.corners(0)[0];
  double total = 0;
  for (size_t t = 0; t < surface.size(); ++t) {
    const auto [a, b, c] = surface.corners(t);
    const double area = length(cross(b - a, c - a));
    // The middles of a triangle's sides integrate a quadratic exactly.
    for (const Vec3 middle : {(a + b) / 2, (b + c) / 2, (c + a) / 2}) {
      const Vec3 offset = middle - origin;
      total += area;
      center += offset * area;
      for (int i = 0; i < 3; ++i) rows_[i] += offset * (offset[i] * area);
    }
  }
  center = center / total;
  for (int i = 0; i < 3; ++i) rows_[i] = rows_[i] / total - center * center[i];
  center += origin;
}

Vec3 Spread::longest(const std::array<Vec3, 3>& favourites, Vec3 without) const {
  const auto across = [&](Vec3 v) { return v - without * dot(v, without); };
  Vec3 best = normalized(across({0.61, 0.53, 0.59}), Frame::around(without).tangent);
  for (int step = 0; step < 200; ++step) best = normalized(across(times(best)), best);
  for (const Vec3 favourite : favourites) {
    const Vec3 way = normalized(across(favourite)), image = across(times(way));
    if (along(way) > 0.96 * along(best) && length(cross(image, way)) < 0.01 * along(best))
      return way;
  }
  return dot(best, {1, 1, 1}) < 0 ? -best : best;
}

double Star::rayOf(Vec2 way) {
  return std::clamp((std::atan2(float(way.y), float(way.x)) / (2 * pi) + 0.5) * kRays, 0.0,
                    double(kRays));
}

Vec2 Star::wayOf(int ray) {
  return {-std::cos(2 * pi * ray / kRays), -std::sin(2 * pi * ray / kRays)};
}

void Star::add(Vec2 from, Vec2 to) {
  if (cross(from, to) < 0) std::swap(from, to);
  const double first = rayOf(from), last = rayOf(to);
  // The slack takes in a ray through either end.
  constexpr double kSlack = 1e-3;
  const double end = (last < first - kRays / 4.0 ? last + kRays : last) + kSlack;
  for (int ray = int(std::ceil(first - kSlack)); ray <= end; ++ray) {
    const double radius = cross(from, to) / cross(wayOf(ray), to - from);
    float& own = radii_[ray % kRays];
    if (radius > own) own = float(std::min(radius, std::max(length(from), length(to))));
  }
}

Spine::Spine(const TriangleSearch& surface, const Spread& spread, const Frame& frame)
    : frame_(frame), center_(spread.center), stations_(kStations) {
  findBend(surface, spread);
  std::vector<TriangleCorners> triangles(surface.size());
  for (size_t t = 0; t < triangles.size(); ++t) {
    triangles[t] = surface.corners(t);
    for (Vec3& corner : triangles[t]) {
      corner = straightened(corner);
      low_ = std::min(low_, corner.z);
      high_ = std::max(high_, corner.z);
    }
  }
  std::array<double, kStations> heights = {};
  for (int s = 0; s < kStations; ++s)
    heights[s] = mix(low_, high_, 0.5 - 0.5 * std::cos(pi * (s + 0.5) / kStations));
  std::array<std::vector<std::array<Vec2, 2>>, kStations> sections;
  for (const TriangleCorners& corners : triangles) {
    const auto [low, high] = std::minmax({corners[0].z, corners[1].z, corners[2].z});
    // A ring is opened where its two ends meet, and a triangle there spans all of it.
    if (bendRadius_ > 0 && high - low > pi * bendRadius_) continue;
    for (size_t s = std::ranges::upper_bound(heights, low) - heights.begin();
         s < kStations && heights[s] <= high; ++s) {
      std::array<Vec2, 2>& ends = sections[s].emplace_back();
      for (int i = 0; i < 3; ++i) {
        const Vec3 a = corners[i], b = corners[(i + 1) % 3];
        if ((a.z < heights[s]) == (b.z < heights[s])) continue;
        const Vec3 crossing = mix(a, b, (heights[s] - a.z) / (b.z - a.z));
        ends[a.z < heights[s] ? 1 : 0] = {crossing.x, crossing.y};
      }
    }
  }
  double widest = 0;
  for (int s = 0; s < kStations; ++s) {
    double area = 0;
    Vec2 moment;
    Box2 box;
    for (const auto& [from, to] : sections[s]) {
      area += cross(from, to);
      moment += (from + to) * (cross(from, to) / 3);
      box.extend(from);
    }
    stations_[s].center = box.contains(moment / area) ? moment / area : box.center();
    if (!(std::abs(area) > widest)) continue;
    widest = std::abs(area);
    squeeze_ = {2 / box.size().x, 2 / box.size().y};
  }
  for (int s = 0; s < kStations; ++s) {
    const auto local = [&](Vec2 place) {
      const Vec2 offset = place - stations_[s].center;
      return Vec2{offset.x * squeeze_.x, offset.y * squeeze_.y};
    };
    for (const auto& [from, to] : sections[s]) stations_[s].outline.add(local(from), local(to));
  }
}

void Spine::findBend(const TriangleSearch& surface, const Spread& spread) {
  constexpr size_t kPlaces = 400;
  constexpr int kOffsets = 40;
  std::vector<Vec3> places = placesOn(surface, kPlaces);
  // The part bends to the side on which its ends lie, or else where it is widest, as a ring does.
  Vec2 lean;
  const double variance = spread.along(frame_.normal), size = std::sqrt(variance);
  for (Vec3& place : places) {
    place = frame_.toLocal(place - center_);
    lean += Vec2{place.x, place.y} * (place.z * place.z / variance - 1);
  }
  const Vec2 widest =
      frame_.project(spread.longest({frame_.tangent, frame_.bitangent, {}}, frame_.normal));
  const Vec2 inwards = dot(widest, lean) < 0 ? widest * -1 : widest;
  for (const Vec2 side : {inwards, normalized(lean, inwards)}) {
    const double straight = spread.along(frame_.fromLocal({side.x, side.y, 0}));
    double least = kMostLeftByBend * straight;
    for (int step = 0; step < kOffsets; ++step) {
      const double offset = 2 * size * std::tan(pi / 2 * step / kOffsets);
      double sum = 0, squares = 0, nearest = HUGE_VAL;
      for (const Vec3 place : places) {
        const double radius = length(Vec2{offset - dot(side, {place.x, place.y}), place.z});
        sum += radius;
        squares += radius * radius;
        nearest = std::min(nearest, radius);
      }
      const double mean = sum / double(places.size()),
                   left = squares / double(places.size()) - mean * mean;
      // The arc's centre has to lie well outside the part.
      if (!(left < least && nearest > 0.3 * mean)) continue;
      least = left;
      bendOffset_ = offset;
      bendRadius_ = mean;
      inwards_ = side;
    }
    if (bendRadius_ > 0) return;
  }
}

Vec3 Spine::straightened(Vec3 point, Vec3* axis) const {
  const Vec3 local = frame_.toLocal(point - center_);
  if (axis != nullptr) *axis = frame_.normal;
  if (bendRadius_ == 0) return local;
  const Vec2 fromCenter = {bendOffset_ - dot(inwards_, {local.x, local.y}), local.z};
  const double radius = length(fromCenter);
  const Vec2 shift = inwards_ * (fromCenter.x - radius);
  if (axis != nullptr) {
    *axis = normalized(
        frame_.fromLocal({inwards_.x * fromCenter.y, inwards_.y * fromCenter.y, fromCenter.x}));
  }
  return {local.x + shift.x, local.y + shift.y,
          bendRadius_ * std::atan2(fromCenter.y, fromCenter.x)};
}

double Spine::stationOf(double along) const {
  return std::clamp(std::acos(float(1 - 2 * along)) / pi * kStations - 0.5, 0.0, kStations - 1.0);
}

Spine::Place Spine::placeOf(Vec3 point) const {
  Place place = {};
  const Vec3 local = straightened(point, &place.axis);
  place.along = std::clamp((local.z - low_) / (high_ - low_), 0.0, 1.0);
  const double station = stationOf(place.along);
  const int first = std::min(int(station), kStations - 2);
  const Station &before = stations_[first], &after = stations_[first + 1];
  const Vec2 offset = Vec2{local.x, local.y} - mix(before.center, after.center, station - first);
  const Vec2 squeezed = {offset.x * squeeze_.x, offset.y * squeeze_.y};
  place.way = normalized(squeezed, {1, 0});
  place.ray = Star::rayOf(place.way);
  const double radius =
      mix(before.outline.radiusAt(place.ray), after.outline.radiusAt(place.ray), station - first);
  place.reach = length(squeezed) < radius ? length(squeezed) / radius : 1;
  place.around = normalized(cross(place.axis, frame_.fromLocal({offset.x, offset.y, 0})));
  return place;
}

}  // namespace cevian::patterns
