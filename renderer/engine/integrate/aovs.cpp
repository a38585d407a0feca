#include "renderer/engine/integrate/aovs.h"

namespace cevian {
namespace {

// In the order of Aov.
const std::vector<std::string> kAovChannels[] = {{"N.X", "N.Y", "N.Z"},
                                                 {"P.X", "P.Y", "P.Z"},
                                                 {"albedo.R", "albedo.G", "albedo.B"},
                                                 {"uv.U", "uv.V"},
                                                 {"Z"}};

}  // namespace

std::vector<std::string> aovChannelNames(const std::vector<Aov>& aovs) {
  std::vector<std::string> names;
  for (const Aov aov : aovs)
    names.insert(names.end(), kAovChannels[int(aov)].begin(), kAovChannels[int(aov)].end());
  return names;
}

void renderAovs(const Scene& scene, const Tile& tile, Image& image, size_t firstChannel) {
  std::vector<SurfacePoint> points;
  std::vector<float*> outputs;
  Geometry::Facet facet;
  for (int y = tile.top; y < tile.top + tile.height; ++y) {
    for (int x = tile.left; x < tile.left + tile.width; ++x) {
      const Ray ray =
          scene.camera.rayThrough({(x + 0.5) / image.width(), (y + 0.5) / image.height()});
      const std::optional<Hit> hit = scene.geometry->firstHit(ray);
      if (!hit) continue;
      scene.geometry->describe(ray, *hit, facet, points.emplace_back());
      outputs.push_back(&image.pixel(x, y)[firstChannel]);
    }
  }
  const auto hasRelief = [](const SurfacePoint& point) { return point.material->relief > 0; };
  if (std::ranges::count(scene.image.aovs, Aov::kAlbedo) > 0 ||
      std::ranges::any_of(points, hasRelief))
    scene.paintBatches(points, 1);
  bumpBatches(points);
  for (size_t i = 0; i < points.size(); ++i) {
    const SurfacePoint& p = points[i];
    // In the order of Aov.
    const Vec3 values[] = {p.normal, p.hit.position, p.color, Vec3{p.uv.x, p.uv.y},
                           Vec3{scene.camera.depthOf(p.hit.position)}};
    for (const Aov aov : scene.image.aovs) {
      for (int c = 0; c < std::ssize(kAovChannels[int(aov)]); ++c)
        *outputs[i]++ = static_cast<float>(values[int(aov)][c]);
    }
  }
}

}  // namespace cevian
