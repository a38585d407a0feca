#include "renderer/image/texture.h"

#include "renderer/image/image_file.h"

namespace cevian {
namespace {

struct Neighbours {
  int first, second;
  double along;
};

Neighbours neighboursOf(double coordinate, int size) {
  const double wrapped = std::isfinite(coordinate) ? coordinate - std::floor(coordinate) : 0;
  const double position = wrapped * size - 0.5, below = std::floor(position);
  const int first = static_cast<int>(below);
  return {first < 0 ? size - 1 : first, first + 1 < size ? first + 1 : 0, position - below};
}

}  // namespace

Texture::Texture(const InputFile& file) : texels_(readImage(file).linearColors()) {
  if (!std::ranges::all_of(texels_.samples(), [](float value) { return std::isfinite(value); })) {
    throw InputError(file.mention, "'" + file.path.string() + "' has pixels that are not finite");
  }
}

Color Texture::at(Vec2 uv) const {
  const Neighbours x = neighboursOf(uv.x, texels_.width());
  const Neighbours y = neighboursOf(1 - uv.y, texels_.height());
  const auto row = [&](int index) {
    return mix(texels_.color(x.first, index), texels_.color(x.second, index), x.along);
  };
  return mix(row(y.first), row(y.second), y.along);
}

}  // namespace cevian
