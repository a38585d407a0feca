// The background is what a flood from the picture's border can reach without crossing an edge,
// while it stays the border's colour or a shade of it. The subject is the largest piece that is
// left, without its stalks and holes.

#include <optional>
#include <stdexcept>

#include "interp/fields/patterns/picture.h"

namespace cevian::patterns {
namespace {

using Mask = Grid<uint8_t>;

/// The subject is first looked for on a grid of this side, and then outlined on the finer one.
constexpr int kSearchSide = 96, kOutlineSide = 224;
/// A difference of tone that is within the noise of a JPEG.
constexpr double kPlainNoise = 0.03;
/// The most that the tone of a soft shadow changes from one cell to the next.
constexpr double kShadowStep = 0.06;
/// The most by which a subject tints its own shadow.
constexpr double kShadowTint = 0.07;
/// Uneven light makes a background brighter than its border by no more than this.
constexpr double kMostBrighter = 0.25;
/// A border that strays more than this from its own colour is no plain background.
constexpr double kMostBorderNoise = 0.08;
/// What is thinner than this share of the greatest depth is a stalk or a crumb.
constexpr double kStalkDepth = 0.12;
/// A subject of less depth, in cells, is a speck.
constexpr double kLeastDepth = 2;

std::vector<int> borderCells(int width, int height) {
  std::vector<int> border;
  for (int x = 0; x < width; ++x) border.insert(border.end(), {x, (height - 1) * width + x});
  for (int y = 0; y < height; ++y) border.insert(border.end(), {y * width, (y + 1) * width - 1});
  return border;
}

/// Marks the seeds, and all cells that `mayPass(from, to)` leads to.
template <class MayPass>
void flood(Mask& reached, std::vector<int> seeds, const MayPass& mayPass) {
  for (const int seed : seeds) reached.cells[seed] = 1;
  for (size_t next = 0; next < seeds.size(); ++next) {
    const int from = seeds[next], x = from % reached.width;
    for (const int to : {x > 0 ? from - 1 : -1, x + 1 < reached.width ? from + 1 : -1,
                         from - reached.width, from + reached.width}) {
      if (to < 0 || size_t(to) >= reached.cells.size() || reached.cells[to] != 0) continue;
      if (!mayPass(from, to)) continue;
      reached.cells[to] = 1;
      seeds.push_back(to);
    }
  }
}

struct Backdrop {
  explicit Backdrop(const Grid<Vec3>& tones) {
    const std::vector<int> border = borderCells(tones.width, tones.height);
    std::vector<Vec3> own(border.size());
    std::ranges::transform(border, own.begin(), [&](int cell) { return tones.cells[cell]; });
    tone = medianOf(own);
    std::vector<double> strays(own.size());
    std::ranges::transform(own, strays.begin(), [&](Vec3 each) { return length(each - tone); });
    noise = medianOf(std::move(strays));
  }

  bool isPlain(Vec3 own) const { return length(own - tone) < kPlainNoise + 2 * noise; }
  bool isShade(Vec3 own) const {
    const Vec3 hue = normalized(tone, normalized(Vec3{1, 1, 1}));
    // A darker shadow has more of the subject's light in it.
    const double darkness = std::clamp(3 * length(own - tone), 0.0, 1.0);
    return dot(own - tone, hue) < kMostBrighter &&
           length(own - hue * dot(own, hue)) < kPlainNoise + kShadowTint * darkness;
  }

