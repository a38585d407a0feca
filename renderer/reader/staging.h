#pragma once

// What a scene gets where its file is silent: a side to be seen from, a floor and lights.

#include <memory>
#include <span>
#include <vector>

#include "renderer/engine/lights/light.h"
#include "renderer/engine/scene/camera.h"
#include "renderer/engine/scene/object.h"

namespace cevian {

/// Facing the caps of a cut, or a flat scene; otherwise from the front, right and above.
Vec3 bestSide(std::span<const Object> objects);

/// A level plane under `subject`, out to the horizon. Its uv are x and -z.
Mesh makeGround(const Box3& subject);

/// These light a scene that has no lights. They cast hard shadows, which are free of noise at any
/// sample count.
std::vector<std::unique_ptr<Light>> defaultLights(const Camera& camera);
/// A wide key light over the camera's shoulder, within a neutral dome that is also the backdrop.
std::vector<std::unique_ptr<Light>> studioLights(const Camera& camera);

}  // namespace cevian
