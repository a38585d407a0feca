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
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace cevian {
inline namespace v2 {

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
  std::string method = {};  ///< Empty for the default of each use.
  double tolerance = 0;
  double beta = 0;
  double timeLimit = 300;
  bool onCallingThread = false;
  /// It must not throw.
  std::function<void(const std::string&)> warn = nullptr;
  double cacheMegabytes = 0;
  /// Returns whether the call may go on. It must not throw.
  std::function<bool(double fraction)> progress = nullptr;
  const cevian_ray_caster* rayCaster = nullptr;
  /// Their values are read while the field is made.
  std::vector<cevian_layer> layers = {};
  bool byUv = false;
  cevian_regions regions = CEVIAN_REGIONS_NESTED;
  /// What they point to is read while the field is made.
  std::vector<cevian_inside> insides = {};
};

/// As cevian_solid_options. Later versions may add members at the end.
struct SolidSettings {
  cevian_shells shells = CEVIAN_SHELLS_BY_USE;
  cevian_nested nested = CEVIAN_NESTED_CAVITY;
  double weld = 5e-4;
  bool allowEmpty = false;
};

/// As cevian_cut_options. Later versions may add members at the end.
struct CutSettings {
  Array planes = {}, sites = {};
  size_t count = 0;
  std::optional<std::array<double, 3>> impact = {};
  uint64_t seed = 0;
  double jagged = 0;
  bool islands = false;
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
  plain.method = options.method.empty() ? nullptr : options.method.c_str();
  plain.by_uv = options.byUv ? 1 : 0;
  plain.regions = options.regions;
  plain.tolerance = options.tolerance;
  plain.beta = options.beta;
  plain.time_limit = options.timeLimit;
  plain.on_calling_thread = options.onCallingThread ? 1 : 0;
  plain.cache_megabytes = options.cacheMegabytes;
  plain.ray_caster = options.rayCaster;
  plain.layers = options.layers.data();
  plain.layer_count = options.layers.size();
  plain.insides = options.insides.data();
  plain.inside_count = options.insides.size();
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

/// Returns what `compute(arguments..., &output)` writes.
template <class Number, class Compute, class... Arguments>
std::vector<Number> rowsFrom(size_t rows, size_t columns, const Compute& compute,
                             Arguments... arguments) {
  std::vector<Number> result(rows * columns);
  const cevian_output output = {result.data(), rows, columns, 0, Array(result).view().type};
  check(compute(arguments..., &output));
  return result;
}

/// A mesh's arrays, for cevian.h.
struct MeshArrays {
  MeshArrays(Array points, Array corners, Array faceSizes, size_t dimension = 3)
      : positions(points.view(dimension)), indices(corners.view(3)), sizes(faceSizes.view()) {}

  cevian_array positions, indices, sizes;
};

/// Owns what `create(arguments..., options, &handle)` makes, and the options that it may call back.
template <class Handle, class Create, class... Arguments>
std::shared_ptr<Handle> own(const Options& options, void (*destroy)(Handle*), const Create& create,
                            Arguments... arguments) {
  const auto kept = std::make_shared<Options>(options);
  const cevian_options plain = plainOptions(*kept);
  Handle* handle = nullptr;
  check(create(arguments..., &plain, &handle));
  return {handle, [kept, destroy](Handle* owned) { destroy(owned); }};
}

/// The same for a function that takes no options.
template <class Handle, class Create, class... Arguments>
std::shared_ptr<Handle> ownPlain(void (*destroy)(Handle*), const Create& create,
                                 Arguments... arguments) {
  Handle* handle = nullptr;
  check(create(arguments..., &handle));
  return {handle, destroy};
}

}  // namespace detail

/// Faces with any number of corners, for a ray tracer that knows only triangles.
class Faces {
 public:
  /// Without `faceSizes`, each row of `indices` is a face; plain numbers are triangles.
  Faces(Array positions, Array indices, Array faceSizes = {}, const Options& options = {}) {
    const detail::MeshArrays mesh(positions, indices, faceSizes);
    handle_ = detail::own(options, cevian_faces_destroy, cevian_faces_create, &mesh.positions,
                          &mesh.indices, detail::orNull(mesh.sizes));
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
    return detail::rowsFrom<double>(cornerCount(), 3, cevian_faces_normals, handle_.get(),
                                    creaseAngle);
  }

  /// The same, but faces count by their areas too, which suits bevels.
  std::vector<double> weightedNormals(double creaseAngle = 60) const {
    return detail::rowsFrom<double>(cornerCount(), 3, cevian_faces_weighted_normals, handle_.get(),
                                    creaseAngle);
  }

  /// As cevian_faces_bake_normal_map(). The result owns its arrays.
  std::shared_ptr<const cevian_normal_map> bakeNormalMap(Array cornerNormals = {}, Array uvs = {},
                                                         const cevian_texture* existing = nullptr,
                                                         Array selected = {},
                                                         size_t side = 0) const {
    const cevian_array units = cornerNormals.view(3), places = uvs.view(2), flags = selected.view();
    return detail::ownPlain(cevian_normal_map_destroy, cevian_faces_bake_normal_map, handle_.get(),
                            detail::orNull(units), detail::orNull(places), existing,
                            detail::orNull(flags), side);
  }

  /// For cevian.glsl: four numbers for each corner.
  std::vector<float> shaderAttributes() const {
    return detail::rowsFrom<float>(cornerCount(), 4, cevian_faces_shader_attributes, handle_.get());
  }

  /// For cevian.glsl: four numbers for each texel.
  std::vector<float> shaderTexels(Array data, Rate rate = Rate::kPerVertex) const {
    const cevian_array rows = data.view();
    const size_t count = cevian_faces_shader_texel_count(handle_.get(), rows.columns);
    return detail::rowsFrom<float>(count, 4, cevian_faces_shader_texels, handle_.get(), &rows,
                                   int(rate));
  }

 private:
  std::shared_ptr<cevian_faces> handle_;
};

/// Closed pieces of a mesh. If a Field has made them, their new faces show it through an atlas.
class PieceMesh {
 public:
  /// They live as long as any copy of this.
  const cevian_piece_arrays& arrays() const { return arrays_; }
  /// The mesh's own data, such as its uv, at each corner of each triangle.
  std::vector<double> carry(Array data, Rate rate = Rate::kPerVertex) const {
    const cevian_array rows = data.view();
    return detail::rowsFrom<double>(3 * arrays_.triangles.rows, rows.columns, cevian_pieces_carry,
                                    handle_.get(), &rows, int(rate));
  }
  /// A normal for each texel of the atlas, whose brightness is taken as a height.
  std::vector<float> relief(double height) const {
    return detail::rowsFrom<float>(arrays_.atlas.rows, 3, cevian_pieces_relief, handle_.get(),
                                   height);
  }

 private:
  friend class Domain;
  friend class Field;

  template <class Create, class Owner, class... Rest>
  PieceMesh(const Create& create, Owner owner, const CutSettings& cut, Rest... rest) {
    const cevian_array planes = cut.planes.view(6), sites = cut.sites.view(3);
    const cevian_cut_options plain = {sizeof plain,
                                      detail::orNull(planes),
                                      detail::orNull(sites),
                                      cut.count,
                                      cut.impact ? cut.impact->data() : nullptr,
                                      cut.seed,
                                      cut.jagged,
                                      cut.islands ? 1 : 0};
    handle_ = detail::ownPlain(cevian_pieces_destroy, create, owner, &plain, rest...);
    detail::check(cevian_pieces_arrays(handle_.get(), &arrays_));
  }
  explicit PieceMesh(std::shared_ptr<cevian_pieces> handle) : handle_(std::move(handle)) {
    detail::check(cevian_pieces_arrays(handle_.get(), &arrays_));
  }

  std::shared_ptr<cevian_pieces> handle_;
  cevian_piece_arrays arrays_ = {};
};

/// The inside of a closed mesh, or of polygons.
class Domain {
 public:
  /// The arguments are as for Faces.
  static Domain mesh(Array positions, Array indices, Array faceSizes = {}) {
    const detail::MeshArrays arrays(positions, indices, faceSizes);
    return Domain(detail::ownPlain(cevian_domain_destroy, cevian_domain_create_mesh,
                                   &arrays.positions, &arrays.indices,
                                   detail::orNull(arrays.sizes)));
  }

  /// The same, with a say in how the solid is found.
  static Domain solid(Array positions, Array indices, Array faceSizes,
                      const SolidSettings& settings, const Options& options = {}) {
    const detail::MeshArrays arrays(positions, indices, faceSizes);
    const cevian_solid_options plainSettings = {sizeof plainSettings, settings.shells,
                                                settings.nested, settings.weld,
                                                settings.allowEmpty ? 1 : 0};
    return Domain(detail::own(options, cevian_domain_destroy, cevian_domain_create_solid,
                              &arrays.positions, &arrays.indices, detail::orNull(arrays.sizes),
                              &plainSettings));
  }

  /// Without `polygonSizes`, there is one polygon.
  static Domain polygons(Array positions, Array polygonSizes = {}) {
    const cevian_array places = positions.view(2), sizes = polygonSizes.view();
    return Domain(detail::ownPlain(cevian_domain_destroy, cevian_domain_create_polygons, &places,
                                   detail::orNull(sizes)));
  }

  size_t dimension() const { return cevian_domain_dimension(handle_.get()); }

  /// 1 for each point inside, and 0 for each outside.
  std::vector<uint8_t> contains(Array points) const {
    const cevian_array places = points.view(dimension());
    std::vector<uint8_t> result(places.rows);
    detail::check(cevian_domain_contains(handle_.get(), &places, result.data()));
    return result;
  }

  /// The geometry alone, with no atlas.
  PieceMesh pieces(const CutSettings& cut) const { return {cevian_domain_pieces, handle(), cut}; }

  const cevian_domain* handle() const { return handle_.get(); }

 private:
  explicit Domain(std::shared_ptr<cevian_domain> handle) : handle_(std::move(handle)) {}

  std::shared_ptr<cevian_domain> handle_;
};

/// A field on a grid. Both lists are 0 where a sample has no values.
struct GridSamples {
  cevian_grid grid = {};
  std::vector<float> values, density;
};

/// Data on a domain's boundary, interpolated. Results have a row of channels() for each point.
class Field {
 public:
  Field(const Domain& domain, Array data, const Options& options = {}, Rate rate = Rate::kPerVertex)
      : domain_(domain) {
    const cevian_array rows = data.view();
    handle_ = detail::own(options, cevian_field_destroy, cevian_field_create, domain.handle(),
                          &rows, int(rate));
  }

  /// The coordinates themselves: a channel for each vertex.
  static Field weights(const Domain& domain, const Options& options = {}) {
    return Field(domain, detail::own(options, cevian_field_destroy, cevian_field_create_weights,
                                     domain.handle()));
  }

  /// A mesh's texture, as linear red, green and blue. With more than one, `faceTextures` has an
  /// index for each face.
  static Field textured(const Domain& domain, Array uvs,
                        const std::vector<cevian_texture>& textures, const Options& options = {},
                        Rate rate = Rate::kPerVertex, Array faceTextures = {}) {
    const cevian_array places = uvs.view(2), choices = faceTextures.view();
    return Field(domain, detail::own(options, cevian_field_destroy, cevian_field_create_texture,
                                     domain.handle(), &places, int(rate), textures.data(),
                                     textures.size(), detail::orNull(choices)));
  }

  /// The same for a model's materials, which `colors` multiply. Arrays that are not needed are
  /// empty.
  static Field ofMaterials(const Domain& domain, const std::vector<cevian_material>& materials,
                           Array faceMaterials, Array uvs = {}, Array colors = {},
                           const Options& options = {}, Rate rate = Rate::kPerVertex) {
    const cevian_array choices = faceMaterials.view(), places = uvs.view(2), tints = colors.view(3);
    return Field(domain, detail::own(options, cevian_field_destroy, cevian_field_create_materials,
                                     domain.handle(), materials.data(), materials.size(),
                                     detail::orNull(choices), detail::orNull(places),
                                     detail::orNull(tints), int(rate)));
  }

  size_t dimension() const { return cevian_field_dimension(handle_.get()); }
  size_t channels() const { return cevian_field_channels(handle_.get()); }

  std::vector<double> evaluate(Array points) const {
    return batch(cevian_field_evaluate, points, channels());
  }

  /// For points on a cut with this normal, which the grain of sections and swatches turns to face.
  std::vector<double> evaluateOnCut(Array points, const std::array<double, 3>& normal) const {
    const cevian_array places = points.view(3);
    return detail::rowsFrom<double>(places.rows, channels(), cevian_field_evaluate_on_cut, handle(),
                                    &places, normal.data());
  }

  /// Each channel's in turn.
  std::vector<double> gradients(Array points) const {
    return batch(cevian_field_gradients, points, channels() * dimension());
  }

  void evaluatePoint(const double* point, double* values) const {
    detail::check(cevian_field_evaluate_point(handle_.get(), point, values));
  }

  GridSamples slice(const cevian_slice& request = CEVIAN_SLICE_INIT) const {
    return sample(cevian_domain_slice_grid, cevian_field_slice, &request);
  }
  GridSamples voxels(size_t size = 128, int margin = -1) const {
    return sample(cevian_domain_voxel_grid, cevian_field_voxels, size, margin);
  }
  /// `side` is a voxel's, in the mesh's units.
  GridSamples voxelsOfSide(double side, int margin = -1) const {
    return sample(cevian_domain_voxel_grid_of_side, cevian_field_voxels_of_side, side, margin);
  }
  PieceMesh pieces(const CutSettings& cut, size_t atlasSide = 1024) const {
    return {cevian_field_pieces, handle(), cut, atlasSide};
  }
  /// Each plane is a point and a normal.
  PieceMesh cut(Array planes, size_t atlasSide = 1024) const { return pieces({planes}, atlasSide); }
  PieceMesh shatter(size_t count, uint64_t seed = 0, size_t atlasSide = 1024) const {
    return pieces({{}, {}, count, {}, seed}, atlasSide);
  }
  /// Paints the new faces of pieces that another tool made, as cevian_field_paint() does.
  PieceMesh paint(Array positions, Array triangles, size_t atlasSide = 1024,
                  const Options& options = {}) const {
    const cevian_array places = positions.view(3), indices = triangles.view(3);
    return PieceMesh(detail::own(options, cevian_pieces_destroy, cevian_field_paint, handle(),
                                 &places, &indices, atlasSide));
  }

  /// For cevian.h, which also writes strided and single-precision results.
  const cevian_field* handle() const { return handle_.get(); }

 private:
  Field(Domain domain, std::shared_ptr<cevian_field> handle)
      : domain_(std::move(domain)), handle_(std::move(handle)) {}

  template <class FindGrid, class Fill, class... Request>
  GridSamples sample(const FindGrid& findGrid, const Fill& fill, Request... request) const {
    GridSamples result;
    detail::check(findGrid(domain_.handle(), request..., &result.grid));
    const size_t count = result.grid.counts[0] * result.grid.counts[1] * result.grid.counts[2];
    result.values.resize(count * channels());
    const cevian_output values = {result.values.data(), count, channels(), 0, CEVIAN_FLOAT};
    result.density = detail::rowsFrom<float>(count, 1, fill, handle(), request..., &values);
    return result;
  }

  std::vector<double> batch(decltype(cevian_field_evaluate)* compute, Array points,
                            size_t columns) const {
    const cevian_array places = points.view(dimension());
    return detail::rowsFrom<double>(places.rows, columns, compute, handle_.get(), &places);
  }

  Domain domain_;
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
  /// Writes each channel's derivative along the normal. Without it, the values decide the slope.
  std::function<void(const cevian_curve_point& point, double* slopes)> slopes = nullptr;
};

/// Mean value interpolation of data on curves at fixed points, which improves step by step. What
/// a curve's function throws comes out of the call that needed it. With a tolerance in the options,
/// a step costs time only near the edges that it splits.
class Refiner {
 public:
  Refiner(std::vector<Curve> curves, size_t channels, Array points, const Options& options = {})
      : Refiner(std::move(curves), channels, 0, points.view(2), options) {}

  /// A height that is 0 on each region's outline, and rises inwards with a slope that is not 0. The
  /// curves' data are not used.
  static Refiner inflated(std::vector<Curve> curves, double slope, Array points,
                          const Options& options = {}) {
    if (slope == 0) throw Error(CEVIAN_BAD_ARGUMENT, "the slope of a cushion must not be 0");
    return {std::move(curves), 1, slope, points.view(2), options};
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

  Refiner(std::vector<Curve> curves, size_t channels, double inflate, const cevian_array& places,
          const Options& options)
      : channels_(channels), pointCount_(places.rows) {
    sources_.reserve(curves.size());
    std::vector<cevian_sloped_curve> plainCurves;
    for (Curve& curve : curves) {
      Source& source = sources_.emplace_back(Source{std::move(curve), nullptr});
      const std::vector<double>& breaks = source.curve.breaks;
      plainCurves.push_back({{positionOf, dataOf, &source, breaks.data(), breaks.size()},
                             source.curve.slopes ? slopesOf : nullptr});
    }
    handle_ = detail::own(options, cevian_refiner_destroy, [&](auto* plain, auto** result) {
      return rethrown(cevian_refiner_create_sloped(plainCurves.data(), plainCurves.size(), channels,
                                                   inflate, &places, plain, result));
    });
  }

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

  static int slopesOf(void* user, const cevian_curve_point* point, double* slopes) {
    return caught(user, [&](const Curve& curve) { curve.slopes(*point, slopes); });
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
    handle_ =
        detail::own(options, cevian_binding_destroy, cevian_binding_create, cage.handle(), &places);
  }

  /// Where the points go when the cage's vertices are at `posed`.
  std::vector<double> deform(Array posed) const {
    const cevian_array places = posed.view(dimension_);
    return detail::rowsFrom<double>(pointCount_, dimension_, cevian_binding_deform, handle_.get(),
                                    &places);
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
  return detail::rowsFrom<Sample>(image.pixels.rows, image.pixels.columns, cevian_warp_image,
                                  &image, &places, to.handle(), flags, &plain);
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
  return detail::rowsFrom<double>(rows, 2, cevian_flatten, &mesh.positions, &mesh.indices,
                                  detail::orNull(mesh.sizes), weights, border, int(rate), &plain);
}

/// Between two planar meshes with the same faces and the same convex border.
class PlanarMorph {
 public:
  /// Plain numbers are points in the plane. Rows may also have three.
  PlanarMorph(Array from, Array to, Array indices, Array faceSizes = {})
      : rows_(from.view(2).rows), columns_(from.view(2).columns) {
    const detail::MeshArrays mesh(from, indices, faceSizes, 2);
    const cevian_array target = to.view(2);
    handle_ = detail::ownPlain(cevian_morph_destroy, cevian_morph_create, &mesh.positions, &target,
                               &mesh.indices, detail::orNull(mesh.sizes));
  }

  /// The positions at a time from 0 to 1.
  std::vector<double> at(double time) const {
    return detail::rowsFrom<double>(rows_, columns_, cevian_morph_at, handle_.get(), time);
  }

 private:
  size_t rows_, columns_;
  std::shared_ptr<cevian_morph> handle_;
};

}  // namespace v2
}  // namespace cevian

#endif
