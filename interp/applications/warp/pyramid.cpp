#include "interp/applications/warp/raster.h"
#include "interp/math/batch.h"

namespace cevian {
namespace {

constexpr int kReduction = 4;

void addPixel(const Raster& raster, int x, int y, float weight, std::span<float> sum,
              std::span<float> scratch) {
  if (weight == 0) return;  // A depth channel may hold infinities.
  raster.read(x, y, scratch.data());
  for (size_t c = 0; c < sum.size(); ++c) sum[c] += weight * scratch[c];
}

void addBilinear(const Raster& raster, Vec2 place, float weight, std::span<float> sum,
                 std::span<float> scratch) {
  const double x = std::clamp(place.x - 0.5, 0.0, raster.width - 1.0),
               y = std::clamp(place.y - 0.5, 0.0, raster.height - 1.0);
  const int left = int(x), top = int(y);
  const auto right = float(x - left), lower = float(y - top);
  addPixel(raster, left, top, weight * (1 - right) * (1 - lower), sum, scratch);
  addPixel(raster, left + 1, top, weight * right * (1 - lower), sum, scratch);
  addPixel(raster, left, top + 1, weight * (1 - right) * lower, sum, scratch);
  addPixel(raster, left + 1, top + 1, weight * right * lower, sum, scratch);
}

/// A Gaussian along one axis of the ellipse, less the blur that bilinear probes bring themselves.
struct Probes {
  static constexpr double kLongest = 64;

  explicit Probes(double stretch) {
    weights[0] = 1;
    if (stretch < 1.01) return;
    const double deviation = std::sqrt(std::pow(std::min(stretch, kLongest), 2) - 1) / 2;
    if (deviation * std::sqrt(3.0) <= 1) {
      // The three-point Gauss-Hermite rule, which fades in smoothly.
      reach = 1;
      spacing = deviation * std::sqrt(3.0);
      weights[0] = 2.0F / 3;
      weights[1] = 1.0F / 6;
      return;
    }
    reach = int(2.5 * deviation + 0.75);
    float sum = 1;
    for (int k = 1; k <= reach; ++k)
      sum += 2 * (weights[k] = std::exp(float(-k * k / (2 * deviation * deviation))));
    for (int k = 0; k <= reach; ++k) weights[k] /= sum;
  }

  int reach = 0;
  double spacing = 1;
  float weights[int(1.25 * kLongest) + 2];  ///< From the centre outwards.
};

}  // namespace

const Raster& Pyramid::level(size_t index) const {
  Level& own = levels_[index];
  if (index == 0) return own.raster;
  std::call_once(own.isMade, [&] {
    const Raster& fine = level(index - 1);
    const int width = (fine.width + kReduction - 1) / kReduction,
              height = (fine.height + kReduction - 1) / kReduction;
    const size_t channels = fine.format.channels;
    own.samples.resize(channels * width * height);
    constexpr float kTent[] = {1.0F / 32, 3.0F / 32, 5.0F / 32, 7.0F / 32,
                               7.0F / 32, 5.0F / 32, 3.0F / 32, 1.0F / 32};
    forEachChunk(size_t(width) * height, 4096, [&](size_t begin, size_t end) {
      std::vector<float> scratch(channels);
      for (size_t i = begin; i < end; ++i) {
        const int left = int(i % width) * kReduction - 2, top = int(i / width) * kReduction - 2;
        for (int k = 0; k < 64; ++k)
          addPixel(fine, left + k % 8, top + k / 8, kTent[k % 8] * kTent[k / 8],
                   {&own.samples[i * channels], channels}, scratch);
      }
    });
    own.raster = {reinterpret_cast<const std::byte*>(own.samples.data()),
                  width,
                  height,
                  {.channels = int(channels), .colors = 0, .isPremultiplied = true}};
  });
  return own.raster;
}

void Pyramid::average(Vec2 place, Vec2 across, Vec2 down, std::span<float> pixel,
                      std::span<float> scratch) const {
  // The ellipse's axes are the eigenvectors of J J^T.
  const double xx = across.x * across.x + down.x * down.x,
               yy = across.y * across.y + down.y * down.y;
  const double xy = across.x * across.y + down.x * down.y;
  const double half = (xx - yy) / 2, spread = std::sqrt(half * half + xy * xy);
  double major = std::sqrt((xx + yy) / 2 + spread),
         minor = std::sqrt(std::max(0.0, (xx + yy) / 2 - spread));
  // A circle's axes would be rounding noise, and probes along the pixels' own alias least.
  const bool isRound = spread < 1e-3 * (xx + yy);
  const Vec2 axis =
      isRound
          ? Vec2{1, 0}
          : normalized(half >= 0 ? Vec2{half + spread, xy} : Vec2{xy, spread - half}, Vec2{1, 0});

  size_t index = 0;
  for (; index + 1 < levels_.size() && (minor >= 2 * kReduction || major > Probes::kLongest);
       ++index) {
    major /= kReduction;
    minor /= kReduction;
    place = place / kReduction;
  }
  const Raster& raster = level(index);
  const Probes along(major), aside(minor);
  std::ranges::fill(pixel, 0);
  for (int i = -along.reach; i <= along.reach; ++i) {
    for (int j = -aside.reach; j <= aside.reach; ++j) {
      const Vec2 offset = axis * (i * along.spacing) + Vec2{-axis.y, axis.x} * (j * aside.spacing);
      addBilinear(raster, place + offset, along.weights[std::abs(i)] * aside.weights[std::abs(j)],
                  pixel, scratch);
    }
  }
}

}  // namespace cevian
