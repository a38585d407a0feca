#include "renderer/jobs/compare/comparison.h"

#include <fmt/format.h>

#include <set>

#include "renderer/io/image/colormap.h"

namespace cevian {
namespace {

/// Gives grey images R, G and B, and opaque ones an A, so that these match their other forms.
class Samples {
 public:
  Samples(const StoredImage& stored, bool asLinear)
      : image_(stored.image),
        decode_(asLinear && stored.isEncoded),
        alpha_(image_.findChannel("A")) {
    const bool isGrey = image_.findChannel("Y") && !image_.findChannel("R");
    std::set<std::pair<std::string, size_t>> sorted;
    for (size_t c = 0; c < image_.channels(); ++c) {
      const std::string& name = image_.channelNames()[c];
      if (isGrey && name == "Y") {
        sorted.insert({{"R", c}, {"G", c}, {"B", c}});
      } else if (c != alpha_) {
        sorted.emplace(name, c);
      }
    }
    for (const auto& [name, channel] : sorted) {
      names_ += (names_.empty() ? "" : " ") + name;
      channels_.push_back(channel);
    }
  }

  const std::string& names() const { return names_; }
  size_t count() const { return channels_.size(); }
  bool hasAlpha() const { return alpha_.has_value(); }

  /// Alpha has the index count().
  double at(int x, int y, size_t index) const {
    const std::span<const float> pixel = image_.pixel(x, y);
    const double alpha = alpha_ ? pixel[*alpha_] : 1;
    if (index == count()) return alpha;
    const double value = pixel[channels_[index]];
    return decode_ ? srgbToLinear(value) * alpha : value;
  }

 private:
  const Image& image_;
  bool decode_;
  std::optional<size_t> alpha_;
  std::string names_;
  std::vector<size_t> channels_;
};

}  // namespace

Comparison compareImages(const StoredImage& a, const StoredImage& b, double threshold) {
  Comparison result;
  result.threshold = threshold;
  const int width = a.image.width(), height = a.image.height();
  const bool asLinear = a.isEncoded != b.isEncoded;
  const Samples first(a, asLinear), second(b, asLinear);
  if (width != b.image.width() || height != b.image.height()) {
    result.mismatch = fmt::format("the sizes differ: {}x{} and {}x{}", width, height,
                                  b.image.width(), b.image.height());
  } else if (first.names() != second.names()) {
    result.mismatch = fmt::format("the channels differ: {} and {}", first.names(), second.names());
  }
  if (result.mismatch) return result;

  const size_t channels = first.count() + (first.hasAlpha() || second.hasAlpha() ? 1 : 0);
  Image errors(width, height, {"Y"});
  double sumOfSquares = 0;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      double largest = 0, squares = 0;
      for (size_t c = 0; c < channels; ++c) {
        const double p = first.at(x, y, c), q = second.at(x, y, c);
        const double error = p == q ? 0 : std::abs(p - q);
        largest = std::max(largest, error);
        squares += error * error;
      }
      const bool isValid = std::isfinite(squares);
      errors.pixel(x, y)[0] = isValid ? static_cast<float>(largest) : NAN;
      result.pixelsOver += !isValid || largest > threshold ? 1 : 0;
      result.invalidPixels += isValid ? 0 : 1;
      if (!isValid) continue;
      result.largestError = std::max(result.largestError, largest);
      sumOfSquares += squares;
    }
  }
  result.pixels = size_t(width) * height;
  const size_t validSamples = (result.pixels - result.invalidPixels) * channels;
  result.rmse = std::sqrt(sumOfSquares / double(std::max<size_t>(validSamples, 1)));
  result.errors = std::move(errors);
  return result;
}

std::string Comparison::describe() const {
  if (mismatch) return *mismatch;
  std::string text =
      fmt::format("largest error {:.6g}, RMSE {:.6g}, PSNR {:.2f} dB, {} of {} pixels over {:g}",
                  largestError, rmse, psnr(), pixelsOver, pixels, threshold);
  if (invalidPixels > 0) text += fmt::format(", {} of them NaN or infinite", invalidPixels);
  return text;
}

std::optional<Image> Comparison::heatMap() const {
  if (!errors) return std::nullopt;
  const Colormap colormap = Colormap::named("inferno");
  Image map(errors->width(), errors->height(), {"R", "G", "B"});
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) {
      const double error = errors->pixel(x, y)[0];
      // The root keeps small errors visible beside a large one.
      if (error > 0) map.setColor(x, y, colormap.at(std::sqrt(error / largestError)));
      if (std::isnan(error)) map.setColor(x, y, {0, 1, 1});
    }
  }
  return map;
}

}  // namespace cevian
