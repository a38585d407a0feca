// The outline is cut at the pixels' borders. Each piece then covers all to its right in its row,
// with the sign of its direction.

#include "renderer/jobs/pixel_shares.h"

#include <algorithm>
#include <cmath>

namespace cevian {
namespace {

/// A smaller share, or a smaller rest, is left by rounding where an outline runs along a border.
constexpr double kLeastShare = 1e-6;
/// A share's point that cannot be its centroid lies no more than so many pixels from the outline.
constexpr double kRimPointDepth = 1.0 / 64;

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

/// How many times `direction` a ray from the outline runs before it leaves through one of the
/// pieces.
double distanceAcross(std::span<const OutlinePiece> pieces, Vec2 start, Vec2 direction) {
  double least = HUGE_VAL;
  for (const OutlinePiece& piece : pieces) {
    const Vec2 along = piece.to - piece.from, offset = piece.from - start;
    const double facing = cross(direction, along), share = cross(offset, direction) / facing;
    const double distance = cross(offset, along) / facing;
    if (facing < 0 && share >= 0 && share <= 1 && distance > 0) least = std::min(least, distance);
  }
  return least;
}

/// Returns the share's centroid if that can be seen from inside its longest piece, and otherwise a
/// point next to that piece.
Vec2 pointWithin(std::span<const OutlinePiece> pieces, Vec2 centroid) {
  const OutlinePiece longest = std::ranges::max(
      pieces, {}, [](const OutlinePiece& piece) { return length(piece.to - piece.from); });
  const Vec2 along = longest.to - longest.from, start = longest.from + along / 2;
  const Vec2 inward = normalized(Vec2{along.y, -along.x});
  if (dot(centroid - start, inward) > 0 && distanceAcross(pieces, start, centroid - start) > 1)
    return centroid;
  return start + inward * std::min(kRimPointDepth, distanceAcross(pieces, start, inward) / 2);
}

}  // namespace

std::vector<PixelShare> sharesAlong(std::span<const Region::Segment> outline,
                                    const PixelGrid& grid) {
  const std::vector<OutlinePiece> pieces = piecesOf(outline, grid);
  std::vector<PixelShare> shares;
  // What the pieces so far cover of each further pixel in their row, and its moment about the top.
  double covered = 0, coveredMoment = 0;
  for (size_t i = 0; i < pieces.size();) {
    const int x = pieces[i].x, y = pieces[i].y;
    if (i > 0 && pieces[i - 1].y != y) covered = coveredMoment = 0;
    const size_t first = i;
    const Vec2 corner = {double(x), double(y)};
    double area = covered;
    Vec2 moments = {covered / 2, coveredMoment};
    for (; i < pieces.size() && pieces[i].x == x && pieces[i].y == y; ++i) {
      const Vec2 along = pieces[i].to - pieces[i].from,
                 middle = pieces[i].from + along / 2 - corner;
      area += along.y * (1 - middle.x);
      moments += Vec2{(1 - middle.x * middle.x - along.x * along.x / 12) / 2,
                      (1 - middle.x) * middle.y - along.x * along.y / 12} *
                 along.y;
      covered += along.y;
      coveredMoment += along.y * middle.y;
    }
    if (x < 0 || std::abs(area) < kLeastShare || area > 1 - kLeastShare) continue;
    const Vec2 place =
        pointWithin(std::span(pieces).subspan(first, i - first), corner + moments / area);
    shares.push_back({x,
                      y,
                      area,
                      {mix(grid.bounds.low.x, grid.bounds.high.x, place.x / grid.width),
                       mix(grid.bounds.high.y, grid.bounds.low.y, place.y / grid.height)}});
  }
  return shares;
}

}  // namespace cevian
