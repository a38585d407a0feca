#include "renderer/trace/ray.h"

#include "renderer/reader/readers.h"

namespace cevian {
namespace {

constexpr double kMargin = 1.1;

struct CameraType {
  std::string name;
  std::vector<std::string> keys;
};

Frame readFrame(const YamlNode& node, Vec3 backwards) {
  const YamlNode* up = node.find("up");
  const Vec3 side = cross(up != nullptr ? up->direction() : Vec3{0, 1, 0}, backwards);
  if (up != nullptr && length(side) < 1e-9) up->fail("'up' cannot lie along the line of sight");
  const Vec3 right = length(side) < 1e-9 ? Vec3{1, 0, 0} : normalized(side);
  return {right, cross(backwards, right), backwards};
}

/// Around the subject, in the camera's frame with `origin` as its origin.
Box3 extentOf(const Subject& subject, const Frame& frame, Vec3 origin) {
  Box3 box;
  subject.forEachPoint([&](Vec3 point) { box.extend(frame.toLocal(point - origin)); });
  return box;
}

/// How far behind `target` the camera must stand for all the subject to be in view.
double distanceToFit(const Camera& camera, const Subject& subject, Vec3 target) {
  const Box3 extent = extentOf(subject, camera.frame, target);
  if (camera.isOrthographic) return extent.high.z + 2 * extent.diagonal();
  double distance = extent.high.z + 0.1 * extent.diagonal();
  subject.forEachPoint([&](Vec3 point) {
    const Vec3 local = camera.frame.toLocal(point - target);
    distance =
        std::max(distance, local.z + kMargin * std::max(std::abs(local.x) / camera.halfFilm.x,
                                                        std::abs(local.y) / camera.halfFilm.y));
  });
  return distance;
}

double readHalfHeight(const YamlNode& node, const Camera& camera, const Subject& subject,
                      Vec3 target, double aspect) {
  if (!camera.isOrthographic)
    return std::tan(radians(node.numberOr("fov", 35, {0, 180, true})) / 2);
  const Box3 extent = extentOf(subject, camera.frame, target);
  const Vec3 reach = max(extent.high, -extent.low);
  return node.numberOr("height", 2 * kMargin * std::max(reach.x / aspect, reach.y), kPositive) / 2;
}

}  // namespace

Camera readCamera(const YamlNode& node, const Subject& subject, Vec3 toViewer, double aspect) {
  static const std::vector<CameraType> types = {
      {"perspective", {"type", "position", "look_at", "direction", "up", "fov"}},
      {"orthographic", {"type", "position", "look_at", "direction", "up", "height"}}};
  const CameraType& type = node.typeFrom(types);
  node.allowKeys(type.keys);
  const YamlNode *position = node.find("position"), *lookAt = node.find("look_at");
  const YamlNode* direction = node.find("direction");

  Vec3 target = lookAt != nullptr ? lookAt->vec3() : subject.bounds().center();
  Vec3 backwards = direction != nullptr ? -direction->direction() : toViewer;
  if (position != nullptr) {
    node.findOneOf({"look_at", "direction"});
    if (direction != nullptr) target = position->vec3();
    if (direction == nullptr) backwards = normalized(position->vec3() - target);
    if (backwards == Vec3{})
      position->fail("the camera cannot stand at the point that it looks at");
  }
  Camera camera = {{}, readFrame(node, backwards), {}, type.name == "orthographic"};
  if (position == nullptr && lookAt == nullptr) {
    target += camera.frame.fromLocal(extentOf(subject, camera.frame, target).center());
  }
  camera.halfFilm = Vec2{aspect, 1} * readHalfHeight(node, camera, subject, target, aspect);
  camera.position = position != nullptr
                        ? position->vec3()
                        : target + backwards * distanceToFit(camera, subject, target);
  // Embree drops or asserts on rays whose numbers near the end of single precision.
  const Box3 extent = extentOf(subject, camera.frame, camera.position);
  const double film = camera.isOrthographic ? length(camera.halfFilm) : 0;
  if (!(length(extent.center()) + film < 1e12 * extent.diagonal())) {
    node.fail("the objects are too small to be seen by this camera");
  }
  return camera;
}

}  // namespace cevian
