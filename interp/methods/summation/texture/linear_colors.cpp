// The piece is swept by lines along the rows of its texture. Between four texels the colour is a
// polynomial, so the lines, and the samples on them, are placed by Gauss's rule within each such
// cell. A line is weighed by its share of the triangle, and not by its length in the texture, so uv
// without any area need no special case.

#include <Eigen/Core>

#include "interp/math/quadrature.h"
#include "interp/methods/summation/texture/integrals.h"

namespace cevian {
namespace {

/// Over a length of more texels, one sample in each cell will do. A shorter one takes two, and one
/// below the second number three, so that a cell's curvature shows.
constexpr double kTexelsForOneSample = 8, kTexelsForTwoSamples = 1.5;

std::span<const GaussPoint> ruleOver(double texels, double wholeAcross) {
  static const std::vector<GaussPoint> rules[] = {gaussRule(1), gaussRule(2), gaussRule(3)};
  return rules[texels > kTexelsForOneSample ? 0 : wholeAcross > kTexelsForTwoSamples ? 1 : 2];
}

class ColorSweep {
 public:
  explicit ColorSweep(const TexturePiece& piece)
      : texels_(*piece.texels), across_(piece.texelsAcross()) {
    const std::array<Vec2, 3> places = piece.straightPlaces();
    for (int i = 0; i < 3; ++i) {
      const auto [r, g, b] = toFloats(texels_.atPlace(piece.places[i]));
      guesses_[i] = {r, g, b, 0};
      corners_[i] = {places[i].x, places[i].y, i == 1 ? 1.0 : 0, i == 2 ? 1.0 : 0};
    }
  }

  LinearColors run() {
    // Corners in one row are moved apart by so much, which leaves the lines a height to share.
    constexpr double kLeastRise = 0x1p-10;
    std::ranges::sort(corners_, {}, [](const Spot& spot) { return spot[kY]; });
    auto& [top, middle, bottom] = corners_;
    bottom[kY] = std::max(bottom[kY], top[kY] + kLeastRise);
    const double height = bottom[kY] - top[kY];
    const Spot opposite = top + (bottom - top) * ((middle[kY] - top[kY]) / height);
    addWedge(top, middle, opposite, height);
    addWedge(bottom, middle, opposite, height);

    // These invert the matrix of the hat functions' mean products, (1 + δ) / 12.
    const Color hats[] = {sums_[0] - sums_[1] - sums_[2], sums_[1], sums_[2]};
    LinearColors result;
    Color rest = squares_;
    for (int i = 0; i < 3; ++i) {
      const Color change = 12 * hats[i] - 3 * sums_[0];
      rest -= change * hats[i];
      result.corners[i] = vectorOf(guesses_[i] + change);
    }
    result.typical = vectorOf(rest.max(0).sqrt());
    return result;
  }

 private:
  /// Red, green, blue, and a lane that is ignored.
  using Color = Eigen::Array4f;
  /// A place in the texture, and its u and v in the piece.
  using Spot = Eigen::Array4d;
  enum { kX, kY, kU, kV };

  static Vec3 vectorOf(const Color& color) { return {color[0], color[1], color[2]}; }

  /// The triangle between a tip and a base that lies along a row.
  void addWedge(const Spot& tip, Spot left, Spot right, double wholeHeight) {
    if (left[kY] == tip[kY]) return;
    const double low = std::min(tip[kY], left[kY]), high = std::max(tip[kY], left[kY]);
    const double perRise = 1 / (left[kY] - tip[kY]);
    if (left[kX] > right[kX]) std::swap(left, right);
    rule_ = ruleOver(right[kX] - left[kX], across_);
    // In a flat piece, the ends of the lines pass many texels within one row.
    const int bands =
        int(std::min(across_ / 2, kTexelsForOneSample) / std::max(wholeHeight, 1.0)) + 1;
    const std::span<const GaussPoint> rule = ruleOver(wholeHeight, across_);
    for (double from = low, row = std::floor(low); from < high; from = ++row) {
      const double rise = (std::min(high, row + 1) - from) / bands;
      for (int band = 0; band < bands; ++band) {
        for (const auto [position, weight] : rule) {
          const double y = from + (band + position) * rise, share = (y - tip[kY]) * perRise;
          addLine(tip + (left - tip) * share, (right - left) * share, row, float(y - row),
                  float(2 * share * weight * rise / wholeHeight));
        }
      }
    }
  }

