#pragma once

#include "renderer/integrate/sampler.h"
#include "renderer/scene/scene.h"

namespace cevian {

/// One sample of each light, as reflected to the viewer. Shadow rays start at `origin`.
Color sampleLights(const Scene& scene, const SurfacePoint& point, const Incidence& at, Vec3 origin,
                   Sampler& sampler);

/// The light that a scattered ray meets within its reach, less the share that sampleLights() has
/// counted. `density` is the Scatter's, and `transmittance` that of the media over the whole reach.
Color lightAlong(const Scene& scene, const Ray& ray, double density, Color transmittance);

/// What a camera ray sees past all objects.
Color backdrop(const Scene& scene, const Ray& ray);

}  // namespace cevian
