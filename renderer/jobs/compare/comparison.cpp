#include "renderer/jobs/compare/comparison.h"

#include <fmt/format.h>

#include <map>

#include "interp/math/batch.h"
#include "renderer/io/image/palette.h"
#include "renderer/jobs/compare/page_pair.h"

namespace cevian {
namespace {

using Test = Criteria::Test;

constexpr std::string_view kVariancePrefix = "variance.";
/// Within noise, a difference of these shares of a pixel's value and of its channel's mean never
/// counts. Half floats round by half of the first, and fields on another processor differ by less.
constexpr double kSlackOfPixel = 1e-3, kSlackOfMean = 1e-4;
/// Two fields that each keep to the default tolerance differ by no more than the first. A normal
/// may come from a field's gradient, which is less exact; the second is a third of a degree.
constexpr double kSlackOfAlbedo = 2e-3, kSlackOfNormal = 6e-3;
/// Alpha has no variance of its own. As a share of samples that hit, its variance is at most that
/// of a binomial share, for which we assume so few samples.
constexpr double kFewestSamples = 8;
/// A difference of two quotients of integers can miss an equal threshold by rounding.
constexpr double kRoundingOfIntegers = 1e-15;
constexpr size_t kRowsInTask = 16;

class PageComparer {
 public:
  PageComparer(const PagePair& pair, const Criteria& criteria, bool keepsErrors)
      : pair_(pair),
        criteria_(criteria),
        count_(pair.channels().size()),
        roles_(count_),
        slacks_(count_) {
    for (size_t c = 0; c < count_; ++c) roles_[c] = roleOf(c);
    if (isWithinNoise() && std::ranges::none_of(pair.channels(), [&](const std::string& name) {
          return varianceOf(name).has_value();
        })) {
      throw InputError(
          "a comparison within noise needs the channels variance.R, variance.G and variance.B in "
          "both images; render them with 'aovs: [variance]'");
    }
    if (isWithinNoise()) findSlacks();
    if (isWithinNoise() || criteria.allowsRayRounding) findRayLayers();
    if (keepsErrors || isWithinNoise())
      heat_.emplace(pair.width(), pair.height(), std::vector<std::string>{"Y"});
  }

  Comparison run(std::optional<HeatMap>* heatMap) && {
    // Summing the rows in order gives the same figures on any number of threads.
    std::vector<Comparison> rows(pair_.height());
    forEachChunk(rows.size(), kRowsInTask, [&](size_t begin, size_t end) {
      std::vector<double> first, second;
      for (int y = int(begin); y < int(end); ++y) {
        pair_.readRows(y, first, second);
        passOverOutlines(y, first, second);
        for (int x = 0; x < pair_.width(); ++x) {
          if (!criteria_.mask || !pair_.isMasked(x, y))
            addPixel(x, y, &first[x * count_], &second[x * count_], rows[y]);
        }
      }
    });
    Comparison result = {.criteria = criteria_, .pages = 1};
    for (const Comparison& row : rows) result.add(row);
    if (isWithinNoise()) testNoise(result);
    if (criteria_.test == Test::kPerceptual && pair_.hasColors()) testPerception(result);
    if (heatMap != nullptr && heat_) *heatMap = HeatMap{std::move(*heat_), isWithinNoise()};
    return result;
  }

 private:
  enum class Role { kByThreshold, kByTest, kVariance };

  bool isWithinNoise() const { return criteria_.test == Test::kWithinNoise; }

  std::optional<size_t> varianceOf(const std::string& channel) const {
    return pair_.find(std::string(kVariancePrefix) + channel);
  }

  Role roleOf(size_t channel) const {
    const std::string& name = pair_.channels()[channel];
    if (criteria_.test == Test::kThreshold) return Role::kByThreshold;
    if (name.starts_with(kVariancePrefix) && pair_.find(name.substr(kVariancePrefix.size())))
      return Role::kVariance;
    const bool isTested = isWithinNoise() ? name == "A" || varianceOf(name)
                                          : pair_.hasColors() && pair_.isColor(channel);
    return isTested ? Role::kByTest : Role::kByThreshold;
  }

  /// The mean is a logarithmic one, so that a sun or a far depth does not loosen the test
  /// elsewhere.
  void findSlacks() {
    std::vector<double> first, second, logarithms(count_), counts(count_);
    for (int y = 0; y < pair_.height(); ++y) {
      pair_.readRows(y, first, second);
      for (size_t i = 0; i < first.size(); ++i) {
        const double size = std::min(std::abs(first[i]), std::abs(second[i]));
        if (!std::isnormal(size)) continue;
        logarithms[i % count_] += std::log(size);
        ++counts[i % count_];
      }
    }
    for (size_t c = 0; c < count_; ++c)
      slacks_[c] = counts[c] > 0 ? kSlackOfMean * std::exp(logarithms[c] / counts[c]) : 0;
  }

