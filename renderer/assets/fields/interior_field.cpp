#include "renderer/assets/fields/interior_field.h"

#include <map>

namespace cevian {
namespace {

/// Tightens the tolerance where the data need that.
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

/// The colours for what a field carries: a texture's at its uv, and then a palette's.
struct Coloring {
  Color operator()(std::span<const double> carried) const {
    if (!data->isByUv()) return palette.colorOf(carried);
    const Vec2 uv = {carried[0], carried[1]};
    const Color color = isFinite(uv) ? data->textured().textures[0].at(uv) : grey(NAN);
    return palette.colorOf(std::array{color.x, color.y, color.z});
  }

  const SurfaceData* data;
  Palette palette;
  RangeWatch* watch;  ///< It may be null.
};

class ColoredField final : public Interpolant {
 public:
  ColoredField(std::unique_ptr<Interpolant> carried, std::shared_ptr<const Coloring> coloring)
      : carried_(std::move(carried)), coloring_(std::move(coloring)) {}

  size_t dimension() const override { return 3; }
  size_t channels() const override { return 3; }
  std::unique_ptr<Interpolant> narrowedTo(const Box3& box) const override {
    std::unique_ptr<Interpolant> narrowed = carried_->narrowedTo(box);
    return narrowed ? std::make_unique<ColoredField>(std::move(narrowed), coloring_) : nullptr;
  }
  size_t bytes() const override { return sizeof *this + carried_->bytes(); }
  size_t work() const override { return carried_->work(); }
  double detailIn(const Box3& box) const override { return carried_->detailIn(box); }
  void weightSums(std::span<const double> points, std::span<double> out) const override {
    carried_->weightSums(points, out);
  }

 private:
  void computeValues(std::span<const double> points, std::span<double> out) const override {
    Table values(points.size() / 3, carried_->channels());
    carried_->evaluate(points, values.cells());
    if (coloring_->watch != nullptr) coloring_->watch->check(points, values);
    for (size_t row = 0; row < values.rows(); ++row) {
      const Color color = (*coloring_)(values.row(row));
      for (int c = 0; c < 3; ++c) out[3 * row + c] = color[c];
    }
  }

  std::unique_ptr<Interpolant> carried_;
  std::shared_ptr<const Coloring> coloring_;
};

FieldRecipe recipeForCarried(const SurfaceData& data) {
  const ClosedMesh& solid = data.model().solid();
  return data.isTextured() && !data.isByUv() ? FieldRecipe::ofTexture(solid, data.textured())
                                             : FieldRecipe::ofValues(solid, data.corners());
}

FieldRecipe recipeForColors(const SurfaceData& data, const Palette& palette, RangeWatch* watch) {
  const FieldRecipe carried = recipeForCarried(data);
  const auto coloring =
      std::make_shared<const Coloring>(Coloring{&data, palette, data.isByUv() ? nullptr : watch});
  FieldRecipe recipe = {
      carried.domain,
      [&data, carried, coloring](MethodOptions options,
                                 Table& extremes) -> std::unique_ptr<Interpolant> {
        extremes = Table::fromCells(3, {0, 0, 0, 1, 1, 1});
        return std::make_unique<ColoredField>(
            carried.make(optionsForData(data, std::move(options))), coloring);
      },
      [carried, coloring] {
        const CornerData values = carried.corners();
        CornerData colors = {Table(0, 3), values.rows};
        for (size_t row = 0; row < values.values.rows(); ++row) {
          const Color color = (*coloring)(values.values.row(row));
          colors.values.append({color.x, color.y, color.z});
        }
        return colors;
      }};
  std::map<const SurfaceData*, std::shared_ptr<const Interpolant>> others = {{nullptr, nullptr}};
  for (const ColorStop& stop : data.layers()) {
    const auto [other, isNew] = others.try_emplace(stop.field.get());
    if (isNew) {
      stop.field->model().located([&, &slot = other->second] {
        slot = recipeForColors(*stop.field, stop.field->surfacePalette(), nullptr)
                   .make(stop.fieldOptions);
      });
    }
    recipe.layers.push_back({stop.depth, stop.isShare, {}, other->second});
    if (stop.color) recipe.layers.back().values = {stop.color->x, stop.color->y, stop.color->z};
  }
  return recipe;
}

}  // namespace

bool givesOwnValues(const SurfaceData& data) {
  return !data.isByUv() && data.layers().empty();
}

FieldRecipe recipeFor(const SurfaceData& data, RangeWatch& watch) {
  if (givesOwnValues(data)) return recipeForCarried(data);
  return recipeForColors(data, data.layers().empty() ? Palette() : data.surfacePalette(), &watch);
}

InteriorField::InteriorField(std::shared_ptr<const SurfaceData> data, const MethodOptions& options)
    : data_(std::move(data)), watch_(std::make_unique<RangeWatch>(*data_, options.warn)) {
  data_->model().located([&] {
    const FieldRecipe recipe = recipeFor(*data_, *watch_);
    // Colours can change too quickly for a cache, so only what the surface carries gets one.
    field_ = givesOwnValues(*data_) ? recipe.make(options) : recipe.makeLayered(options);
  });
}

Table InteriorField::evaluate(const Table& points) const {
  Table values = field_->evaluate(points);
  if (givesOwnValues(*data_)) watch_->check(points.cells(), values);
  return values;
}

}  // namespace cevian
