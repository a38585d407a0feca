// The texture cevian_field gives any shape the field inside a closed mesh, at the points that rays
// hit. docs/mitsuba.md lists its parameters.
//
//   <texture type="cevian_field" name="reflectance">
//     <shape type="obj" name="mesh"><string name="filename" value="agate.obj"/></shape>
//     <texture type="bitmap" name="texture"><string name="filename" value="agate.png"/></texture>
//   </texture>

#include <mitsuba/render/texture.h>

#include <atomic>
#include <deque>
#include <optional>

#include "plugin.h"

namespace mitsuba::cevian_host {
namespace {

/// A tensor or a bitmap texture, whose texels go into `room`.
cevian_image pictureOf(const Properties& properties, const std::string& name,
                       std::vector<float>& room) {
  if (properties.type(name) == Properties::Type::Any) {
    const auto& pixels = properties.get_any<Tensor>(name);
    if (pixels.ndim() != 3) Throw("\"%s\" needs a height, a width and channels.", name);
    return cevian::imageOf(pixels.data(), pixels.shape(1), pixels.shape(0), pixels.shape(2));
  }
  const auto texture = properties.get_texture<Texture<float, Rgb>>(name);
  const Vector<int, 2> size = texture->resolution();
  if (size.x() == 1 && size.y() == 1) Throw("\"%s\" must be a bitmap.", name);
  auto texel = dr::zeros<SurfaceInteraction<float, Rgb>>();
  for (int y = 0; y < size.y(); ++y) {
    for (int x = 0; x < size.x(); ++x) {
      texel.uv = (Point<float, 2>(x, y) + 0.5F) / Point<float, 2>(size);
      const Rgb color = texture->eval(texel);
      room.insert(room.end(), {color[0], color[1], color[2]});
    }
  }
  return cevian::imageOf(room.data(), size.x(), size.y(), 3);
}

/// What lies under the skin, from the properties whose names start with a prefix.
class Inside {
 public:
  Inside(const Properties& properties, const std::string& prefix) {
    // Each row is a depth, whether that is a share, and values, which are NaN for the surface's
    // own.
    const cevian_array stops = rowsOf(properties, prefix + "layers").view();
    for (size_t i = 0; i < stops.rows && stops.columns > 2; ++i) {
      const double* row = static_cast<const double*>(stops.data) + i * stops.columns;
      layers_.push_back({row[0], int(row[1]), row + 2, std::isnan(row[2]) ? 0 : stops.columns - 2});
      layerPatterns_.push_back(read(properties, prefix + "layer" + std::to_string(i), true));
    }
    const cevian_pattern *section = read(properties, prefix + "section", false),
                         *swatch = read(properties, prefix + "swatch", true);
    if (section != nullptr && swatch != nullptr) Throw("Give a section or a swatch, not both.");
    view = {rowsOf(properties, prefix + "faces").view(), layers_.data(), layers_.size(),
            layerPatterns_.data(), section != nullptr ? section : swatch};
  }
  Inside(const Inside&) = delete;
  Inside& operator=(const Inside&) = delete;

  cevian_inside view = {};

 private:
  struct Kept {
    cevian_pattern pattern = {};
    std::vector<float> texels;
    Vector<double, 3> axis;
  };

  const cevian_pattern* read(const Properties& properties, const std::string& name, bool isSwatch) {
    if (!properties.has_property(name)) return nullptr;
    Kept& own = kept_.emplace_back();
    own.pattern.picture = pictureOf(properties, name, own.texels);
    own.pattern.kind = isSwatch
                           ? int(CEVIAN_SWATCH)
                           : choiceOf(properties, name + "_mode", {"scatter", "sweep", "revolve"});
    if (properties.has_property(name + "_axis")) {
      own.axis = properties.get<Vector<double, 3>>(name + "_axis");
      own.pattern.axis = own.axis.data();
    }
    if (const std::string size = name + "_size"; isSwatch && properties.has_property(size)) {
      const bool isText = properties.type(size) == Properties::Type::String;
      const std::string text = isText ? properties.get<std::string>(size) : "";
      own.pattern.is_share = !text.empty() && text.back() == '%' ? 1 : 0;
      own.pattern.width = !isText ? properties.get<double>(size)
                                  : std::atof(text.c_str()) / (own.pattern.is_share != 0 ? 100 : 1);
      if (!(own.pattern.width > 0)) Throw("\"%s\" must be a length or a percentage above 0.", size);
    }
    return &own.pattern;
  }

  std::vector<cevian_layer> layers_;
  std::vector<const cevian_pattern*> layerPatterns_;
  std::deque<Kept> kept_;
};

/// The mesh and its data: tensors, or else a shape and a bitmap texture of Mitsuba's.
class Source {
 public:
  explicit Source(const Properties& properties)
      : values(rowsOf(properties, "values")),
        uvs(rowsOf(properties, "uv")),
        rate(cevian::Rate(choiceOf(properties, "rate", {"vertex", "corner"}))) {
    for (const char* name : {"image", "texture"}) {
      if (!image && properties.has_property(name)) image = pictureOf(properties, name, texels_);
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
  std::deque<Inside> insides;
  options.insides.push_back(insides.emplace_back(properties, "").view);
  for (std::string prefix = "part0_"; properties.has_property(prefix + "faces");
       prefix = "part" + std::to_string(insides.size() - 1) + "_")
    options.insides.push_back(insides.emplace_back(properties, prefix).view);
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
        clamps_(properties.get<bool>("clamp", true)),
        facesCuts_(properties.get<bool>("face_cuts", false)) {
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
      last = {number_, hit.p, lookUp(hit)};
    return last.color;
  }

  Rgb lookUp(const Hit& hit) const {
    const Point<double, 3> place = toField_ * Point<double, 3>(hit.p);
    const double point[] = {place.x(), place.y(), place.z()};
    double values[3] = {};
    if (!std::isfinite(point[0] + point[1] + point[2])) return 0;
    if (facesCuts_ && dr::squared_norm(hit.n) > 0) {
      const Normal<double, 3> normal = toField_ * Normal<double, 3>(hit.n);
      const std::vector<double> faced =
          field_.evaluateOnCut({point, 1, 3}, {normal.x(), normal.y(), normal.z()});
      std::copy(faced.begin(), faced.end(), values);
    } else {
      field_.evaluatePoint(point, values);
    }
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
  bool clamps_, facesCuts_;
};

}  // namespace
}  // namespace mitsuba::cevian_host

extern "C" MI_EXPORT void init_plugin(std::string_view name, mitsuba::PluginRegisterFn add) {
  mitsuba::cevian_host::registerPlugin<mitsuba::cevian_host::FieldTexture>(name, add);
}
