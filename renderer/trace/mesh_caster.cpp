#include "renderer/trace/tracer.h"

namespace cevian {
namespace {

class MeshCaster final : public RayCaster {
 public:
  explicit MeshCaster(const ClosedMesh& mesh)
      : tracer_({{mesh.positions(), mesh.triangles(), nullptr}}, mesh.bounds()) {}

  void cast(Vec3 origin, std::span<const Vec3> directions,
            std::span<uint32_t> triangles) const override {
    static_assert(kMiss == UINT32_MAX);
    tracer_.findFirstTriangles(origin, directions, triangles);
  }

 private:
  Tracer tracer_;
};

}  // namespace

std::unique_ptr<RayCaster> makeMeshCaster(const ClosedMesh& mesh) {
  return std::make_unique<MeshCaster>(mesh);
}

}  // namespace cevian
