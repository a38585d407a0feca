#include "renderer/integrate/render.h"

#include "renderer/integrate/aovs.h"
#include "renderer/integrate/wave.h"

namespace cevian {
namespace {

constexpr int kTileSide = 32;
constexpr int kSamplesPerWave = 4;

void renderTile(const Scene& scene, const Tile& tile, Image& image) {
  const ImageSettings& settings = scene.image;
  std::vector<PixelSum> sums(size_t(tile.width) * tile.height);
  const auto forEachPixel = [&](const auto& work) {
    for (int i = 0; i < std::ssize(sums); ++i)
      work(tile.left + i % tile.width, tile.top + i / tile.width, sums[i]);
  };
  Wave wave(scene);
  for (int first = 0; first < settings.samples; first += kSamplesPerWave) {
    forEachPixel([&](int x, int y, PixelSum& sum) {
      for (int sample = first; sample < std::min(first + kSamplesPerWave, settings.samples);
           ++sample) {
        Sampler sampler(uint64_t(y) * settings.width + x, settings.seed, sample);
        const Vec2 within = settings.samples == 1 ? Vec2{0.5, 0.5} : sampler.next();
        const Vec2 film = {(x + within.x) / settings.width, (y + within.y) / settings.height};
        wave.add(scene.camera.rayThrough(film), sampler, sum);
      }
    });
    wave.run();
  }
  forEachPixel([&](int x, int y, const PixelSum& sum) {
    image.setColor(x, y, sum.radiance / settings.samples);
    image.pixel(x, y)[3] = float(sum.hits) / float(settings.samples);
  });
}

}  // namespace

Image render(const Scene& scene, const Progress& progress) {
  std::vector<std::string> names = aovChannelNames(scene.image.aovs);
  names.insert(names.begin(), {"R", "G", "B", "A"});
  Image image(scene.image.width, scene.image.height, names);
  forEachTile(image, kTileSide, progress, [&](const Tile& tile) {
    renderTile(scene, tile, image);
    if (!scene.image.aovs.empty()) renderAovs(scene, tile, image, 4);
  });
  return image;
}

Image forViewing(const Image& rendered, const Scene& scene) {
  return rendered.firstChannels(scene.image.isTransparent ? 4 : 3);
}

}  // namespace cevian
