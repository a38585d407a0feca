// The outline is cut at the pixels' borders. Each piece then covers all to its right in its row,
// with the sign of its direction.

#include "renderer/jobs/pixel_shares.h"

#include <algorithm>
#include <cmath>

namespace cevian {
namespace {

/// A smaller share, or a smaller rest, is left by rounding where an outline runs along a border.
constexpr double kLeastShare = 1e-6;
/// A share's point lies no further from the outline than this many pixels.
constexpr double kDeepestPoint = 1.0 / 64;

struct OutlinePiece {
  int y, x;       ///< All that is left of the picture has the x of -1.
  Vec2 from, to;  ///< In pixels from the top left corner.
};

std::vector<OutlinePiece> piecesOf(std::span<const Region::Segment> outline,
                                   const PixelGrid& grid) {
  std::vector<OutlinePiece> pieces;
  std::vector<double> cuts;
  const auto cutAtBorders = [&](double from, double to, double last) {
    const double low = std::clamp(std::floor(std::min(from, to)) + 1, 0.0, last + 1);
    for (int border = int(low); border <= last && border < std::max(from, to); ++border)
      cuts.push_back((border - from) / (to - from));
  };
  for (const Region::Segment& segment : outline) {
    const Vec2 a = grid.placeOf(segment.from), b = grid.placeOf(segment.to);
    cuts = {0, 1};
    cutAtBorders(a.x, b.x, grid.width);
    cutAtBorders(a.y, b.y, grid.height);
    std::ranges::sort(cuts);
    for (size_t i = 1; i < cuts.size(); ++i) {
      const Vec2 from = mix(a, b, cuts[i - 1]), to = mix(a, b, cuts[i]), middle = (from + to) / 2;
      if (middle.y >= 0 && middle.y < grid.height && middle.x < grid.width)
        pieces.push_back({int(middle.y), middle.x < 0 ? -1 : int(middle.x), from, to});
    }
  }
  std::ranges::stable_sort(pieces, {}, [](const OutlinePiece& p) { return std::pair(p.y, p.x); });
  return pieces;
}

}  // namespace

std::vector<PixelShare> sharesAlong(std::span<const Region::Segment> outline,
                                    const PixelGrid& grid) {
  const std::vector<OutlinePiece> pieces = piecesOf(outline, grid);
  std::vector<PixelShare> shares;
  double covered = 0;
  for (size_t i = 0; i < pieces.size();) {
    const int x = pieces[i].x, y = pieces[i].y;
    if (i > 0 && pieces[i - 1].y != y) covered = 0;
    double area = covered, perimeter = 0;
    Vec2 middle, longest;
    for (; i < pieces.size() && pieces[i].x == x && pieces[i].y == y; ++i) {
      const Vec2 along = pieces[i].to - pieces[i].from, own = pieces[i].from + along / 2;
      area += along.y * (x + 1 - own.x);
      covered += along.y;
      perimeter += length(along);
      if (length(along) > length(longest)) std::tie(middle, longest) = std::pair(own, along);
    }
    if (x < 0 || perimeter == 0 || std::abs(area) < kLeastShare || area > 1 - kLeastShare) continue;
    // In a narrow strip, this depth is a quarter of the width.
    const double depth = std::min(kDeepestPoint, area / (2 * perimeter));
    const Vec2 place = middle + normalized(Vec2{longest.y, -longest.x}) * depth;
    shares.push_back({x,
                      y,
                      area,
                      {mix(grid.bounds.low.x, grid.bounds.high.x, place.x / grid.width),
                       mix(grid.bounds.high.y, grid.bounds.low.y, place.y / grid.height)}});
  }
  return shares;
}

}  // namespace cevian
