// The texture cevian_field gives any shape the field inside a closed mesh, at the points that rays
// hit. docs/mitsuba.md lists its parameters.
//
//   <texture type="cevian_field" name="reflectance">
//     <shape type="obj" name="mesh"><string name="filename" value="agate.obj"/></shape>
//     <texture type="bitmap" name="texture"><string name="filename" value="agate.png"/></texture>
//   </texture>

#include <mitsuba/render/texture.h>

#include <atomic>
#include <optional>

#include "plugin.h"

namespace mitsuba::cevian_host {
namespace {

/// The mesh and its data: tensors, or else a shape and a bitmap texture of Mitsuba's.
class Source {
 public:
  explicit Source(const Properties& properties)
      : values(rowsOf(properties, "values")),
        uvs(rowsOf(properties, "uv")),
        rate(cevian::Rate(choiceOf(properties, "rate", {"vertex", "corner"}))) {
    if (properties.has_property("image")) {
      const auto& pixels = properties.get_any<Tensor>("image");
      if (pixels.ndim() != 3) Throw("The image needs a height, a width and channels.");
      image = cevian::imageOf(pixels.data(), pixels.shape(1), pixels.shape(0), pixels.shape(2));
    } else if (properties.has_property("texture")) {
      takeTexture(*properties.get_texture<Texture<float, Rgb>>("texture"));
    }
    if (properties.has_property("mesh")) {
      takeShape(properties);
    } else {
      positions = requiredRowsOf(properties, "vertices");
      indices = requiredRowsOf(properties, "indices");
      faceSizes = rowsOf(properties, "face_sizes");
    }
    if (image && uvs.view().rows == 0) Throw("A picture needs a mesh with uv.");
    if (!image && values.view().rows == 0) Throw("The field needs values or a picture.");
  }

  /// Of all the numbers in the data, which are floats or doubles.
  std::pair<float, float> meanAndMost() const {
    const cevian_array data = image ? image->pixels : values.view();
    double sum = 0, most = 0;
    for (size_t i = 0; i < data.rows * data.columns; ++i) {
      const double value = data.type == CEVIAN_FLOAT ? static_cast<const float*>(data.data)[i]
                                                     : static_cast<const double*>(data.data)[i];
      sum += value;
      most = std::max(most, value);
    }
    return {float(sum / double(data.rows * data.columns)), float(most)};
  }

  cevian::Array positions, indices, faceSizes, values, uvs;
  cevian::Rate rate;
  std::optional<cevian_image> image;

 private:
  void takeTexture(const Texture<float, Rgb>& texture) {
    const Vector<int, 2> size = texture.resolution();
    if (size.x() == 1 && size.y() == 1) Throw("\"texture\" must be a bitmap.");
    auto texel = dr::zeros<SurfaceInteraction<float, Rgb>>();
    for (int y = 0; y < size.y(); ++y) {
      for (int x = 0; x < size.x(); ++x) {
        texel.uv = (Point<float, 2>(x, y) + 0.5F) / Point<float, 2>(size);
        const Rgb color = texture.eval(texel);
        texels_.insert(texels_.end(), {color[0], color[1], color[2]});
      }
    }
    image = cevian::imageOf(texels_.data(), size.x(), size.y(), 3);
  }

  void takeShape(const Properties& properties) {
    auto* mesh = properties.try_get<Mesh<float, Rgb>>("mesh");
    if (mesh == nullptr) Throw("\"mesh\" must be a shape made of triangles.");
    const size_t count = mesh->vertex_count();
    positions = {mesh->vertex_positions_buffer().data(), count, 3};
    indices = {mesh->faces_buffer().data(), mesh->face_count(), 3};
    if (image && mesh->has_vertex_texcoords()) {
      // Mitsuba's v runs downwards.
      const float* given = mesh->vertex_texcoords_buffer().data();
      for (size_t v = 0; v < count; ++v) turnedUvs_.push_back({given[2 * v], 1 - given[2 * v + 1]});
      uvs = turnedUvs_;
    }
    if (image || properties.has_property("values")) return;
    const auto name = properties.get<std::string>("attribute", "vertex_color");
    if (name.rfind("vertex_", 0) != 0) Throw("The attribute must be one of the vertices.");
    const auto& numbers = mesh->attribute_buffer(name);
    values = {numbers.data(), count, numbers.size() / count};
  }

