#include "renderer/engine/render.h"

#include <bit>

#include "renderer/engine/integrate/aovs.h"
#include "renderer/engine/integrate/film.h"

namespace cevian {
namespace {

void renderTile(const Scene& scene, const Tile& tile, Image& image) {
  Film film(scene.image, tile);
  Wave wave(scene);
  while (film.beginRound()) {
    int paths = 0;
    for (const int pixel : film.openPixels()) {
      const int x = tile.left + pixel % tile.width, y = tile.top + pixel / tile.width;
      const Sampler own(y * scene.image.width + x, scene.image.seed);
      for (int sample = film.firstSample(); sample < film.endSample(); ++sample) {
        wave.add({double(x), double(y)}, own.forSample(sample), film.sumFor(pixel, sample));
        if (++paths % Wave::kPaths == 0) wave.run();
      }
    }
    wave.run();
    film.endRound(image);
  }
}

}  // namespace

std::vector<std::string> channelNamesOf(const Scene& scene) {
  std::vector<std::string> names = aovChannelNames(scene.image.aovs);
  names.insert(names.begin(), {"R", "G", "B", "A"});
  if (scene.image.hasVariance)
    names.insert(names.end(), {"variance.R", "variance.G", "variance.B"});
  return names;
}

Image render(const Scene& scene, const Progress& progress, Share share) {
  Image image(scene.image.width, scene.image.height, channelNamesOf(scene));
  forEachTile(image, kRenderTileSide, progress, share, [&](const Tile& tile) {
    renderTile(scene, tile, image);
    if (!scene.image.aovs.empty()) renderAovs(scene, tile, image, 4);
  });
  return image;
}

void renderProgressively(Scene& scene, const std::function<void(const Image&)>& show,
                         const Progress& progress) {
  const int samples = scene.image.samples;
  // Whole rounds, since only these are the same batches in the next pass.
  const auto samplesAt = [&](int coarseness) {
    const int rounds =
        std::max(Film::kFirstSamples, int(std::bit_floor(1U * samples / coarseness)));
    return coarseness == 1 ? samples : std::min(samples, rounds);
  };
  std::vector<int> passes;
  double total = 0;
  for (const int coarseness : {64, 16, 4, 1}) {
    const bool repeats = coarseness > 1 && samplesAt(coarseness) == samplesAt(coarseness / 4);
    if (repeats && scene.curvesFields.empty()) continue;
    passes.push_back(coarseness);
    total += samplesAt(coarseness);
  }
  for (const int coarseness : passes) {
    scene.image.samples = samplesAt(coarseness);
    for (const auto& field : scene.curvesFields) field->beginPass(coarseness);
    show(render(scene, [&](double fraction) { progress(fraction * scene.image.samples / total); }));
  }
}

std::vector<std::string> viewChannelsOf(const Scene& scene) {
  std::vector<std::string> names = channelNamesOf(scene);
  names.resize(scene.image.isTransparent ? 4 : 3);
  return names;
}

}  // namespace cevian
