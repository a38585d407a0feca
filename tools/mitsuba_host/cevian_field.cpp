// The texture cevian_field gives any shape the field inside a closed mesh, at the points that rays
// hit. docs/mitsuba.md lists its parameters.
//
//   <texture type="cevian_field" name="reflectance">
//     <shape type="obj" name="mesh"><string name="filename" value="agate.obj"/></shape>
//     <texture type="bitmap" name="texture"><string name="filename" value="agate.png"/></texture>
//   </texture>

#include <drjit/color.h>

#include <atomic>
#include <deque>
#include <mutex>

#include "picture.h"

namespace mitsuba::cevian_host {
namespace {

/// In an array of floats or doubles without gaps.
double numberIn(const cevian_array& data, size_t index) {
  return data.type == CEVIAN_FLOAT ? static_cast<const float*>(data.data)[index]
                                   : static_cast<const double*>(data.data)[index];
}

/// It is 0 or more, and NaN does not count.
double greatestOf(const cevian_array& data) {
  double most = 0;
  for (size_t i = 0; i < data.rows * data.columns; ++i) most = std::max(most, numberIn(data, i));
  return most;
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
      most = std::max(most, greatestOf(cevian::Array(row + 2, 1, stops.columns - 2).view()));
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
  double most = 0;  ///< No value under the skin is greater.

 private:
  struct Kept {
    Kept(const Properties& properties, const std::string& name) : picture(properties, name) {}

    HostPicture picture;
    cevian_pattern pattern = {};
    Vector<double, 3> axis;
  };

  const cevian_pattern* read(const Properties& properties, const std::string& name, bool isSwatch) {
    if (!properties.has_property(name)) return nullptr;
    Kept& own = kept_.emplace_back(properties, name);
    own.pattern.picture = own.picture.texture.image;
    // A blend of patches keeps their contrast, so it can be brighter than any of their pixels.
    most = std::max({most, 1.0, greatestOf(own.pattern.picture.pixels)});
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
      : values_(rowsOf(properties, "values")),
        uvs_(rowsOf(properties, "uv")),
        colors_(rowsOf(properties, "colors")),
        rate_(cevian::Rate(choiceOf(properties, "rate", {"vertex", "corner"}))) {
    takeMaterials(properties);
    if (properties.has_property("mesh")) {
      takeShape(properties);
    } else {
      positions_ = requiredRowsOf(properties, "vertices");
      indices_ = requiredRowsOf(properties, "indices");
      faceSizes_ = rowsOf(properties, "face_sizes");
    }
    if (!pictures_.empty() && uvs_.view().rows == 0) Throw("A picture needs a mesh with uv.");
    if (materials_.empty() && values_.view().rows == 0)
      Throw("The field needs values or a picture.");
    if (!pictures_.empty()) placeUvs(pictures_[0].toUv, properties.has_property("uv"));
    insides_.emplace_back(properties, "");
    for (std::string prefix = "part0_"; properties.has_property(prefix + "faces");
         prefix = "part" + std::to_string(insides_.size() - 1) + "_")
      insides_.emplace_back(properties, prefix);
  }

  cevian::Field field(const Properties& properties) const {
    cevian::SolidSettings solid;
    if (properties.has_property("shells"))
      solid.shells = cevian_shells(choiceOf(properties, "shells", {"together", "separate"}));
    solid.nested = cevian_nested(choiceOf(properties, "nested", {"cavity", "solid", "by_winding"}));
    solid.weld = properties.get<double>("weld", solid.weld);
    const auto domain = cevian::Domain::solid(positions_, indices_, faceSizes_, solid);
    cevian::Options options = optionsOf(properties, 1e-3);
    options.cacheMegabytes = properties.get<double>("cache_megabytes", 256);
    options.byUv = choiceOf(properties, "interpolate", {"color", "uv"}) == 1;
    for (const Inside& inside : insides_) options.insides.push_back(inside.view);
    if (materials_.empty()) return {domain, values_, options, rate_};
    return cevian::Field::ofMaterials(domain, materials_, rowsOf(properties, "face_materials"),
                                      uvs_, colors_, options, rate_);
  }

  /// No value on the surface or in a layer is greater.
  double most() const {
    double most = greatestOf(values_.view());
    const double tint = colors_.view().rows > 0 ? greatestOf(colors_.view()) : 1;
    for (const auto& [texture, color, isNearest] : materials_) {
      most = std::max(most, tint * *std::max_element(color, color + 3) *
                                (texture != nullptr ? greatestOf(texture->image.pixels) : 1));
    }
    for (const Inside& inside : insides_) most = std::max(most, inside.most);
    return most;
  }

  double diagonal() const {
    const cevian_array all = positions_.view(3);
    BoundingBox<Point<double, 3>> box;
    for (size_t i = 0; i < all.rows; ++i) {
      box.expand(Point<double, 3>(numberIn(all, 3 * i), numberIn(all, 3 * i + 1),
                                  numberIn(all, 3 * i + 2)));
    }
    return dr::norm(box.extents());
  }

 private:
  void takeMaterials(const Properties& properties) {
    for (const char* name : {"image", "texture"}) {
      if (!properties.has_property(name)) continue;
      HostPicture& picture = pictures_.emplace_back(properties, name);
      if (properties.has_property("wrap_mode")) {
        picture.texture.wrap_u = picture.texture.wrap_v =
            choiceOf(properties, "wrap_mode", {"repeat", "clamp", "mirror"});
      }
      materials_.push_back({&picture.texture, {1, 1, 1}, picture.isNearest ? 1 : 0});
      return;
    }
    // Each row is a colour, the cevian_wrap of u and of v, and whether texels are squares.
    const cevian_array rows = rowsOf(properties, "materials").view();
    if (rows.rows > 0 && rows.columns != 6) Throw("\"materials\" needs six columns.");
    for (size_t i = 0; i < rows.rows; ++i) {
      const double* row = static_cast<const double*>(rows.data) + i * rows.columns;
      materials_.push_back({nullptr, {row[0], row[1], row[2]}, int(row[5])});
      if (const std::string name = "image" + std::to_string(i); properties.has_property(name)) {
        cevian_texture& texture = pictures_.emplace_back(properties, name).texture;
        texture = {texture.image, int(row[3]), int(row[4])};
        materials_.back().texture = &texture;
      }
    }
  }

  void takeShape(const Properties& properties) {
    auto* mesh = properties.try_get<Mesh<float, Rgb>>("mesh");
    if (mesh == nullptr) Throw("\"mesh\" must be a shape made of triangles.");
    positions_ = {mesh->vertex_positions_buffer().data(), mesh->vertex_count(), 3};
    indices_ = {mesh->faces_buffer().data(), mesh->face_count(), 3};
    if (mesh->has_vertex_texcoords() && !properties.has_property("uv"))
      uvs_ = {mesh->vertex_texcoords_buffer().data(), mesh->vertex_count(), 2};
    if (materials_.empty() && !properties.has_property("values")) {
      const bool isByFace =
          !mesh->has_attribute("vertex_color") && mesh->has_attribute("face_color");
      takeAttribute(*mesh, properties.get<std::string>("attribute",
                                                       isByFace ? "face_color" : "vertex_color"));
    }
  }

  void takeAttribute(Mesh<float, Rgb>& mesh, const std::string& name) {
    if (!mesh.has_attribute(name)) {
      Throw(
          "The mesh has no attribute \"%s\". Give the field a \"texture\", or name another "
          "\"attribute\". Mitsuba reads no vertex colours from OBJ, so save those as PLY, or load "
          "the file with trimesh and pass that to cevian.mitsuba.field().",
          name);
    }
    const auto& given = mesh.attribute_buffer(name);
    const bool isByFace = name.rfind("face_", 0) == 0,
               isColor = name.size() > 6 && name.substr(name.size() - 6) == "_color";
    const size_t columns = given.size() / (isByFace ? mesh.face_count() : mesh.vertex_count()),
                 channels = isColor && columns == 4 ? 3 : columns;
    for (size_t corner = 0; corner < 3 * size_t(mesh.face_count()); ++corner) {
      const float* row =
          given.data() + columns * (isByFace ? corner / 3 : mesh.faces_buffer()[corner]);
      attribute_.insert(attribute_.end(), row, row + channels);
    }
    values_ = {attribute_.data(), attribute_.size() / channels, channels};
    rate_ = cevian::Rate::kPerCorner;
    // Mitsuba passes a PLY file's integers on as they are. As colours, they are sRGB.
    const double most = greatestOf(values_.view());
    const auto isWhole = [](float number) { return number == std::floor(number); };
    if (!isColor || most <= 1 || !std::all_of(attribute_.begin(), attribute_.end(), isWhole))
      return;
    for (float& number : attribute_)
      number = dr::srgb_to_linear(number / float(most > UINT8_MAX ? UINT16_MAX : UINT8_MAX));
  }

  /// In Cevian's uv, v runs upwards, and in Mitsuba's downwards.
  void placeUvs(const HostPicture::UvMap& toUv, bool areUpwards) {
    const cevian_array given = uvs_.view(2);
    if (given.columns != 2) Throw("\"uv\" needs two columns.");
    for (size_t i = 0; i < given.rows; ++i) {
      const double v = numberIn(given, 2 * i + 1);
      const Point<float, 2> uv =
          toUv * Point<float, 2>(numberIn(given, 2 * i), areUpwards ? 1 - v : v);
      placedUvs_.push_back({uv.x(), 1.0 - uv.y()});
    }
    uvs_ = placedUvs_;
  }

  cevian::Array positions_, indices_, faceSizes_, values_, uvs_, colors_;
  cevian::Rate rate_;
  std::deque<HostPicture> pictures_;
  std::vector<cevian_material> materials_;
  std::deque<Inside> insides_;
  std::vector<float> attribute_;
  std::vector<std::array<double, 2>> placedUvs_;
};

class FieldTexture final : public Texture<float, Rgb> {
 public:
  using Hit = SurfaceInteraction<float, Rgb>;

  explicit FieldTexture(const Properties& properties)
      : FieldTexture(properties, Source(properties)) {}

  Rgb eval(const Hit& hit, bool /*active*/) const override { return colorAt(hit); }
  Rgb eval_3(const Hit& hit, bool /*active*/) const override { return colorAt(hit); }
  float eval_1(const Hit& hit, bool /*active*/) const override { return greyOf(colorAt(hit)); }
  /// The slopes along u and v, for a bump map. Unlike the field's own gradients, differences also
  /// follow layers, pictures and the clamp.
  Vector<float, 2> eval_1_grad(const Hit& hit, bool /*active*/) const override {
    const auto slopeAlong = [&](const Vector<float, 3>& tangent) {
      const Vector<double, 3> way = toField_ * Vector<double, 3>(tangent);
      const double reach = step_ / dr::norm(way);
      const auto at = [&](double offset) { return greyOf(lookUp(hit, way * offset)); };
      return std::isfinite(reach) ? float((at(reach) - at(-reach)) / (2 * reach)) : 0;
    };
    return {slopeAlong(hit.dp_du), slopeAlong(hit.dp_dv)};
  }
  std::pair<Wavelength, Rgb> sample_spectrum(const Hit& hit, const Wavelength& /*sample*/,
                                             bool /*active*/) const override {
    return {{}, colorAt(hit)};
  }

  /// It is taken over the solid, and only if a material asks.
  float mean() const override {
    std::call_once(hasMean_, [this] {
      constexpr size_t kVoxels = 8;
      const cevian::GridSamples samples = field_.voxels(kVoxels, 0);
      double sum = 0, volume = 0;
      for (size_t i = 0; i < samples.values.size(); ++i) {
        sum += samples.density[i / channels_] * bounded(samples.values[i]);
        volume += samples.density[i / channels_];
      }
      // Plastics choose their lobes by it, and would lose all colour that the samples miss if it
      // were 0.
      constexpr float kLeastShare = 0.05F;
      mean_ = std::max(bounded(sum / volume), kLeastShare * max());
    });
    return mean_;
  }
  float max() const override { return bounded(most_); }
  // To Mitsuba, this means that it varies with uv, by which an area light would then sample it.
  bool is_spatially_varying() const override { return false; }

  std::string to_string() const override { return "CevianField[]"; }

  MI_DECLARE_CLASS(CevianField)

 private:
  /// The step of differences, as a share of the mesh's size. With a shorter one, the small jumps
  /// between the cache's cells would show as creases.
  static constexpr double kStepShare = 2e-3;

  FieldTexture(const Properties& properties, const Source& source)
      : Texture(properties),
        field_(source.field(properties)),
        channels_(field_.channels()),
        toField_(properties.get<Placement>("to_world", Placement()).inverse()),
        most_(source.most()),
        step_(kStepShare * source.diagonal()),
        clamps_(properties.get<bool>("clamp", true)),
        facesCuts_(properties.get<bool>("face_cuts", false)) {
    if (channels_ != 1 && channels_ != 3)
      Throw("The values need 1 or 3 channels, not %zu.", channels_);
  }

  /// Outside the mesh, mean value fields leave their range, and other methods are not defined.
  float bounded(double value) const {
    return std::isnan(value) ? 0 : float(clamps_ ? std::clamp(value, 0.0, 1.0) : value);
  }

  float greyOf(const Rgb& color) const { return channels_ == 1 ? color[0] : luminance(color); }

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

  /// The offset is in the field's coordinates.
  Rgb lookUp(const Hit& hit, const Vector<double, 3>& offset = 0) const {
    const Point<double, 3> place = toField_ * Point<double, 3>(hit.p) + offset;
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
  double most_, step_;
  mutable std::once_flag hasMean_;
  mutable float mean_ = 0;
  bool clamps_, facesCuts_;
};

}  // namespace
}  // namespace mitsuba::cevian_host

extern "C" MI_EXPORT void init_plugin(std::string_view name, mitsuba::PluginRegisterFn add) {
  mitsuba::cevian_host::registerPlugin<mitsuba::cevian_host::FieldTexture>(name, add);
}
