// Our side of the cage benchmark: times one thread, and leaves its meshes for the peer.

#include <fmt/format.h>
#include <tbb/global_control.h>

#include "interp/applications/cage.h"
#include "interp/fields/make_field.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "renderer/io/mesh/mesh_file.h"
#include "tools/benchmarks/timing.h"

namespace cevian {
namespace {

/// A barrel of 108 triangles around the box.
Mesh barrelAround(const Box3& box) {
  constexpr uint32_t kRings = 7, kSides = 8;
  Mesh cage;
  const auto add = [&](IndexTriangle triangle) {
    cage.cornerVertices.insert(cage.cornerVertices.end(), triangle.begin(), triangle.end());
    cage.addFace(3, {});
  };
  for (uint32_t ring = 0; ring < kRings; ++ring) {
    const double height = ring / (kRings - 1.0) - 0.5, radius = 0.9 - 0.4 * height * height;
    for (uint32_t side = 0; side < kSides; ++side) {
      const double angle = 2 * M_PI * side / kSides;
      cage.positions.push_back(box.center() + box.size() * Vec3{radius * std::cos(angle),
                                                                radius * std::sin(angle),
                                                                1.2 * height});
      const uint32_t own = ring * kSides + side, next = ring * kSides + (side + 1) % kSides;
      if (ring + 1 < kRings) {
        add({own, next, next + kSides});
        add({own, next + kSides, own + kSides});
      }
      if (side == 0 || side + 1 == kSides) continue;
      if (ring == 0) add({0, next, own});
      if (ring + 1 == kRings) add({ring * kSides, own, next});
    }
  }
  return cage;
}

void run(const std::string& path, const std::filesystem::path& folder) {
  const tbb::global_control oneThread(tbb::global_control::max_allowed_parallelism, 1);
  Mesh mesh = readMesh({path}, [](const std::string&) {});
  const Box3 box = Box3::around(mesh.positions);
  const Mesh cage = barrelAround(box);
  Mesh pose = cage;
  for (Vec3& p : pose.positions)
    p.x += 0.2 * box.diagonal() * std::sin(5 * (p.y + p.z) / box.diagonal());
  Table weights;
  const auto timeOf = [&](const std::string& method) {
    return secondsFor([&] {
      const ClosedMesh solid(
          cage.positions,
          std::make_shared<PolygonFaces>(cage.positions, cage.faceSizes, cage.cornerVertices));
      weights = bindToCage(*makeCoordinates(solid, {.method = method}), mesh.positions);
    });
  };
  const double maxEntropy = timeOf("max_entropy"), meanValue = timeOf("mean_value");
  fmt::print(R"({{"mean_value": {}, "max_entropy": {}}})", meanValue, maxEntropy);
  writeObj(cage, folder / "cage.obj");
  writeObj(pose, folder / "pose.obj");
  writeObj(mesh, folder / "mesh.obj");
  mesh.positions = applyPose(weights, mesh.positions, cage.positions, pose.positions);
  writeObj(mesh, folder / "moved.obj");
}

}  // namespace
}  // namespace cevian

int main(int count, char** words) {
  return cevian::exitStatusOf([&] {
    if (count != 3) throw std::invalid_argument("usage: time_binding MESH FOLDER");
    cevian::run(words[1], words[2]);
    return true;
  });
}
