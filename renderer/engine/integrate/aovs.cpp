#include "renderer/engine/integrate/aovs.h"

#include <map>

namespace cevian {
namespace {

struct Layer {
  std::vector<std::string> channels;
  Vec3 (*valueAt)(const SurfacePoint&, const Camera&);
};

const Layer& layerOf(Aov aov) {
  static const std::map<Aov, Layer> layers = {
      {Aov::kNormal,
       {{"N.X", "N.Y", "N.Z"}, [](const SurfacePoint& p, const Camera&) { return p.normal; }}},
      {Aov::kPosition,
       {{"P.X", "P.Y", "P.Z"},
        [](const SurfacePoint& p, const Camera&) { return p.hit.position; }}},
      {Aov::kAlbedo,
       {{"albedo.R", "albedo.G", "albedo.B"},
        [](const SurfacePoint& p, const Camera&) { return p.color; }}},
      {Aov::kUv,
       {{"uv.U", "uv.V"},
        [](const SurfacePoint& p, const Camera&) {
          return Vec3{p.uv.x, p.uv.y};
        }}},
      {Aov::kDepth, {{"Z"}, [](const SurfacePoint& p, const Camera& c) {
                       return Vec3{c.depthOf(p.hit.position)};
                     }}}};
  return layers.at(aov);
}

}  // namespace

std::vector<std::string> aovChannelNames(const std::vector<Aov>& aovs) {
  std::vector<std::string> names;
  for (const Aov aov : aovs)
    names.insert(names.end(), layerOf(aov).channels.begin(), layerOf(aov).channels.end());
  return names;
}

void renderAovs(const Scene& scene, const Tile& tile, Image& image, size_t firstChannel) {
  std::vector<SurfacePoint> points;
  std::vector<float*> outputs;
  for (int y = tile.top; y < tile.top + tile.height; ++y) {
    for (int x = tile.left; x < tile.left + tile.width; ++x) {
      const Ray ray =
          scene.camera.rayThrough({(x + 0.5) / image.width(), (y + 0.5) / image.height()});
      const std::optional<Hit> hit = scene.geometry->firstHit(ray);
      if (!hit) continue;
      scene.geometry->describe(ray, *hit, points.emplace_back());
      outputs.push_back(&image.pixel(x, y)[firstChannel]);
    }
  }
  if (std::ranges::count(scene.image.aovs, Aov::kAlbedo) > 0) paintBatches(points);
  bumpBatches(points);
  for (const Aov aov : scene.image.aovs) {
    const Layer& layer = layerOf(aov);
    for (size_t i = 0; i < points.size(); ++i) {
      const Vec3 value = layer.valueAt(points[i], scene.camera);
      for (int c = 0; c < std::ssize(layer.channels); ++c)
        *outputs[i]++ = static_cast<float>(value[c]);
    }
  }
}

}  // namespace cevian