  void findRayLayers() {
    for (size_t c = 0; c < count_; ++c) {
      const std::string& name = pair_.channels()[c];
      const std::string layer = name.substr(0, name.find('.'));
      const bool isUnit = layer == "albedo" || layer == "N";
      if (roles_[c] != Role::kByThreshold ||
          !(isUnit || layer == "P" || layer == "uv" || name == "Z"))
        continue;
      rayLayers_[layer].push_back(c);
      if (isUnit && isWithinNoise()) slacks_[c] = layer == "N" ? kSlackOfNormal : kSlackOfAlbedo;
    }
  }

  /// Where a ray has crossed an outline, the second row gets the values of the first.
  void passOverOutlines(int y, std::span<const double> first, std::span<double> second) const {
    std::optional<OutlineTest> outlines;
    for (const auto& [name, layer] : rayLayers_) {
      for (int x = 0; x < pair_.width(); ++x) {
        const double* a = &first[x * count_];
        double* b = &second[x * count_];
        if (std::ranges::none_of(
                layer, [&](size_t c) { return std::abs(a[c] - b[c]) > slackAt(c, a[c], b[c]); }))
          continue;
        if (!outlines) outlines.emplace(pair_, y);
        if (!outlines->explains(x, layer, name == "albedo")) continue;
        for (const size_t c : layer) b[c] = a[c];
      }
    }
  }

  double slackAt(size_t channel, double a, double b) const {
    if (!isWithinNoise())
      return criteria_.threshold + (pair_.isEncoded() ? kRoundingOfIntegers : 0);
    return std::max(criteria_.threshold,
                    slacks_[channel] + kSlackOfPixel * std::min(std::abs(a), std::abs(b)));
  }

  void addPixel(int x, int y, const double* a, const double* b, Comparison& row) {
    ++row.pixels;
    double largest = 0, squares = 0;
    size_t samples = 0;
    bool fails = false, isValid = true;
    for (size_t c = 0; c < count_; ++c) {
      if (roles_[c] == Role::kVariance) {
        if (a[c] >= 0 && b[c] >= 0 && std::isfinite(a[c] + b[c])) continue;
        isValid = false;
        noteWorst(row, x, y, c, {true, HUGE_VAL});
        continue;
      }
      ++samples;
      if (a[c] == b[c]) continue;
      const double error = std::abs(a[c] - b[c]);
      const bool isFinite = std::isfinite(error);
      const bool isOver = roles_[c] == Role::kByThreshold && error > slackAt(c, a[c], b[c]);
      noteWorst(row, x, y, c, {isOver || !isFinite, isFinite ? error : HUGE_VAL});
      fails = fails || isOver;
      isValid = isValid && isFinite;
      largest = std::max(largest, error);
      squares += error * error;
    }
    row.failedPixels += fails || !isValid ? 1 : 0;
    if (heat_)
      heat_->pixel(x, y)[0] = !isValid           ? NAN
                              : !isWithinNoise() ? float(largest)
                              : fails            ? float(kHighestScore)
                                                 : 0;
    if (!isValid) {
      ++row.invalidPixels;
      return;
    }
    row.pixelsOverHardThreshold +=
        largest > criteria_.hardThreshold.value_or(HUGE_VAL) + kRoundingOfIntegers ? 1 : 0;
    row.largestError = std::max(row.largestError, largest);
    row.sumOfSquares += squares;
    row.samples += samples;
  }

  void noteWorst(Comparison& result, int x, int y, size_t channel,
                 std::pair<bool, double> rank) const {
    if (!result.worst || rank > result.worst->rank)
      result.worst = {"", pair_.channels()[channel], x + pair_.left(), y + pair_.top(), rank};
  }

  NoisyDifference differenceIn(size_t channel) const {
    const size_t size = size_t(pair_.width()) * pair_.height();
    NoisyDifference pixels = {pair_.width(), pair_.height(), std::vector<float>(size),
                              std::vector<float>(size), std::vector<float>(size)};
    const std::optional<size_t> given = varianceOf(pair_.channels()[channel]);
    const auto varianceAt = [&](const double* pixel) {
      const double share = std::clamp(pixel[channel], 0.0, 1.0);
      return given ? pixel[*given] : share * (1 - share) / (kFewestSamples - 1);
    };
    std::vector<double> first, second;
    for (int y = 0; y < pair_.height(); ++y) {
      pair_.readRows(y, first, second);
      for (int x = 0; x < pair_.width(); ++x) {
        const double *a = &first[x * count_], *b = &second[x * count_];
        const double difference = a[channel] - b[channel], variance = varianceAt(a) + varianceAt(b);
        if (!std::isfinite(difference + variance) || variance < 0 || pair_.isMasked(x, y)) continue;
        const size_t i = size_t(y) * pair_.width() + x;
        pixels.difference[i] = float(difference);
        pixels.variance[i] = float(variance);
        pixels.slack[i] = float(slackAt(channel, a[channel], b[channel]));
      }
    }
    return pixels;
  }

