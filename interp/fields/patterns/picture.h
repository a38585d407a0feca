#pragma once

#include <functional>
#include <vector>

#include "interp/math/box.h"
#include "interp/methods/summation/texture/texels.h"

namespace cevian::patterns {

/// Rises smoothly from 0 at `low` to 1 at `high`.
inline double smoothStep(double low, double high, double x) {
  const double t = std::clamp((x - low) / (high - low), 0.0, 1.0);
  return t * t * (3 - 2 * t);
}

/// Mirrors a number back and forth until it lies between the two. Holding it at a limit would draw
/// the picture out into streaks.
inline double folded(double value, double low, double high) {
  if (value >= low && value <= high) return value;
  if (!(high > low)) return low;
  const double turns = (value - low) / (2 * (high - low));
  return high - (high - low) * std::abs(2 * (turns - std::floor(turns)) - 1);
}

double medianOf(std::vector<double> values);
/// Channel by channel.
Vec3 medianOf(std::vector<Vec3> tones);

/// Cells, row by row from the top. The centre of cell (x, y) is the place (x, y).
template <class Cell>
struct Grid {
  Grid() = default;
  Grid(int columns, int rows, Cell fill = {})
      : width(columns), height(rows), cells(size_t(columns) * rows, fill) {}

  Cell& operator()(int x, int y) { return cells[size_t(y) * width + x]; }
  const Cell& operator()(int x, int y) const { return cells[size_t(y) * width + x]; }
  /// Beyond the grid, its edge is repeated.
  const Cell& near(int x, int y) const {
    return (*this)(std::clamp(x, 0, width - 1), std::clamp(y, 0, height - 1));
  }

  /// Interpolates what `valueOf` gives for the four cells around a place.
  template <class ValueOf = std::identity>
  auto at(Vec2 place, const ValueOf& valueOf = {}) const {
    const double u = std::max(0.0, std::min(place.x, width - 1.0)),
                 v = std::max(0.0, std::min(place.y, height - 1.0));
    const int x = int(u), y = int(v), right = std::min(x + 1, width - 1);
    const auto along = [&](int row) {
      return mix(valueOf((*this)(x, row)), valueOf((*this)(right, row)), u - x);
    };
    const auto upper = along(y);
    return mix(upper, along(std::min(y + 1, height - 1)), v - y);
  }

  /// A grid of the same size, with `make(x, y)` in its cells.
  template <class Make>
  auto mapped(const Make& make) const {
    Grid<decltype(make(0, 0))> result(width, height);
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) result(x, y) = make(x, y);
    }
    return result;
  }

  /// Two running means along each axis, which come close to a Gaussian.
  Grid blurred(int radius) const {
    Grid result = *this;
    for (int pass = 0; pass < 4; ++pass) {
      Grid turned(result.height, result.width);
      for (int y = 0; y < result.height; ++y) {
        Cell sum = {};
        for (int x = -radius; x <= radius; ++x) sum += result.near(x, y);
        for (int x = 0; x < result.width; ++x) {
          turned(y, x) = sum * (1.0 / (2 * radius + 1));
          sum += result.near(x + radius + 1, y) - result.near(x - radius, y);
        }
      }
      result = std::move(turned);
    }
    return result;
  }

  int width = 0, height = 0;
  std::vector<Cell> cells;
};

inline Vec2 slopeAt(const Grid<double>& grid, int x, int y) {
  return Vec2{grid.near(x + 1, y) - grid.near(x - 1, y),
              grid.near(x, y + 1) - grid.near(x, y - 1)} /
         2;
}

/// A picture at each halving of its size, seen through a window. It is studied on a coarse grid
/// over that window, and places are counted in the cells of that grid.
///
/// It gives *tones*, the square roots of linear colours, in which equal steps look about equal.
class Picture {
 public:
  explicit Picture(const Texels& texels);

  /// Shows only this much of the present window, with at most so many cells along its longer side.
  void narrowTo(const Box2& places, int side);
  /// The corners of the window.
  Box2 bounds() const { return {{-0.5, -0.5}, {width_ - 0.5, height_ - 0.5}, false}; }

  /// The halving that suits samples which lie so many cells apart.
  size_t levelFor(double spacing) const;
  Vec3 toneAt(Vec2 place, size_t level) const {
    const Grid<Pixel>& own = levels_[level];
    const Vec2 share = origin_ + Vec2{place.x * step_.x, place.y * step_.y};
    const Pixel tone = own.at({share.x * own.width - 0.5, share.y * own.height - 0.5});
    return {tone.lanes[0], tone.lanes[1], tone.lanes[2]};
  }
  Grid<Vec3> tones() const;

 private:
  /// Speed only. With a fourth number, it fills a vector register.
  struct Pixel {
    using Lanes = float __attribute__((vector_size(16)));

    Pixel operator+(Pixel other) const { return {lanes + other.lanes}; }
    Pixel operator*(double factor) const { return {lanes * float(factor)}; }

    Lanes lanes = {};
  };

  std::vector<Grid<Pixel>> levels_;
  int width_, height_;
  Vec2 origin_, step_;  ///< As shares of the picture's sides.
};

/// The subject of a photograph.
struct Silhouette {
  /// Narrows the picture to the subject. Throws std::invalid_argument if there is none.
  Silhouette(Picture& picture, const Texels& alpha);

  /// The distance from the outline as a share of the greatest, and negative outside.
  Grid<double> depths;
  double greatest = 0;  ///< In cells.
};

}  // namespace cevian::patterns
