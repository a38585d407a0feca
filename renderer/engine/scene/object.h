#pragma once

#include "renderer/core/transform.h"
#include "renderer/engine/scene/material.h"
#include "renderer/engine/scene/shape.h"

namespace cevian {

struct Object {
  std::shared_ptr<const Shape> shape;
  Transform transform;
  Material skin, cap;
};

}  // namespace cevian