  /// The line lies so far `down` in the cells of a row. What is summed is the colour less the
  /// guess, so a texture that is linear gives its own corners whatever the rule.
  void addLine(const Spot& start, const Spot& step, double row, float down, float weight) {
    const double column = std::floor(start[kX]);
    const auto from = float(start[kX] - column), length = std::max(float(step[kX]), 0x1p-10F);
    const float to = from + length, perLength = 1 / length;
    const auto cells = size_t(to) + 1, reach = size_t(texels_.reach());
    thread_local std::vector<float> spares[2];
    const float* upper = texels_.run(column, row, cells + reach, spares[0]);
    const float* lower = reach > 0 ? texels_.run(column, row + 1, cells + 1, spares[1]) : upper;
    const auto sideAt = [&](size_t i) -> Color {
      const Color above = Color::Map(upper + 3 * i);
      return above + (Color::Map(lower + 3 * i) - above) * down;
    };
    const Color byU = guesses_[1] - guesses_[0], byV = guesses_[2] - guesses_[0];
    const Color guess = guesses_[0] + byU * float(start[kU]) + byV * float(start[kV]),
                slope = byU * float(step[kU]) + byV * float(step[kV]);
    Color sum = Color::Zero(), moment = sum, squares = sum;
    const auto add = [&](const Color& color, float along, float width) {
      const Color rest = color - guess - slope * along, weighted = rest * width;
      sum += weighted;
      moment += weighted * along;
      squares += weighted * rest;
    };
    for (size_t i = 0; i < cells; ++i) {
      const Color near = sideAt(i), far = sideAt(i + reach);
      const auto side = float(int(i));
      if (rule_.size() == 1 && i > 0 && i + 1 < cells) {
        add((near + far) * 0.5F, (side + 0.5F - from) * perLength, 1);
        continue;
      }
      const float begin = std::max(from, side), width = std::min(to, side + 1) - begin;
      for (const auto [position, share] : rule_) {
        const float x = begin + float(position) * width;
        add(near + (far - near) * (x - side), (x - from) * perLength, float(share) * width);
      }
    }
    weight *= perLength;
    sums_[0] += sum * weight;
    sums_[1] += (sum * float(start[kU]) + moment * float(step[kU])) * weight;
    sums_[2] += (sum * float(start[kV]) + moment * float(step[kV])) * weight;
    squares_ += squares * weight;
  }

  std::array<Spot, 3> corners_;
  std::array<Color, 3> guesses_;  ///< The colours at the corners.
  /// The means of the rest, of it times u, and times v; and that of its square.
  Color sums_[3] = {Color::Zero(), Color::Zero(), Color::Zero()}, squares_ = Color::Zero();
  const Texels& texels_;
  double across_;
  std::span<const GaussPoint> rule_;  ///< Along a line.
};

}  // namespace

LinearColors nearestLinearColors(const TexturePiece& piece) {
  if (piece.texels == nullptr) return {piece.tints, {}};
  LinearColors colors = ColorSweep(piece).run();
  const Box3 tints = Box3::around(piece.tints);
  const Vec3 spread = Box3::around(colors.corners).size();
  // Neither a bend nor the product of two linear functions is linear.
  const double bentShare = piece.bend() / std::max(piece.texelsAcross(), 0x1p-10);
  colors.typical = (colors.typical + spread * bentShare) * max(tints.high, -tints.low) +
                   spread * tints.size() / 8;
  for (int i = 0; i < 3; ++i) colors.corners[i] = colors.corners[i] * piece.tints[i];
  return colors;
}

}  // namespace cevian
