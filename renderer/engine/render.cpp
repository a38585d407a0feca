#include "renderer/engine/render.h"

#include "renderer/engine/integrate/aovs.h"
#include "renderer/engine/integrate/wave.h"

namespace cevian {
namespace {

constexpr int kSamplesPerWave = 4;

void renderTile(const Scene& scene, const Tile& tile, Image& image) {
  const ImageSettings& settings = scene.image;
  // For a variance, each pixel keeps a sum for each run of its samples.
  const VarianceEstimator estimator(settings.samples);
  const size_t runs = settings.hasVariance ? estimator.runCount() : 1;
  std::vector<PixelSum> sums(runs * tile.width * tile.height);
  const auto forEachPixel = [&](const auto& work) {
    for (int y = 0; y < tile.height; ++y) {
      for (int x = 0; x < tile.width; ++x)
        work(tile.left + x, tile.top + y,
             std::span(sums).subspan(runs * (y * tile.width + x), runs));
    }
  };
  Wave wave(scene);
  struct Sample {
    Sampler sampler;
    Vec2 corner;
    PixelSum* sum;
  };
  std::vector<Sample> samples;
  Draws draws;
  for (int first = 0; first < settings.samples; first += kSamplesPerWave) {
    samples.clear();
    forEachPixel([&](int x, int y, std::span<PixelSum> own) {
      for (int sample = first; sample < std::min(first + kSamplesPerWave, settings.samples);
           ++sample) {
        samples.push_back({Sampler(uint64_t(y) * settings.width + x, settings.seed, sample),
                           {double(x), double(y)},
                           &own[runs > 1 ? estimator.runOf(sample) : 0]});
      }
    });
    const std::span<const Vec2> offsets =
        draws.from(settings.samples > 1 ? samples.size() : 0,
                   [&](size_t i) -> Sampler& { return samples[i].sampler; });
    for (size_t i = 0; i < samples.size(); ++i) {
      const auto& [sampler, corner, sum] = samples[i];
      const Vec2 place = corner + (offsets.empty() ? Vec2{0.5, 0.5} : offsets[i]);
      wave.add(scene.camera.rayThrough({place.x / settings.width, place.y / settings.height}),
               sampler, *sum);
    }
    wave.run();
  }
  std::vector<Color> runSums(runs);
  forEachPixel([&](int x, int y, std::span<const PixelSum> own) {
    PixelSum sum;
    for (size_t run = 0; run < runs; ++run) {
      sum.radiance += runSums[run] = own[run].radiance;
      sum.cover += own[run].cover;
    }
    if (settings.hasVariance)
      image.setColor(x, y, estimator.varianceOfMean(runSums), image.channels() - 3);
    image.setColor(x, y, sum.radiance / settings.samples);
    image.pixel(x, y)[3] = float(sum.cover / settings.samples);
  });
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
  // Whole waves, since only these are the same batches in the next pass.
  const auto samplesAt = [&](int coarseness) {
    return coarseness == 1 ? samples
                           : std::min(samples, std::max(1, samples / coarseness / kSamplesPerWave) *
                                                   kSamplesPerWave);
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
