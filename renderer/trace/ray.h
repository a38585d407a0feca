#pragma once

#include "interp/math/vec.h"

namespace cevian {

struct Ray {
  Vec3 origin;
  Vec3 direction;  ///< Of unit length.
  double reach = HUGE_VAL;

  Vec3 at(double distance) const { return origin + direction * distance; }
};

}  // namespace cevian
