#pragma once

#include "renderer/engine/integrate/sampler.h"
#include "renderer/engine/scene/scene.h"

namespace cevian {

/// The colour, or black even if it is not finite.
inline Color keptIf(bool isKept, Color color) {
  return {isKept ? color.x : 0, isKept ? color.y : 0, isKept ? color.z : 0};
}

/// A batch of places where paths meet surfaces that scatter their light.
struct PathVertices : Surfaces {
  /// For a face with Gouraud shading.
  struct Triangle {
    std::array<Geometry::Corner, 3> corners;
    TrianglePoint point;
  };

  /// The next pair of random numbers of each path.
  void draw(Lanewise<Vec2>& randoms) {
    forEachLane(count, [&](int i) { randoms.set(i, samplers[i].next()); });
  }

  const Bsdf* bsdf = nullptr;
  Lanewise<Vec3> positions;
  Lanewise<Vec3> origins;  ///< Of the rays that leave on the viewer's side.
  Lanewise<Color> throughputs;
  std::array<Sampler, kMostLanes> samplers;
  std::vector<Triangle> triangles;  ///< For all of them, or for none.
};

/// Gathers the light that comes straight from the lights. Both the lights and the surfaces pick
/// directions, and multiple importance sampling shares the light out between them.
class DirectLight {
 public:
  explicit DirectLight(const Scene& scene) : scene_(scene) {}

  /// Sets what each vertex reflects, from a sample of each light.
  void gather(PathVertices& vertices, Lanewise<Color>& light);

  // These add what comes down scattered rays, which the surfaces picked with these densities.
  /// From the lights among the objects. If the rays have been traced, they reach to their hits.
  void addNearby(const PathVertices& from, const Lanewise<Ray>& rays, const Lanewise<double>& pdfs,
                 Lanewise<Color>& light, bool areTraced);
  /// From the lights past all objects, for the rays whose reach has stayed endless.
  void addDistant(int count, const Lanewise<Ray>& rays, const Lanewise<double>& pdfs,
                  Lanewise<Color>& light);

  /// Sets what camera rays with an endless reach see.
  void findBackdrop(int count, const Lanewise<Ray>& rays, Lanewise<Color>& light);

 private:
  /// Sets lit_ to what the surfaces reflect of a light's samples, if nothing is in the way.
  void reflect(const Light& source, const Bsdf& bsdf, const Surfaces& surfaces,
               const Lanewise<Vec3>& positions);
  /// Gouraud shading lights the corners of a triangle, and blends the results.
  void reflectAtCorners(const Light& source, const PathVertices& vertices);
  /// Adds lit_ where its ray in shadowRays_ gets through.
  void addUnblocked(const PathVertices& from, Lanewise<Color>& light, bool areTraced = false);

  const Scene& scene_;
  Lanewise<Vec2> randoms_;
  Lanewise<Vec3> directions_;
  Lanewise<Arrival> arrivals_;
  Lanewise<Reflection> reflections_;
  Lanewise<Color> lit_;
  Lanewise<Ray> shadowRays_;
};

}  // namespace cevian
