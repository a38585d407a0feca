#pragma once

#include "renderer/trace/ray.h"

namespace cevian {

struct Camera {
  Vec3 position;
  Frame frame;  ///< Right, up and backwards.
  /// Half the film's width and height: at a distance of 1, or in the scene if orthographic.
  Vec2 halfFilm;
  bool isOrthographic = false;

  /// `film` runs from (0, 0) at the top left to (1, 1).
  Ray rayThrough(Vec2 film) const {
    const Vec2 place = {(2 * film.x - 1) * halfFilm.x, (1 - 2 * film.y) * halfFilm.y};
    if (isOrthographic) return {position + frame.fromLocal({place.x, place.y, 0}), -frame.normal};
    return {position, normalized(frame.fromLocal({place.x, place.y, -1}))};
  }
  double depthOf(Vec3 point) const { return dot(position - point, frame.normal); }
};

}  // namespace cevian