  void testNoise(Comparison& result) {
    const size_t tested = std::ranges::count(roles_, Role::kByTest);
    for (size_t c = 0; c < count_ && heat_; ++c) {
      if (roles_[c] != Role::kByTest) continue;
      const std::vector<float> scores = findSignificant(differenceIn(c), tested);
      for (size_t i = 0; i < scores.size(); ++i) {
        const int x = int(i % pair_.width()), y = int(i / pair_.width());
        if (scores[i] == 0 || pair_.isMasked(x, y)) continue;
        float& heat = heat_->samples()[i];
        result.failedPixels += heat == 0 ? 1 : 0;
        heat = std::max(heat, scores[i]);
        noteWorst(result, x, y, c, {true, scores[i]});
      }
    }
  }

  void testPerception(Comparison& result) const {
    if (result.largestError <= criteria_.threshold) return;
    const auto [first, second] = pair_.comparedColors();
    const VisibleDifference visible = findVisibleDifference(first, second);
    // The library does not say which pixels it counts, so one may also have failed in another
    // channel.
    result.failedPixels = std::min(result.pixels, result.failedPixels + visible.pixels);
    if (visible.pixels == 0) return;
    const Color error = first.color(visible.x, visible.y) - second.color(visible.x, visible.y);
    const int color =
        std::max({0, 1, 2}, [&](int a, int b) { return std::abs(error[a]) < std::abs(error[b]); });
    noteWorst(result, visible.x, visible.y, pair_.find(std::string(1, "RGB"[color])).value_or(0),
              {true, std::abs(error[color])});
  }

  const PagePair& pair_;
  const Criteria& criteria_;
  size_t count_;
  std::vector<Role> roles_;
  std::vector<double> slacks_;
  /// The channels of each quantity that comes from one ray a pixel.
  std::map<std::string, std::vector<size_t>> rayLayers_;
  std::optional<Image> heat_;
};

}  // namespace

Comparison comparePages(const PagePair& pair, const Criteria& criteria,
                        std::optional<HeatMap>* heatMap) {
  if (pair.mismatch()) return {criteria, pair.mismatch()};
  return PageComparer(pair, criteria, heatMap != nullptr).run(heatMap);
}

void Comparison::add(const Comparison& other) {
  pages += other.pages;
  pixels += other.pixels;
  failedPixels += other.failedPixels;
  pixelsOverHardThreshold += other.pixelsOverHardThreshold;
  invalidPixels += other.invalidPixels;
  largestError = std::max(largestError, other.largestError);
  sumOfSquares += other.sumOfSquares;
  samples += other.samples;
  if (other.worst && (!worst || other.worst->rank > worst->rank)) worst = other.worst;
}

bool Comparison::passed() const {
  // A share such as 29% of 100 pixels must not round down to 28.
  const double allowed =
      double(criteria.allowedPixels) + criteria.allowedShare * double(pixels) * (1 + 1e-12);
  return !mismatch && invalidPixels == 0 && pixelsOverHardThreshold == 0 &&
         double(failedPixels) <= allowed;
}

std::string Comparison::describe() const {
  if (mismatch) return *mismatch;
  const std::string verdict = criteria.test == Test::kWithinNoise ? "beyond the noise"
                              : criteria.test == Test::kPerceptual
                                  ? "visibly different"
                                  : fmt::format("over {:g}", criteria.threshold);
  std::string text =
      fmt::format("largest error {:.6g}, RMSE {:.6g}, PSNR {:.2f} dB, {} of {} pixels {}",
                  largestError, rmse(), psnr(), failedPixels, pixels, verdict);
  if (invalidPixels > 0) text += fmt::format(", {} of them NaN or infinite", invalidPixels);
  if (criteria.hardThreshold)
    text += fmt::format(", {} over the hard threshold of {:g}", pixelsOverHardThreshold,
                        *criteria.hardThreshold);
  if (worst)
    text += fmt::format("; worst at ({}, {}) in {}{}", worst->x, worst->y, worst->channel,
                        pages > 1 ? " of " + worst->page : "");
  return text;
}

double HeatMap::top() const {
  float largest = 0;
  for (const float value : values.samples()) largest = std::max(largest, value);
  return largest;
}

Color HeatMap::colorAt(double share) {
  static const Colormap colormap = Colormap::named("inferno");
  return share > 0 ? colormap.at(std::sqrt(share)) : Color{};
}

Image HeatMap::draw() const {
  const double largest = top();
  Image map(values.width(), values.height(), {"R", "G", "B"});
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) {
      const double value = values.pixel(x, y)[0];
      map.setColor(x, y, std::isnan(value) ? Color{0, 1, 1} : colorAt(value / largest));
    }
  }
  return map;
}

}  // namespace cevian
