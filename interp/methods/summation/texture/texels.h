#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "interp/math/vec.h"

namespace cevian {

/// How a picture goes on past its edge.
enum class Wrap { kRepeat, kClamp, kMirror };

/// A picture over uv. As in OBJ, v runs upwards.
struct Texels {
  int width = 0, height = 0;
  /// Three numbers a texel, row by row from the top.
  std::shared_ptr<const float> colors;
  std::array<Wrap, 2> wraps = {};  ///< Along u and along v.
  /// Whether each texel is a square of one colour. Otherwise the picture is bilinear between their
  /// centres.
  bool isNearest = false;
  /// They are made on first use, and copies share them.
  struct Mipmaps {
    std::once_flag flag;
    std::vector<std::vector<float>> levels;
  };
  std::shared_ptr<Mipmaps> mipmaps = std::make_shared<Mipmaps>();

  friend bool operator==(const Texels&, const Texels&) = default;

  /// In these coordinates, the colour is one polynomial in each cell between whole numbers.
  Vec2 placeOf(Vec2 uv) const {
    const double shift = 0.5 * reach();
    return {uv.x * width - shift, (1 - uv.y) * height - shift};
  }
  /// The texel on the far side of a cell is so many further on than the one on its near side.
  int reach() const { return isNearest ? 0 : 1; }
  Vec3 atPlace(Vec2 place) const;
  Vec3 at(Vec2 uv) const { return atPlace(placeOf(uv)); }

  /// Returns the column for any whole number, wrapped into the picture.
  int columnOf(double x) const { return wrapped(x, width, wraps[0]); }
  const float* row(double y) const {
    return colors.get() + size_t{3} * width * wrapped(y, height, wraps[1]);
  }
  /// So many texels of a row, from any whole place on, and room to read one number more. `spare`
  /// holds them if they do not follow each other in the picture.
  const float* run(double x, double y, size_t count, std::vector<float>& spare) const;
  /// The picture halved so many times, or to one texel, as squares of one colour. It refers to this
  /// one, and cannot be reduced itself.
  Texels reduced(int level) const;
  /// Pixel art puts a face's corners on the borders of its texels, where the nearest texel may be a
  /// neighbour's. For such a picture, this moves the face's uv inwards by more than single
  /// precision rounds.
  void drawInwards(std::span<Vec2> uvs) const;

 private:
  static int wrapped(double index, int size, Wrap wrap) {
    if (index >= 0 && index < size) return int(index);
    if (!(std::abs(index) < 0x1p52)) return 0;
    if (wrap == Wrap::kClamp) return index < 0 ? 0 : size - 1;
    const int period = wrap == Wrap::kMirror ? 2 * size : size;
    const int rest = int((int64_t(index) % period + period) % period);
    return rest < size ? rest : period - 1 - rest;
  }
};

inline Vec3 Texels::atPlace(Vec2 place) const {
  if (!isFinite(place)) place = {};
  const double x = std::floor(place.x), y = std::floor(place.y);
  const int left = 3 * columnOf(x), right = 3 * columnOf(x + reach());
  const auto along = [&](const float* texels) {
    return mix(Vec3{texels[left], texels[left + 1], texels[left + 2]},
               Vec3{texels[right], texels[right + 1], texels[right + 2]}, place.x - x);
  };
  return mix(along(row(y)), along(row(y + reach())), place.y - y);
}

}  // namespace cevian
