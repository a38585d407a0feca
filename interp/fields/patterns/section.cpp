#include "interp/fields/patterns/section.h"

#include <stdexcept>

#include "interp/fields/patterns/spine.h"

namespace cevian {
namespace patterns {
namespace {

/// The depths from the outline to the middle are divided into so many steps.
constexpr int kLayers = 96;
/// Two depths look alike if their tones differ by less than kAlikeTone, plus kAlikeContrast times
/// their own contrast, and if they lie no farther apart than kMostAlikeDepth.
constexpr double kAlikeTone = 0.06, kAlikeContrast = 0.7, kMostAlikeDepth = 0.3;
/// The radius of a seed, as a share of the greatest depth.
constexpr double kSeedRadius = 0.04;
/// A region such as a stalk or a glare is used less. It is one whose mean over kTintRadius, as a
/// share of the greatest depth, differs from its layers by a tone of more than kUnseenTint.
constexpr double kTintRadius = 0.15, kUnseenTint = 0.025;
/// A rind ends above this share of the greatest depth.
constexpr double kDeepestRind = 0.35;
/// A picture with a shorter side shows no pattern.
constexpr int kLeastPictureSide = 8;

}  // namespace

Section::Section(const Texels& colors, const Texels& alpha, bool isScattered)
    : picture(colors), outline(picture, alpha), layers_(kLayers + 1) {
  const Grid<double> smooth = outline.depths.blurred(int(outline.greatest / 25) + 1);
  inwards_ = smooth.mapped([&](int x, int y) { return slopeAt(smooth, x, y) * outline.greatest; });
  const Grid<Vec3> tones = picture.tones();
  findLayers(tones);
  if (!isScattered) return;
  evenRind(tones);
  findLayers(tones);
  const Grid<Vec3> details = tones.mapped([&](int x, int y) {
    const double depth = outline.depths(x, y);
    return depth < leastDepth() ? Vec3{} : tones(x, y) - layerAt(depth).tone;
  });
  features = Features(details, kSeedRadius * outline.greatest);
  tints_ = details.blurred(int(kTintRadius * outline.greatest));
}

/// A rind that is thicker on one side would step from patch to patch. In each sector, the depths
/// are therefore stretched until its tones agree best with the layers.
void Section::evenRind(const Grid<Vec3>& tones) {
  constexpr int kSectors = 32, kStretches = 17;
  // Noise should stretch nothing, so each cell's squared error is penalized by the square of the
  // stretch: times kLeastShare in proportion to that error, and times kLeastGain besides.
  constexpr double kLeastGain = 1e-3, kLeastShare = 1;
  Grid<double>& depths = outline.depths;
  const auto stretchOf = [](int index) { return 0.1 * index - 0.7; };
  const auto stretched = [](double depth, double by) {
    return depth + by * std::max(depth, 0.0) * (1 - depth) * (1 - depth);
  };
  const Grid<double> sectors = depths.mapped([&](int x, int y) {
    return Star::rayOf({x - depths.width / 2.0, y - depths.height / 2.0}) * kSectors / Star::kRays;
  });
  Grid<double> errors(kStretches, kSectors);
  for (int y = 0; y < depths.height; y += 2) {
    for (int x = 0; x < depths.width; x += 2) {
      if (depths(x, y) < leastDepth() || depths(x, y) > kDeepestRind) continue;
      for (int i = 0; i < kStretches; ++i) {
        const double by = stretchOf(i);
        const Vec3 error = tones(x, y) - layerAt(stretched(depths(x, y), by)).tone;
        errors(i, int(sectors(x, y)) % kSectors) +=
            dot(error, error) * (1 + kLeastShare * by * by) + kLeastGain * by * by;
      }
    }
  }
  std::array<double, kSectors> best = {};
  for (int s = 0; s < kSectors; ++s) {
    const std::span<const double> row(&errors(0, s), kStretches);
    const auto least = std::ranges::min_element(row);
    const double by = *least > 0 ? stretchOf(int(least - row.begin())) : 0;
    for (const int other : {s + kSectors - 1, s, s, s + 1}) best[other % kSectors] += by / 4;
  }
  for (size_t i = 0; i < depths.cells.size(); ++i) {
    const double sector = sectors.cells[i] + kSectors - 0.5, depth = depths.cells[i];
    const double by =
        mix(best[int(sector) % kSectors], best[int(sector + 1) % kSectors], sector - int(sector));
    depths.cells[i] = stretched(depth, by);
    if (depth > 0) inwards_.cells[i] = inwards_.cells[i] / (1 + by * (1 - depth) * (1 - 3 * depth));
  }
}

void Section::findLayers(const Grid<Vec3>& tones) {
  std::vector<std::vector<Vec3>> members(kLayers + 1);
  places_.assign(kLayers + 1, {});
  for (int y = 0; y < tones.height; ++y) {
    for (int x = 0; x < tones.width; ++x) {
      if (outline.depths(x, y) < leastDepth()) continue;
      const int layer = std::min(kLayers, int(std::lround(outline.depths(x, y) * kLayers)));
      members[layer].push_back(tones(x, y));
      places_[layer].push_back({double(x), double(y)});
    }
  }
  std::vector<double> contrasts(kLayers + 1);
  const std::vector<std::vector<Vec2>> own = places_;
  for (int i = 0; i <= kLayers; ++i) {
    // A layer with few cells, as in the very middle, borrows from its neighbours.
    std::vector<Vec3> all = members[i];
    for (int gap = 1; gap <= kLayers && double(all.size()) < 3 * outline.greatest; ++gap) {
      for (const int other : {i - gap, i + gap}) {
        if (other < 0 || other > kLayers) continue;
        all.insert(all.end(), members[other].begin(), members[other].end());
        if (places_[i].empty()) places_[i] = own[other];
      }
    }
    layers_[i].tone = medianOf(all);
    for (const Vec3 tone : all) contrasts[i] += length(tone - layers_[i].tone) / double(all.size());
  }
  for (int i = 0; i <= kLayers; ++i) {
    const auto lastAlike = [&](int step) {
      int last = i;
      for (int next = i + step; next >= 0 && next <= kLayers; last = next, next += step) {
        const double difference =
            length(layers_[next].tone - layers_[i].tone) + std::abs(contrasts[next] - contrasts[i]);
        if (difference > kAlikeTone + kAlikeContrast * contrasts[i] ||
            std::abs(next - i) > std::min(kMostAlikeDepth * kLayers, 0.5 * i))
          break;
      }
      return std::max(double(last) / kLayers, leastDepth());
    };
    layers_[i].shallowest = lastAlike(-1);
    layers_[i].deepest = lastAlike(1);
  }
  // Limits that jumped from one layer to the next would tear the patches.
  constexpr double kSteepest = 2.0 / kLayers;
  for (const int step : {1, -1}) {
    for (int i = step > 0 ? 1 : kLayers - 1; i >= 0 && i <= kLayers; i += step) {
      Layer &layer = layers_[i], &before = layers_[i - step];
      layer.shallowest = std::max(layer.shallowest, before.shallowest - (step > 0 ? 0 : kSteepest));
      layer.deepest = std::min(layer.deepest, before.deepest + (step > 0 ? kSteepest : 0));
    }
  }
}

Section::Layer Section::layerAt(double depth) const {
  const double place = std::clamp(depth, 0.0, 1.0) * kLayers;
  const int first = std::min(int(place), kLayers - 1);
  const Layer &a = layers_[first], &b = layers_[first + 1];
  const double share = place - first;
  return {mix(a.tone, b.tone, share), mix(a.shallowest, b.shallowest, share),
          mix(a.deepest, b.deepest, share)};
}

Vec2 Section::placeAt(double depth, Dice& dice) const {
  const std::vector<Vec2>& places = places_[std::lround(std::clamp(depth, 0.0, 1.0) * kLayers)];
  const Vec2 first = places[dice.bits() % places.size()],
             second = places[dice.bits() % places.size()];
  return length(tints_.at(second)) + kUnseenTint < length(tints_.at(first)) ? second : first;
}

}  // namespace patterns

std::shared_ptr<const Pattern> makePattern(const Texels& colors, const Texels& alpha,
                                           const PatternOptions& options) {
  using namespace patterns;
  if (std::min(colors.width, colors.height) < kLeastPictureSide) {
    throw std::invalid_argument("a picture of " + std::to_string(colors.width) + " by " +
                                std::to_string(colors.height) +
                                " pixels is too small to fill a solid; each side needs at least " +
                                std::to_string(kLeastPictureSide));
  }
  if (!std::all_of(colors.colors.get(), colors.row(colors.height - 1) + size_t{3} * colors.width,
                   [](float value) { return std::isfinite(value); }))
    throw std::invalid_argument("the picture has pixels that are not finite");
  PatternOptions own = options;
  if (own.axis) {
    own.axis = normalized(*own.axis / maxComponent(max(*own.axis, -*own.axis)));
    if (!(length(*own.axis) > 0))
      throw std::invalid_argument("an axis is a direction, so it must be finite and not zero");
  }
  if (own.kind == PatternKind::kSwatch) return swatchPattern(colors, own);
  Section section(colors, alpha, own.kind == PatternKind::kScatter);
  return own.kind == PatternKind::kScatter ? scatterPattern(std::move(section))
                                           : axialPattern(std::move(section), own);
}

}  // namespace cevian
