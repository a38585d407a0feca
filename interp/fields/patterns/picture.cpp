#include "interp/fields/patterns/picture.h"

namespace cevian::patterns {
namespace {

/// A larger picture is halved to save memory, as no cut shows that much of it.
constexpr int kLongestSide = 2560;

template <class Value, class Key>
double medianBy(std::vector<Value>& values, Key key) {
  const auto middle = values.begin() + long(values.size() / 2);
  std::ranges::nth_element(values, middle, {}, key);
  return std::invoke(key, *middle);
}

}  // namespace

double medianOf(std::vector<double> values) {
  return medianBy(values, std::identity());
}

Vec3 medianOf(std::vector<Vec3> tones) {
  return {medianBy(tones, &Vec3::x), medianBy(tones, &Vec3::y), medianBy(tones, &Vec3::z)};
}

Picture::Picture(const Texels& texels) {
  for (int level = 0;; ++level) {
    const Texels own = texels.reduced(level);
    if (std::max(own.width, own.height) > kLongestSide) continue;
    const float* color = own.colors.get();
    for (Pixel& pixel : levels_.emplace_back(own.width, own.height).cells) {
      for (int c = 0; c < 3; ++c) pixel.lanes[c] = std::sqrt(std::max(0.0F, *color++));
    }
    if (std::max(own.width, own.height) == 1) break;
  }
  width_ = levels_[0].width;
  height_ = levels_[0].height;
  origin_ = {0.5 / width_, 0.5 / height_};
  step_ = origin_ * 2;
}

void Picture::narrowTo(const Box2& places, int side) {
  const Vec2 low = max(places.low, bounds().low), size = min(places.high, bounds().high) - low;
  // A cell is never smaller than a pixel.
  const double cell = std::max(std::max(size.x, size.y) / side, 1 / (step_.x * levels_[0].width));
  width_ = std::max(1, int(std::lround(size.x / cell)));
  height_ = std::max(1, int(std::lround(size.y / cell)));
  origin_ += Vec2{(low.x + cell / 2) * step_.x, (low.y + cell / 2) * step_.y};
  step_ = step_ * cell;
}

size_t Picture::levelFor(double spacing) const {
  // Interpolation blurs too, so a level's pixels may be a little closer than the samples.
  const double pixels = 1.1 * spacing * step_.x * levels_[0].width;
  return pixels > 1 ? std::min<size_t>(std::ilogb(pixels), levels_.size() - 1) : 0;
}

Grid<Vec3> Picture::tones() const {
  Grid<Vec3> grid(width_, height_);
  const size_t level = levelFor(1);
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) grid(x, y) = toneAt({double(x), double(y)}, level);
  }
  return grid;
}

}  // namespace cevian::patterns
