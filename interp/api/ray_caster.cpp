#include "interp/methods/method.h"

#include "interp/api/boundary.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/geometry/triangle_search.h"

namespace cevian::api {
namespace {

static_assert(sizeof(Vec3) == 3 * sizeof(double) && sizeof(IndexTriangle) == 3 * sizeof(uint32_t));

class HostCaster final : public RayCaster {
 public:
  HostCaster(const cevian_ray_caster& host, const ClosedMesh& mesh)
      : host_(host),
        scene_(host.create(host.user, &mesh.positions()[0].x, mesh.positions().size(),
                           mesh.triangles()[0].data(), mesh.triangles().size()),
               host.destroy) {
    if (!scene_) throw CallbackError("the ray caster could not create a scene");
  }

  void cast(Vec3 origin, std::span<const Vec3> directions,
            std::span<uint32_t> triangles) const override {
    checkCancelled();
    if (host_.cast(scene_.get(), &origin.x, &directions[0].x, directions.size(),
                   triangles.data()) != 0)
      throw CallbackError("the ray caster failed");
  }

 private:
  cevian_ray_caster host_;
  std::unique_ptr<void, void (*)(void*)> scene_;
};

void* createSearch(void* /*user*/, const double* positions, size_t vertexCount,
                   const uint32_t* triangles, size_t triangleCount) {
  TriangleSearch* search = nullptr;
  const auto* first = reinterpret_cast<const IndexTriangle*>(triangles);
  create(&search, [&] {
    return TriangleSearch({reinterpret_cast<const Vec3*>(positions), vertexCount},
                          {first, first + triangleCount});
  });
  return search;
}

int castInSearch(void* scene, const double* origin, const double* directions, size_t count,
                 uint32_t* triangles) {
  return guarded([&] {
    for (size_t ray = 0; ray < count; ++ray, directions += 3) {
      const auto [triangle, distance] = static_cast<const TriangleSearch*>(scene)->firstOnRay(
          {origin[0], origin[1], origin[2]}, {directions[0], directions[1], directions[2]});
      triangles[ray] = distance < HUGE_VAL ? triangle : RayCaster::kMiss;
    }
  });
}

}  // namespace

std::unique_ptr<RayCaster> makeHostCaster(const cevian_ray_caster& caster, const ClosedMesh& mesh) {
  return std::make_unique<HostCaster>(caster, mesh);
}

}  // namespace cevian::api

const cevian_ray_caster* cevian_simple_ray_caster() {
  static const cevian_ray_caster caster = {
      cevian::api::createSearch, cevian::api::castInSearch,
      [](void* scene) { delete static_cast<cevian::TriangleSearch*>(scene); }, nullptr};
  return &caster;
}
