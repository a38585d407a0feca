#include "renderer/assets/fields/interior_field.h"

#include "interp/fields/make_field.h"

namespace cevian {
namespace {

/// An error in uv is multiplied by the texture's size: this keeps it to a quarter of a texel.
double toleranceForUv(const TextureData& data) {
  const Vec2 used = Box2::around(data.cornerUvs).size();
  return 0.25 / std::max({used.x * data.textures[0].width, used.y * data.textures[0].height, 1.0});
}

}  // namespace

InteriorField::InteriorField(std::shared_ptr<const SurfaceData> data, MethodOptions options)
    : data_(std::move(data)),
      isContinuous_(options.method == kMeanValue),
      watch_(std::make_unique<RangeWatch>(*data_, options.warn)) {
  // Other methods pay dearly for a tighter tolerance, or cannot meet it.
  if (data_->isByUv() && options.method == kMeanValue) {
    options.tolerance = std::min(options.tolerance, toleranceForUv(data_->textured()));
  }
  const Model& model = data_->model();
  model.located([&] {
    field_ = data_->isTextured() && !data_->isByUv()
                 ? makeTextureField(model.solid(), data_->textured(), options)
                 : makeField(model.solid(), data_->corners(), options);
  });
}

Table InteriorField::evaluate(const Table& points) const {
  Table values = field_->evaluate(points);
  if (!data_->isByUv()) {
    watch_->check(points, values);
    return values;
  }
  Table colors(0, 3);
  for (size_t row = 0; row < values.rows(); ++row) {
    const Vec2 uv = {values(row, 0), values(row, 1)};
    const Color color = isFinite(uv) ? data_->textured().textures[0].at(uv) : grey(NAN);
    colors.append({color.x, color.y, color.z});
  }
  return colors;
}

}  // namespace cevian