  std::vector<float> texels_;
  std::vector<std::array<float, 2>> turnedUvs_;
};

cevian::Field fieldOf(const Source& source, const Properties& properties) {
  cevian::SolidSettings solid;
  if (properties.has_property("shells"))
    solid.shells = cevian_shells(choiceOf(properties, "shells", {"together", "separate"}));
  solid.nested = cevian_nested(choiceOf(properties, "nested", {"cavity", "solid", "by_winding"}));
  solid.weld = properties.get<double>("weld", solid.weld);
  const auto domain =
      cevian::Domain::solid(source.positions, source.indices, source.faceSizes, solid);
  cevian::Options options = optionsOf(properties, 1e-3);
  options.cacheMegabytes = properties.get<double>("cache_megabytes", 256);
  options.byUv = choiceOf(properties, "interpolate", {"color", "uv"}) == 1;
  // Each row is a depth, whether that is a share, and values, which are NaN for the surface's own.
  const cevian_array stops = rowsOf(properties, "layers").view();
  for (size_t i = 0; i < stops.rows && stops.columns > 2; ++i) {
    const double* row = static_cast<const double*>(stops.data) + i * stops.columns;
    options.layers.push_back(
        {row[0], int(row[1]), row + 2, std::isnan(row[2]) ? 0 : stops.columns - 2});
  }
  if (!source.image) return {domain, source.values, options, source.rate};
  const int wrap = choiceOf(properties, "wrap_mode", {"repeat", "clamp", "mirror"});
  return cevian::Field::textured(domain, source.uvs, {{*source.image, wrap, wrap}}, options,
                                 source.rate);
}

class FieldTexture final : public Texture<float, Rgb> {
 public:
  using Hit = SurfaceInteraction<float, Rgb>;

  explicit FieldTexture(const Properties& properties)
      : FieldTexture(properties, Source(properties)) {}

  Rgb eval(const Hit& hit, bool /*active*/) const override { return colorAt(hit); }
  Rgb eval_3(const Hit& hit, bool /*active*/) const override { return colorAt(hit); }
  float eval_1(const Hit& hit, bool /*active*/) const override {
    return channels_ == 1 ? colorAt(hit)[0] : luminance(colorAt(hit));
  }
  std::pair<Wavelength, Rgb> sample_spectrum(const Hit& hit, const Wavelength& /*sample*/,
                                             bool /*active*/) const override {
    return {{}, colorAt(hit)};
  }

  float mean() const override { return bounded(meanAndMost_.first); }
  float max() const override { return bounded(meanAndMost_.second); }
  // To Mitsuba, this means that it varies with uv, by which an area light would then sample it.
  bool is_spatially_varying() const override { return false; }

  std::string to_string() const override { return "CevianField[]"; }

  MI_DECLARE_CLASS(CevianField)

 private:
  FieldTexture(const Properties& properties, const Source& source)
      : Texture(properties),
        field_(fieldOf(source, properties)),
        channels_(field_.channels()),
        toField_(properties.get<Placement>("to_world", Placement()).inverse()),
        meanAndMost_(source.meanAndMost()),
        clamps_(properties.get<bool>("clamp", true)) {
    if (channels_ != 1 && channels_ != 3)
      Throw("The values need 1 or 3 channels, not %zu.", channels_);
  }

  /// Outside the mesh, mean value fields leave their range, and other methods are not defined.
  float bounded(double value) const {
    return std::isnan(value) ? 0 : float(clamps_ ? std::clamp(value, 0.0, 1.0) : value);
  }

  /// A material asks for its colour several times at each hit.
  Rgb colorAt(const Hit& hit) const {
    thread_local struct {
      uint64_t texture = 0;
      Point<float, 3> position;
      Rgb color;
    } last;
    if (last.texture != number_ || dr::any(last.position != hit.p))
      last = {number_, hit.p, lookUp(hit.p)};
    return last.color;
  }

  Rgb lookUp(Point<float, 3> position) const {
    const Point<double, 3> place = toField_ * Point<double, 3>(position);
    const double point[] = {place.x(), place.y(), place.z()};
    double values[3] = {};
    if (!std::isfinite(point[0] + point[1] + point[2])) return 0;
    field_.evaluatePoint(point, values);
    if (channels_ == 1) return bounded(values[0]);
    return {bounded(values[0]), bounded(values[1]), bounded(values[2])};
  }

  using Placement = AffineTransform<Point<double, 4>>;

  static inline std::atomic<uint64_t> made_ = 0;
  uint64_t number_ = ++made_;  ///< Unlike its address, no later texture has the same.
  cevian::Field field_;
  size_t channels_;
  Placement toField_;
  std::pair<float, float> meanAndMost_;
  bool clamps_;
};

}  // namespace
}  // namespace mitsuba::cevian_host

extern "C" MI_EXPORT void init_plugin(std::string_view name, mitsuba::PluginRegisterFn add) {
  mitsuba::cevian_host::registerPlugin<mitsuba::cevian_host::FieldTexture>(name, add);
}