  Mask backgroundOf(const Grid<Vec3>& tones) const {
    const std::vector<Vec3>& all = tones.cells;
    std::vector<int> seeds = borderCells(tones.width, tones.height);
    std::erase_if(seeds, [&](int cell) { return !isPlain(all[cell]); });
    Mask background(tones.width, tones.height);
    flood(background, seeds, [&](int from, int to) {
      return isPlain(all[to]) ||
             (isShade(all[to]) && length(all[to] - all[from]) < kShadowStep + noise);
    });
    // A cell on the outline is a mixture, and goes to the side that it has more of.
    return background.mapped([&](int x, int y) -> uint8_t {
      bool isBackground = background(x, y) != 0;
      for (const auto& [dx, dy] : {std::pair{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
        if (isBackground || background.near(x + dx, y + dy) == 0) continue;
        const Vec3 outer = tones.near(x + dx, y + dy), inner = tones.near(x - dx, y - dy);
        const Vec3 own = tones(x, y);
        isBackground = length(own * own - outer * outer) < length(own * own - inner * inner);
      }
      return isBackground ? 1 : 0;
    });
  }

  Vec3 tone;
  double noise;
};

/// The distance of each cell from the nearest whose mark is `mark`. Each cell hands its nearest on
/// to its neighbours, in two sweeps (Danielsson 1980).
Grid<double> distancesFrom(const Mask& mask, uint8_t mark) {
  struct Offset {
    int x, y;
    int squared() const { return x * x + y * y; }
  };
  constexpr int kFar = 1 << 12;
  auto offsets = mask.mapped([&](int x, int y) {
    return Offset{mask(x, y) == mark ? 0 : kFar, 0};
  });
  for (const int way : {1, -1}) {
    for (int y = way > 0 ? 0 : mask.height - 1; y >= 0 && y < mask.height; y += way) {
      const auto offer = [&](int x, int dx, int dy) {
        const Offset other = offsets(x + dx, y + dy), through = {other.x + dx, other.y + dy};
        if (through.squared() < offsets(x, y).squared()) offsets(x, y) = through;
      };
      for (int x = 0; x < mask.width && y - way >= 0 && y - way < mask.height; ++x)
        offer(x, 0, -way);
      for (int x = 1; x < mask.width; ++x) offer(x, -1, 0);
      for (int x = mask.width - 2; x >= 0; --x) offer(x, 1, 0);
    }
  }
  return mask.mapped([&](int x, int y) { return std::sqrt(double(offsets(x, y).squared())); });
}

/// The picture's edge ends a subject too.
Grid<double> depthsIn(const Mask& subject) {
  const Grid<double> depths = distancesFrom(subject, 0);
  return depths.mapped([&](int x, int y) {
    return std::min<double>(depths(x, y),
                            std::min({x + 1, y + 1, depths.width - x, depths.height - y}));
  });
}

[[noreturn]] void failForOutline() {
  throw std::invalid_argument(
      "no outline was found in the photograph; give it an alpha channel that is clear around the "
      "cut, or a plain background");
}

Mask subjectOf(const Mask& background) {
  std::vector<int> seeds = borderCells(background.width, background.height);
  std::erase_if(seeds, [&](int cell) { return background.cells[cell] == 0; });
  Mask outside(background.width, background.height);
  flood(outside, seeds, [&](int /*from*/, int to) { return background.cells[to] != 0; });
  const Grid<double> depths =
      depthsIn(outside.mapped([&](int x, int y) { return uint8_t(1 - outside(x, y)); }));
  const auto deepest = std::ranges::max_element(depths.cells);
  if (seeds.empty() || *deepest < kLeastDepth) failForOutline();
  const double thin = kStalkDepth * *deepest;
  Mask core(depths.width, depths.height);
  flood(core, {int(deepest - depths.cells.begin())},
        [&](int /*from*/, int to) { return depths.cells[to] > thin; });
  const Grid<double> fromCore = distancesFrom(core, 1);
  // A square corner lies √2 times as far from the core as a side does.
  const double reach = 1.42 * thin + 1;
  for (size_t i = 0; i < core.cells.size(); ++i)
    core.cells[i] = uint8_t(outside.cells[i] == 0 && fromCore.cells[i] < reach);
  return core;
}

}  // namespace

Silhouette::Silhouette(Picture& picture, const Texels& alpha) {
  std::optional<Picture> opacity;
  if (alpha.colors) opacity.emplace(alpha);
  const auto narrowTo = [&](const Box2& places, int side) {
    picture.narrowTo(places, side);
    if (opacity) opacity->narrowTo(places, side);
  };
  const auto isClear = [](Vec3 tone) { return tone.x * tone.x < 0.5; };
  const auto clearCells = [&](const Grid<Vec3>& tones) {
    return tones.mapped([&](int x, int y) { return uint8_t(isClear(tones(x, y))); });
  };
  narrowTo(picture.bounds(), kSearchSide);
  if (opacity && std::ranges::none_of(opacity->tones().cells, isClear)) opacity.reset();
  const Backdrop backdrop(picture.tones());
  if (!opacity && backdrop.noise > kMostBorderNoise) failForOutline();
  const auto findSubject = [&] {
    return subjectOf(opacity ? clearCells(opacity->tones())
                             : backdrop.backgroundOf(picture.tones()));
  };
  Mask subject = findSubject();
  Box2 around;
  for (int y = 0; y < subject.height; ++y) {
    for (int x = 0; x < subject.width; ++x) {
      if (subject(x, y) != 0) around.extend(Vec2{double(x), double(y)});
    }
  }
  narrowTo(around.grown(around.size() * 0.05 + Vec2{2, 2}), kOutlineSide);
  subject = findSubject();

  const Grid<double> within = depthsIn(subject), beyond = distancesFrom(subject, 1);
  // The outline runs between the centres of two cells. The blur takes out their steps.
  depths = subject
               .mapped([&](int x, int y) {
                 return subject(x, y) != 0 ? within(x, y) - 0.5 : 0.5 - beyond(x, y);
               })
               .blurred(1);
  greatest = std::ranges::max(within.cells) - 0.5;
  for (double& depth : depths.cells) depth /= greatest;
}

}  // namespace cevian::patterns
