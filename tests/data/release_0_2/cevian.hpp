// Cevian's C++ interface, for C++17 and later. It is inline code over cevian.h, which has the
// details, so it suits any compiler and standard library. Copies of a Domain, Field or Faces share
// one immutable object, and any number of threads may use it.
#ifndef CEVIAN_HPP
#define CEVIAN_HPP

#include <cevian.h>

#include <array>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace cevian {
inline namespace v1 {

class Error : public std::runtime_error {
 public:
  Error(cevian_status status, const std::string& message)
      : std::runtime_error(message), status_(status) {}
  cevian_status status() const { return status_; }

 private:
  cevian_status status_;
};

/// A view of the caller's numbers, which it does not own: doubles, floats, integers of 32 or 64
/// bits, or unsigned ones of 8 or 16.
class Array {
 public:
  /// No array.
  Array() = default;

  /// `stride` is in bytes, and 0 for adjacent rows.
  template <class Number>
  Array(const Number* data, size_t rows, size_t columns, size_t stride = 0)
      : view_{data, rows, columns, stride, typeOf<Number>()} {}

  /// A contiguous container of std::array rows, or of numbers. Numbers are points' coordinates in
  /// turn where points are expected, and otherwise one column.
  template <class Container, class = decltype(std::data(std::declval<const Container&>()))>
  Array(const Container& container) : Array(of(std::data(container), std::size(container))) {}

  /// For cevian.h. A single column is cut into rows of `columns`, if it can be.
  cevian_array view(size_t columns = 1) const {
    if (view_.columns != 1 || view_.stride != 0 || view_.rows % columns != 0) return view_;
    return {view_.data, view_.rows / columns, columns, 0, view_.type};
  }

 private:
  template <class Number>
  static constexpr int typeOf() {
    static_assert(std::is_unsigned_v<Number> ||
                  (std::is_arithmetic_v<Number> && (sizeof(Number) == 4 || sizeof(Number) == 8)));
    if (sizeof(Number) < 4) return sizeof(Number) == 1 ? CEVIAN_UINT8 : CEVIAN_UINT16;
    constexpr bool kIsWide = sizeof(Number) == 8;
    if (std::is_floating_point_v<Number>) return kIsWide ? CEVIAN_DOUBLE : CEVIAN_FLOAT;
    if (std::is_signed_v<Number>) return kIsWide ? CEVIAN_INT64 : CEVIAN_INT32;
    return kIsWide ? CEVIAN_UINT64 : CEVIAN_UINT32;
  }

  template <class Number>
  static Array of(const Number* numbers, size_t count) {
    return {numbers, count, 1};
  }

  template <class Number, size_t Columns>
  static Array of(const std::array<Number, Columns>* rows, size_t count) {
    return {count > 0 ? rows->data() : nullptr, count, Columns, sizeof *rows};
  }

  cevian_array view_ = {};
};

enum class Rate { kPerVertex = CEVIAN_PER_VERTEX, kPerCorner = CEVIAN_PER_CORNER };

/// As cevian_options. Later versions may add members at the end.
struct Options {
  std::string method = "mean_value";
  double tolerance = 0;
  double beta = 0;
  double timeLimit = 0;
  bool onCallingThread = false;
  /// It must not throw.
  std::function<void(const std::string&)> warn = nullptr;
  double cacheMegabytes = 0;
  /// Returns whether the call may go on. It must not throw.
  std::function<bool(double fraction)> progress = nullptr;
  const cevian_ray_caster* rayCaster = nullptr;
  /// Their values are read while the field is made.
  std::vector<cevian_layer> layers = {};
};

/// As cevian_solid_options. Later versions may add members at the end.
struct SolidSettings {
  cevian_shells shells = CEVIAN_SHELLS_TOGETHER;
  cevian_nested nested = CEVIAN_NESTED_CAVITY;
  double weld = 5e-4;
};

/// A view of the caller's pixels, row by row from the top. With 2 or 4 channels, the last is alpha.
template <class Sample>
cevian_image imageOf(const Sample* pixels, size_t width, size_t height, size_t channels) {
  return {Array(pixels, height, width * channels).view(), channels,
          channels == 2 || channels == 4 ? 1 : 0, CEVIAN_ENCODING_BY_TYPE};
}

namespace detail {

inline void check(cevian_status status) {
  if (status != CEVIAN_OK) throw Error(status, cevian_last_error());
}

inline const cevian_array* orNull(const cevian_array& array) {
  return array.columns == 0 ? nullptr : &array;
}

/// The result refers to the options.
inline cevian_options plainOptions(const Options& options) {
  cevian_options plain = CEVIAN_OPTIONS_INIT;
  plain.method = options.method.c_str();
  plain.tolerance = options.tolerance;
  plain.beta = options.beta;
  plain.time_limit = options.timeLimit;
  plain.on_calling_thread = options.onCallingThread ? 1 : 0;
  plain.cache_megabytes = options.cacheMegabytes;
  plain.ray_caster = options.rayCaster;
  plain.layers = options.layers.data();
  plain.layer_count = options.layers.size();
  plain.user = const_cast<Options*>(&options);
  if (options.warn)
    plain.warn = [](void* user, const char* message) {
      static_cast<const Options*>(user)->warn(message);
    };
  if (options.progress)
    plain.progress = [](void* user, double fraction) {
      return static_cast<const Options*>(user)->progress(fraction) ? 0 : 1;
    };
  return plain;
}

/// Returns what `compute(&output)` writes.
template <class Number, class Compute>
std::vector<Number> rowsFrom(size_t rows, size_t columns, const Compute& compute) {
  std::vector<Number> result(rows * columns);
  const cevian_output output = {result.data(), rows, columns, 0, Array(result).view().type};
  check(compute(&output));
  return result;
}

/// A mesh's arrays, for cevian.h.
struct MeshArrays {
  MeshArrays(Array points, Array corners, Array faceSizes, size_t dimension = 3)
      : positions(points.view(dimension)), indices(corners.view(3)), sizes(faceSizes.view()) {}

  cevian_array positions, indices, sizes;
};

/// Owns what `create(options, &handle)` makes, and the options that it may call back.
template <class Handle, class Create>
std::shared_ptr<Handle> own(const Options& options, void (*destroy)(Handle*),
                            const Create& create) {
  const auto kept = std::make_shared<Options>(options);
  const cevian_options plain = plainOptions(*kept);
  Handle* handle = nullptr;
  check(create(&plain, &handle));
  return {handle, [kept, destroy](Handle* owned) { destroy(owned); }};
}

}  // namespace detail

/// Faces with any number of corners, for a ray tracer that knows only triangles.
class Faces {
 public:
  /// Without `faceSizes`, each row of `indices` is a face; plain numbers are triangles.
  Faces(Array positions, Array indices, Array faceSizes = {}, const Options& options = {}) {
    const detail::MeshArrays mesh(positions, indices, faceSizes);
    handle_ = detail::own(options, cevian_faces_destroy, [&](auto* plain, auto** result) {
      return cevian_faces_create(&mesh.positions, &mesh.indices, detail::orNull(mesh.sizes), plain,
                                 result);
    });
  }

  size_t triangleCount() const { return cevian_faces_triangle_count(handle_.get()); }
  /// Three vertices for each triangle.
  const uint32_t* triangles() const { return cevian_faces_triangles(handle_.get()); }

  cevian_face faceOf(size_t triangle) const {
    cevian_face face = {};
    detail::check(cevian_faces_find(handle_.get(), triangle, &face));
    return face;
  }

  /// For each corner of faceOf(triangle), at the hit (1 - u - v) p0 + u p1 + v p2.
  std::vector<double> weights(size_t triangle, double u, double v) const {
    std::vector<double> result(faceOf(triangle).corner_count);
    detail::check(
        cevian_faces_weights(handle_.get(), triangle, u, v, result.data(), result.size()));
    return result;
  }

  /// Writes a value for each column of `data`.
  void interpolate(size_t triangle, double u, double v, Array data, double* values,
                   Rate rate = Rate::kPerVertex) const {
    const cevian_array rows = data.view();
    detail::check(
        cevian_faces_interpolate(handle_.get(), triangle, u, v, &rows, int(rate), values));
  }

  size_t cornerCount() const { return cevian_faces_corner_count(handle_.get()); }
  /// Three corners for each triangle.
  const uint32_t* triangleCorners() const { return cevian_faces_triangle_corners(handle_.get()); }

  /// Three numbers for each corner. The angle is in degrees.
  std::vector<double> normals(double creaseAngle = 60) const {
    return detail::rowsFrom<double>(cornerCount(), 3, [&](auto* output) {
      return cevian_faces_normals(handle_.get(), creaseAngle, output);
    });
  }

  /// For cevian.glsl: four numbers for each corner.
  std::vector<float> shaderAttributes() const {
    return detail::rowsFrom<float>(cornerCount(), 4, [&](auto* output) {
      return cevian_faces_shader_attributes(handle_.get(), output);
    });
  }

  /// For cevian.glsl: four numbers for each texel.
  std::vector<float> shaderTexels(Array data, Rate rate = Rate::kPerVertex) const {
    const cevian_array rows = data.view();
    const size_t count = cevian_faces_shader_texel_count(handle_.get(), rows.columns);
    return detail::rowsFrom<float>(count, 4, [&](auto* output) {
      return cevian_faces_shader_texels(handle_.get(), &rows, int(rate), output);
    });
  }

 private:
  std::shared_ptr<cevian_faces> handle_;
};

/// The inside of a closed mesh, or of polygons.
class Domain {
 public:
  /// The arguments are as for Faces.
  static Domain mesh(Array positions, Array indices, Array faceSizes = {}) {
    const detail::MeshArrays arrays(positions, indices, faceSizes);
    cevian_domain* handle = nullptr;
    detail::check(cevian_domain_create_mesh(&arrays.positions, &arrays.indices,
                                            detail::orNull(arrays.sizes), &handle));
    return Domain(handle);
  }

  /// The same, with a say in how the solid is found.
  static Domain solid(Array positions, Array indices, Array faceSizes,
                      const SolidSettings& settings, const Options& options = {}) {
    const detail::MeshArrays arrays(positions, indices, faceSizes);
    const cevian_solid_options plainSettings = {sizeof plainSettings, settings.shells,
                                                settings.nested, settings.weld};
    return Domain(detail::own(options, cevian_domain_destroy, [&](auto* plain, auto** result) {
      return cevian_domain_create_solid(&arrays.positions, &arrays.indices,
                                        detail::orNull(arrays.sizes), &plainSettings, plain,
                                        result);
    }));
  }

  /// Without `polygonSizes`, there is one polygon.
  static Domain polygons(Array positions, Array polygonSizes = {}) {
    const cevian_array places = positions.view(2), sizes = polygonSizes.view();
    cevian_domain* handle = nullptr;
    detail::check(cevian_domain_create_polygons(&places, detail::orNull(sizes), &handle));
    return Domain(handle);
  }

  size_t dimension() const { return cevian_domain_dimension(handle_.get()); }

  /// 1 for each point inside, and 0 for each outside.
  std::vector<uint8_t> contains(Array points) const {
    const cevian_array places = points.view(dimension());
    std::vector<uint8_t> result(places.rows);
    detail::check(cevian_domain_contains(handle_.get(), &places, result.data()));
    return result;
  }

  const cevian_domain* handle() const { return handle_.get(); }

 private:
  friend class Field;
  explicit Domain(cevian_domain* handle) : handle_(handle, cevian_domain_destroy) {}
  explicit Domain(std::shared_ptr<cevian_domain> handle) : handle_(std::move(handle)) {}

  std::shared_ptr<cevian_domain> handle_;
};

/// Data on a domain's boundary, interpolated. Results have a row of channels() for each point.
class Field {
 public:
  Field(const Domain& domain, Array data, const Options& options = {},
        Rate rate = Rate::kPerVertex) {
    const cevian_array rows = data.view();
    handle_ = detail::own(options, cevian_field_destroy, [&](auto* plain, auto** result) {
      return cevian_field_create(domain.handle_.get(), &rows, int(rate), plain, result);
    });
  }

  /// The coordinates themselves: a channel for each vertex.
  static Field weights(const Domain& domain, const Options& options = {}) {
    return Field(detail::own(options, cevian_field_destroy, [&](auto* plain, auto** result) {
      return cevian_field_create_weights(domain.handle_.get(), plain, result);
    }));
  }

  /// A mesh's texture, as linear red, green and blue. With more than one, `faceTextures` has an
  /// index for each face.
  static Field textured(const Domain& domain, Array uvs,
                        const std::vector<cevian_texture>& textures, const Options& options = {},
                        Rate rate = Rate::kPerVertex, Array faceTextures = {}) {
    const cevian_array places = uvs.view(2), choices = faceTextures.view();
    return Field(detail::own(options, cevian_field_destroy, [&](auto* plain, auto** result) {
      return cevian_field_create_texture(domain.handle(), &places, int(rate), textures.data(),
                                         textures.size(), detail::orNull(choices), plain, result);
    }));
  }

  size_t dimension() const { return cevian_field_dimension(handle_.get()); }
  size_t channels() const { return cevian_field_channels(handle_.get()); }

  std::vector<double> evaluate(Array points) const {
    return batch(cevian_field_evaluate, points, channels());
  }

  /// Each channel's in turn.
  std::vector<double> gradients(Array points) const {
    return batch(cevian_field_gradients, points, channels() * dimension());
  }

  void evaluatePoint(const double* point, double* values) const {
    detail::check(cevian_field_evaluate_point(handle_.get(), point, values));
  }

  /// For cevian.h, which also writes strided and single-precision results.
  const cevian_field* handle() const { return handle_.get(); }

 private:
  explicit Field(std::shared_ptr<cevian_field> handle) : handle_(std::move(handle)) {}

  std::vector<double> batch(decltype(cevian_field_evaluate)* compute, Array points,
                            size_t columns) const {
    const cevian_array places = points.view(dimension());
    return detail::rowsFrom<double>(places.rows, columns, [&](auto* output) {
      return compute(handle_.get(), &places, output);
    });
  }

  std::shared_ptr<cevian_field> handle_;
};

/// The data at one point. For more than one, keep a Field.
inline std::vector<double> interpolate(const Domain& domain, Array data,
                                       std::initializer_list<double> point,
                                       const Options& options = {}) {
  return Field(domain, data, options).evaluate({point.begin(), 1, point.size()});
}

/// A closed curve over t from 0 to 1, and the data along it. Later versions may add members.
struct Curve {
  std::function<std::array<double, 2>(double t)> position;
  std::function<void(const cevian_curve_point& point, double* values)> data;
  /// The t of corners and of jumps in the data, where they are known.
  std::vector<double> breaks = {};
};

/// Mean value interpolation of data on curves at fixed points, which improves step by step. What
/// a curve's function throws comes out of the call that needed it. With a tolerance in the options,
/// a step costs time only near the edges that it splits.
class Refiner {
 public:
  Refiner(std::vector<Curve> curves, size_t channels, Array points, const Options& options = {})
      : channels_(channels), pointCount_(points.view(2).rows) {
    sources_.reserve(curves.size());
    std::vector<cevian_curve> plainCurves;
    for (Curve& curve : curves) {
      Source& source = sources_.emplace_back(Source{std::move(curve), nullptr});
      plainCurves.push_back(
          {positionOf, dataOf, &source, source.curve.breaks.data(), source.curve.breaks.size()});
    }
    const cevian_array places = points.view(2);
    handle_ = detail::own(options, cevian_refiner_destroy, [&](auto* plain, auto** result) {
      return rethrown(cevian_refiner_create(plainCurves.data(), plainCurves.size(), channels,
                                            &places, plain, result));
    });
  }

  Refiner(Refiner&&) = default;
  Refiner& operator=(Refiner&&) = default;

  /// Splits up to `count` edges.
  void step(size_t count = 1) {
    detail::check(rethrown(cevian_refiner_step(handle_.get(), count)));
  }

  /// Returns whether the tolerance was reached within `maxVertices`, for which 0 means 200,000.
  bool refine(double tolerance, size_t maxVertices = 0) {
    detail::check(rethrown(cevian_refiner_refine(handle_.get(), tolerance, maxVertices)));
    return error() <= tolerance;
  }

  size_t vertexCount() const { return cevian_refiner_vertex_count(handle_.get()); }

  /// The estimated error, over each channel's range.
  double error() const {
    double result = 0;
    detail::check(rethrown(cevian_refiner_error(handle_.get(), &result)));
    return result;
  }

  /// A row of channels for each point.
  std::vector<double> values() const {
    return detail::rowsFrom<double>(pointCount_, channels_, [&](auto* output) {
      return rethrown(cevian_refiner_values(handle_.get(), output));
    });
  }

 private:
  struct Source {
    Curve curve;
    std::exception_ptr failure;
  };

  template <class Call>
  static int caught(void* user, const Call& call) {
    Source& source = *static_cast<Source*>(user);
    try {
      call(source.curve);
      return 0;
    } catch (...) {
      source.failure = std::current_exception();
      return 1;
    }
  }

  static int positionOf(void* user, double t, double* xy) {
    return caught(user, [&](const Curve& curve) {
      const std::array<double, 2> position = curve.position(t);
      xy[0] = position[0];
      xy[1] = position[1];
    });
  }

  static int dataOf(void* user, const cevian_curve_point* point, double* values) {
    return caught(user, [&](const Curve& curve) { curve.data(*point, values); });
  }

  cevian_status rethrown(cevian_status status) const {
    for (const Source& source : sources_) {
      if (status == CEVIAN_CALLBACK_FAILED && source.failure)
        std::rethrow_exception(source.failure);
    }
    return status;
  }

  size_t channels_, pointCount_;
  std::vector<Source> sources_;
  std::shared_ptr<cevian_refiner> handle_;
};

/// Points that move with a cage, which is a mesh or polygons.
class CageBinding {
 public:
  CageBinding(const Domain& cage, Array points, const Options& options = {})
      : dimension_(cage.dimension()), pointCount_(points.view(dimension_).rows) {
    const cevian_array places = points.view(dimension_);
    handle_ = detail::own(options, cevian_binding_destroy, [&](auto* plain, auto** result) {
      return cevian_binding_create(cage.handle(), &places, plain, result);
    });
  }

  /// Where the points go when the cage's vertices are at `posed`.
  std::vector<double> deform(Array posed) const {
    const cevian_array places = posed.view(dimension_);
    return detail::rowsFrom<double>(pointCount_, dimension_, [&](auto* output) {
      return cevian_binding_deform(handle_.get(), &places, output);
    });
  }

 private:
  size_t dimension_, pointCount_;
  std::shared_ptr<cevian_binding> handle_;
};

/// Bends a picture so that the vertices `from` move to those of the polygons `to`. `flags` is a sum
/// of cevian_warp_flag.
template <class Sample = float>
std::vector<Sample> warpPicture(const cevian_image& image, Array from, const Domain& to,
                                int flags = 0, const Options& options = {}) {
  const cevian_array places = from.view(2);
  const cevian_options plain = detail::plainOptions(options);
  return detail::rowsFrom<Sample>(image.pixels.rows, image.pixels.columns, [&](auto* output) {
    return cevian_warp_image(&image, &places, to.handle(), flags, &plain, output);
  });
}

/// Returns u and v for each vertex or corner of a mesh that is a disc but for its holes.
inline std::vector<double> flattenMesh(Array positions, Array indices, Array faceSizes = {},
                                       cevian_border border = CEVIAN_BORDER_CIRCLE,
                                       cevian_ring_weights weights = CEVIAN_RING_MEAN_VALUE,
                                       Rate rate = Rate::kPerVertex, const Options& options = {}) {
  const detail::MeshArrays mesh(positions, indices, faceSizes);
  const cevian_options plain = detail::plainOptions(options);
  const size_t rows =
      rate == Rate::kPerVertex ? mesh.positions.rows : mesh.indices.rows * mesh.indices.columns;
  return detail::rowsFrom<double>(rows, 2, [&](auto* output) {
    return cevian_flatten(&mesh.positions, &mesh.indices, detail::orNull(mesh.sizes), weights,
                          border, int(rate), &plain, output);
  });
}

/// Between two planar meshes with the same faces and the same convex border.
class PlanarMorph {
 public:
  /// Plain numbers are points in the plane. Rows may also have three.
  PlanarMorph(Array from, Array to, Array indices, Array faceSizes = {})
      : rows_(from.view(2).rows), columns_(from.view(2).columns) {
    const detail::MeshArrays mesh(from, indices, faceSizes, 2);
    const cevian_array target = to.view(2);
    handle_ = detail::own({}, cevian_morph_destroy, [&](auto* /*plain*/, auto** result) {
      return cevian_morph_create(&mesh.positions, &target, &mesh.indices,
                                 detail::orNull(mesh.sizes), result);
    });
  }

  /// The positions at a time from 0 to 1.
  std::vector<double> at(double time) const {
    return detail::rowsFrom<double>(rows_, columns_, [&](auto* output) {
      return cevian_morph_at(handle_.get(), time, output);
    });
  }

 private:
  size_t rows_, columns_;
  std::shared_ptr<cevian_morph> handle_;
};

}  // namespace v1
}  // namespace cevian

#endif
