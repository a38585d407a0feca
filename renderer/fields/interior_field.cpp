#include "renderer/fields/interior_field.h"

namespace cevian {
namespace {

/// An error in uv is multiplied by the texture's size: this keeps it to a quarter of a texel.
double toleranceForUv(const Mesh& mesh, const Texture& texture) {
  Box2 used;
  for (size_t corner = 0; corner < mesh.cornerUvs.size(); ++corner) used.extend(mesh.uvAt(corner));
  return 0.25 / std::max({used.size().x * texture.texels().width(),
                          used.size().y * texture.texels().height(), 1.0});
}

}  // namespace

InteriorField::InteriorField(std::shared_ptr<const SurfaceData> data, MethodOptions options)
    : data_(std::move(data)) {
  const Model& model = data_->model();
  const CornerData corners = {data_->rows(), data_->cornerRows()};
  // Other methods pay dearly for a tighter tolerance, or cannot meet it.
  if (const Texture* texture = data_->texture();
      texture != nullptr && options.method == kDefaultMethod) {
    options.tolerance = std::min(options.tolerance, toleranceForUv(model.mesh(), *texture));
  }
  model.located([&] { field_ = makeField(model.solid(), corners, options); });
}

Table InteriorField::evaluate(const Table& points) const {
  Table values = field_->evaluate(points);
  if (data_->texture() == nullptr) return values;
  Table colors(0, 3);
  for (size_t row = 0; row < values.rows(); ++row) {
    const Vec2 uv = {values(row, 0), values(row, 1)};
    const Color color = isFinite(uv) ? data_->texture()->at(uv) : grey(NAN);
    colors.append({color.x, color.y, color.z});
  }
  return colors;
}

}  // namespace cevian
