#include "renderer/reader/readers.h"

namespace cevian {

Vec3 bestSide(std::span<const Object> objects) {
  const Vec3 usual = normalized(Vec3{0.45, 0.35, 1});
  Vec3 capNormals, areaNormals;
  double area = 0;
  for (const Object& object : objects) {
    const Transform& transform = object.transform;
    if (object.shape->cut) {
      for (const Cut::Cap& cap : object.shape->cut->caps())
        capNormals += normalized(transform.ofNormal(cap.plane.normal));
    }
    for (size_t t = 0; t < object.shape->model->faces().triangles().size(); ++t) {
      const auto [a, b, c] = object.shape->cornersOf(t);
      const Vec3 normal = cross(transform.ofVector(b - a), transform.ofVector(c - a));
      areaNormals += normal;
      area += length(normal);
    }
  }
  if (length(capNormals) > 0.1) {
    const Vec3 front = normalized(capNormals),
               right = normalized(cross({0, 1, 0}, front), {1, 0, 0});
    return normalized(front + right * 0.3 + cross(front, right) * 0.22);
  }
  return length(areaNormals) > 0.98 * area ? normalized(areaNormals) : usual;
}

Mesh makeGround(const Box3& subject) {
  Mesh mesh = makeShape("plane");
  for (size_t i = 0; i < mesh.positions.size(); ++i) {
    Vec3& position = mesh.positions[i];
    // The ground lies a little lower, so that it does not coincide with a flat base.
    position =
        position * (1000 * subject.diagonal()) +
        Vec3{subject.center().x, subject.low.y - 1e-5 * subject.diagonal(), subject.center().z};
    mesh.uvs[i] = {position.x, -position.z};
  }
  return mesh;
}

std::vector<std::unique_ptr<Light>> defaultLights(const Camera& camera) {
  const auto from = [&](Vec3 side) { return normalized(camera.frame.fromLocal(side)); };
  std::vector<std::unique_ptr<Light>> lights;
  lights.push_back(makeDirectionalLight(from({-0.55, 0.7, 0.75}), {2.45, 2.35, 2.2}, 0));
  lights.push_back(makeDirectionalLight(from({0.8, 0.1, 0.55}), {0.5, 0.55, 0.65}, 0));
  lights.push_back(makeAmbientLight(grey(0.14)));
  return lights;
}

std::vector<std::unique_ptr<Light>> studioLights(const Camera& camera) {
  // The key stays above the floor however the camera tilts. Together, the lights show a surface
  // that faces the key at about its own colour.
  const Vec3 up = {0, 1, 0}, right = camera.frame.tangent;
  const Vec3 back = normalized(cross(right, up), camera.frame.normal);
  constexpr double kKeyWidthInDegrees = 30;
  std::vector<std::unique_ptr<Light>> lights;
  lights.push_back(makeDirectionalLight(normalized(back * 0.6 + up * 0.55 - right * 0.72),
                                        grey(2.2), kKeyWidthInDegrees));
  lights.push_back(makeGradientLight(grey(0.3), grey(0.3)));
  lights.push_back(makeAmbientLight(grey(0.12)));
  return lights;
}

}  // namespace cevian
