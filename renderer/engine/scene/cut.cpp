#include "renderer/engine/scene/cut.h"

#include <algorithm>

namespace cevian {

Cut::Cut(const ClosedMesh& solid, std::vector<Wedge> wedges)
    : wedges_(std::move(wedges)), snap_(0x1p-23 * solid.bounds().diagonal()) {
  for (size_t wedge = 0; wedge < wedges_.size(); ++wedge) {
    for (const Plane& plane : wedges_[wedge]) {
      CrossSection section(solid, plane, snap_);
      if (section.bounds().empty) continue;
      const Box2 box = section.bounds().grown(Vec2{1, 1} * (1e-3 * section.bounds().diagonal()));
      const auto at = [&](double x, double y) {
        return plane.point + section.frame().fromLocal({x, y, 0});
      };
      const std::array rectangle = {at(box.low.x, box.low.y), at(box.high.x, box.low.y),
                                    at(box.high.x, box.high.y), at(box.low.x, box.high.y)};
      caps_.push_back({plane, wedge, std::move(section), rectangle});
    }
  }
}

bool Cut::isAhead(const Corners& triangle, const Plane& plane) const {
  return std::ranges::all_of(triangle, [&](Vec3 p) { return plane.heightOf(p) >= -snap_; });
}

Cut::Fate Cut::fateOf(const Corners& triangle) const {
  const auto isWhollyAhead = [&](const Plane& plane) { return isAhead(triangle, plane); };
  const auto isPartlyAhead = [&](const Plane& plane) {
    return isAhead(triangle, plane) ||
           std::ranges::any_of(triangle, [&](Vec3 p) { return plane.heightOf(p) > snap_; });
  };
  Fate fate = Fate::kKept;
  for (const Wedge& wedge : wedges_) {
    if (std::ranges::all_of(wedge, isWhollyAhead)) return Fate::kRemoved;
    if (std::ranges::all_of(wedge, isPartlyAhead)) fate = Fate::kSplit;
  }
  return fate;
}

bool Cut::keeps(const Corners& triangle, Vec3 point) const {
  const auto isPast = [&](const Plane& plane) {
    return plane.heightOf(point) > snap_ || isAhead(triangle, plane);
  };
  return std::ranges::none_of(wedges_,
                              [&](const Wedge& w) { return std::ranges::all_of(w, isPast); });
}

bool Cut::holds(const Cap& cap, Vec3 point) const {
  const auto isReached = [&](const Plane& plane) { return plane.heightOf(point) >= -2 * snap_; };
  // Two wedges that meet face to face leave no wall between them.
  const auto isPast = [&](const Plane& plane) {
    return dot(plane.normal, cap.plane.normal) < -1 + 1e-12 ? isReached(plane)
                                                            : plane.heightOf(point) > 2 * snap_;
  };
  if (!std::ranges::all_of(wedges_[cap.wedge], isReached)) return false;
  for (size_t other = 0; other < wedges_.size(); ++other) {
    if (other != cap.wedge && std::ranges::all_of(wedges_[other], isPast)) return false;
  }
  return cap.section.contains(point);
}

}  // namespace cevian
