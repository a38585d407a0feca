#include "renderer/assets/fields/interior_field.h"

#include "interp/fields/make_field.h"

namespace cevian {

MethodOptions optionsForData(const SurfaceData& data, MethodOptions options) {
  // Other methods pay dearly for a tighter tolerance, or cannot meet it.
  if (!data.isByUv() || options.method != kMeanValue) return options;
  // An error in uv is multiplied by the texture's size: this keeps it to a quarter of a texel.
  const Vec2 used = Box2::around(data.textured().cornerUvs).size();
  const Texels& texels = data.textured().textures[0];
  options.tolerance = std::min(
      options.tolerance, 0.25 / std::max({used.x * texels.width, used.y * texels.height, 1.0}));
  return options;
}

Table colorsAtUvs(const Texels& texels, const Table& uvs) {
  Table colors(uvs.rows(), 3);
  for (size_t row = 0; row < uvs.rows(); ++row) {
    const Vec2 uv = {uvs(row, 0), uvs(row, 1)};
    const Color color = isFinite(uv) ? texels.at(uv) : grey(NAN);
    for (int c = 0; c < 3; ++c) colors(row, c) = color[c];
  }
  return colors;
}

InteriorField::InteriorField(std::shared_ptr<const SurfaceData> data, MethodOptions options)
    : data_(std::move(data)), watch_(std::make_unique<RangeWatch>(*data_, options.warn)) {
  options = optionsForData(*data_, std::move(options));
  const Model& model = data_->model();
  model.located([&] {
    field_ = data_->isTextured() && !data_->isByUv()
                 ? makeTextureField(model.solid(), data_->textured(), options)
                 : makeField(model.solid(), data_->corners(), options);
  });
}

Table InteriorField::evaluate(const Table& points) const {
  Table values = field_->evaluate(points);
  if (data_->isByUv()) return colorsAtUvs(data_->textured().textures[0], values);
  watch_->check(points, values);
  return values;
}

}  // namespace cevian
