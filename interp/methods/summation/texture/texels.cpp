#include "interp/methods/summation/texture/texels.h"

#include <algorithm>

#include "interp/math/box.h"

namespace cevian {
namespace {

int halfOfSide(int side) {
  return (side + 1) / 2;
}

/// Calls `add(to, from, weight)` for each pair of a texel and a larger one that overlap, along a
/// side of this many texels. An odd side shares some, so that the larger ones still span it evenly.
template <class Add>
void forEachOverlap(int side, const Add& add) {
  const int64_t half = halfOfSide(side);
  for (int64_t to = 0; to < half; ++to) {
    for (int64_t from = to * side / half; from * half < (to + 1) * side; ++from) {
      const int64_t overlap =
          std::min((from + 1) * half, (to + 1) * side) - std::max(from * half, to * side);
      add(size_t(to), size_t(from), float(overlap) / float(side));
    }
  }
}

std::vector<float> halved(const float* colors, int width, int height) {
  struct Overlap {
    size_t to, from;
    float weight;
  };
  std::vector<Overlap> columns;
  forEachOverlap(width, [&](size_t to, size_t from, float weight) {
    columns.push_back({3 * to, 3 * from, weight});
  });
  const size_t rowSize = size_t{3} * halfOfSide(width);
  std::vector<float> result(rowSize * halfOfSide(height));
  forEachOverlap(height, [&](size_t toRow, size_t fromRow, float share) {
    const float* source = colors + 3 * fromRow * width;
    float* target = &result[toRow * rowSize];
    for (const auto [to, from, weight] : columns) {
      for (size_t c = 0; c < 3; ++c) target[to + c] += share * weight * source[from + c];
    }
  });
  return result;
}

}  // namespace

const float* Texels::run(double x, double y, size_t count, std::vector<float>& spare) const {
  const float* texels = row(y);
  const size_t first = columnOf(x);
  if (first + count < size_t(width) && (wraps[0] == Wrap::kRepeat || double(first) == x))
    return texels + 3 * first;
  spare.resize(3 * count + 1);
  for (size_t i = 0; i < count; ++i)
    std::copy_n(texels + 3 * size_t(columnOf(x + double(i))), 3, &spare[3 * i]);
  return spare.data();
}

Texels Texels::reduced(int level) const {
  std::call_once(mipmaps->flag, [&] {
    const float* last = colors.get();
    for (int x = width, y = height; x > 1 || y > 1; x = halfOfSide(x), y = halfOfSide(y))
      last = mipmaps->levels.emplace_back(halved(last, x, y)).data();
  });
  Texels result = {width, height, {std::shared_ptr<void>(), colors.get()}, wraps, true, nullptr};
  for (size_t i = 0; i < std::min<size_t>(level, mipmaps->levels.size()); ++i) {
    result.width = halfOfSide(result.width);
    result.height = halfOfSide(result.height);
    result.colors = {std::shared_ptr<void>(), mipmaps->levels[i].data()};
  }
  return result;
}

void Texels::drawInwards(std::span<Vec2> uvs) const {
  if (!isNearest) return;
  constexpr double kTexels = 2e-3;
  const Box2 bounds = Box2::around(uvs);
  const Vec2 step = min({kTexels / width, kTexels / height}, bounds.size() / 2);
  for (Vec2& uv : uvs) uv = min(max(uv, bounds.low + step), bounds.high - step);
}

}  // namespace cevian
