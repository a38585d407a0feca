#include "interp/fields/make_field.h"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>
#include <stdexcept>

#include "interp/fields/cache/field_cache.h"
#include "interp/fields/limits.h"
#include "interp/geometry/polygon_set.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/adapters.h"
#include "interp/methods/family.h"
#include "interp/methods/summation/texture/pieces.h"

namespace cevian {
namespace {

/// `elements` has the number of edges or triangles in each piece that is solved by itself.
Family familyFor(size_t dimension, const std::vector<size_t>& elements, size_t columns,
                 const MethodOptions& options, bool isField = false) {
  if (!(options.tolerance >= 0)) throw std::invalid_argument("the tolerance must not be negative");
  const Family& family = findFamily(options.method);
  if (dimension == 3 && family.meshCoordinates == nullptr) {
    throw MethodError(options.method +
                      " is for polygons only; in a mesh, use harmonic or mean_value");
  }
  if (family.seconds == nullptr) return family;
  const size_t total = std::reduce(elements.begin(), elements.end());
  double seconds = 0;
  for (const size_t count : elements) {
    const double points = double(options.expectedPoints) * double(count) / double(total);
    seconds += family.seconds({dimension, double(count), double(columns), points, options.tolerance,
                               isField, options.extendsOutside, double(elements.size())});
  }
  requireAffordable(seconds, std::to_string(total) + (dimension == 2 ? " edges" : " triangles"),
                    options);
  return family;
}

std::vector<size_t> trianglesOfParts(const ClosedMesh& mesh) {
  if (mesh.options().shells == Shells::kTogether) return {mesh.triangles().size()};
  std::vector<size_t> counts(mesh.partCount());
  for (size_t t = 0; t < mesh.triangles().size(); ++t)
    ++counts[mesh.partOf(mesh.faces().faceOf(t))];
  return counts;
}

void checkData(const Table& values) {
  if (values.columns() == 0) throw std::invalid_argument("the data have no channels");
  if (!std::ranges::all_of(values.cells(), [](double value) { return std::isfinite(value); })) {
    throw std::invalid_argument("the data hold a number that is not finite");
  }
}

void checkData(const PolygonFaces& faces, const TextureData& data) {
  if (data.faces.size() != faces.faceCount() ||
      data.cornerUvs.size() != faces.cornerVertices().size() ||
      (!data.cornerTints.empty() && data.cornerTints.size() != data.cornerUvs.size())) {
    throw std::invalid_argument("texture data need an entry for each face, and uv for each corner");
  }
  for (const TextureData::Face& face : data.faces) {
    if (face.texture >= data.textures.size())
      throw std::invalid_argument("a face's texture is out of range");
  }
  for (const Texels& texels : data.textures) {
    if (texels.width < 1 || texels.height < 1 || !texels.colors) {
      throw std::invalid_argument("a texture has no texels");
    }
  }
}

bool isConstant(const Table& values) {
  const std::span<const double> cells = values.cells();
  return std::equal(cells.begin() + long(values.columns()), cells.end(), cells.begin());
}

/// The field of a part that has the same data all over.
std::unique_ptr<Interpolant> constantField(std::span<const double> row) {
  return kernelField(
      3, row.size(),
      [values = std::vector(row.begin(), row.end())](auto /*points*/, auto out) {
        for (size_t cell = 0; cell < out.size(); ++cell) out[cell] = values[cell % values.size()];
      },
      [](auto /*points*/, auto out) { std::ranges::fill(out, 0.0); });
}

CornerData byCorner(Table values) {
  CornerData data = {std::move(values)};
  data.rows.resize(data.values.rows());
  std::iota(data.rows.begin(), data.rows.end(), 0);
  return data;
}

std::unique_ptr<Interpolant> valuesField(const ClosedMesh& domain, const CornerData& data,
                                         const MethodOptions& options) {
  checkData(data.values);
  const Family family =
      familyFor(3, trianglesOfParts(domain), data.values.columns(), options, true);
  return fieldByParts(
      domain, domain.partCount(), options,
      [&](const ClosedMesh& part, const MethodOptions& ofPart) {
        Table ownValues = valuesByCorner(part, data);
        // Many parts of real models are plain.
        if (family.reach == Family::Reach::kEverywhere && isConstant(ownValues))
          return constantField(ownValues.row(0));
        Limits limits = family.isBounded ? limitsOf(part, ownValues) : Limits();
        auto field =
            fieldByGroups(part, ofPart, [&](const ClosedMesh& shells, const MethodOptions& own) {
              Table values = &shells == &part ? std::move(ownValues) : valuesByCorner(shells, data);
              if (const auto skin = family.isBounded ? outerSkinOf(shells) : std::nullopt)
                return family.meshField(*skin, valuesByCorner(*skin, byCorner(std::move(values))),
                                        own);
              if (family.meshField != nullptr)
                return family.meshField(shells, std::move(values), own);
              const VertexData split = splitAtSeams(shells, values);
              return weightedField(family.meshCoordinates(split.mesh, own), split.values);
            });
        return family.isBounded ? limitedField(std::move(field), std::move(limits))
                                : std::move(field);
      });
}

/// `extremes` gets rows that span the colours on the surface.
std::unique_ptr<Interpolant> textureField(const ClosedMesh& domain, const TextureData& data,
                                          const MethodOptions& options, Table& extremes) {
  const Family family = familyFor(3, trianglesOfParts(domain), 3, options, true);
  if (family.textureField == nullptr) {
    auto field = valuesField(domain, cornerColors(domain.givenFaces(), data), options);
    if (options.warn) {
      options.warn(options.method +
                   " takes a texture's colour at the faces' corners only; for its "
                   "detail, use mean_value or harmonic, or interpolate uv");
    }
    return field;
  }
  std::mutex mutex;
  return fieldByParts(
      domain, domain.partCount(), options,
      [&](const ClosedMesh& part, const MethodOptions& ofPart) {
        TexturedSurface whole(part, data);
        Limits limits = family.isBounded ? limitsOf(part, whole.colorsOfParts) : Limits();
        auto field =
            fieldByGroups(part, ofPart, [&](const ClosedMesh& shells, const MethodOptions& own) {
              TexturedSurface surface =
                  &shells == &part ? std::move(whole) : TexturedSurface(shells, data);
              if (const auto skin = family.isBounded ? outerSkinOf(shells) : std::nullopt)
                surface = TexturedSurface(*skin, surface.data);
              for (const Vec3 color : {surface.colors.low, surface.colors.high}) {
                const std::lock_guard lock(mutex);
                extremes.append({color.x, color.y, color.z});
              }
              return family.textureField(std::move(surface), own);
            });
        return family.isBounded ? limitedField(std::move(field), std::move(limits))
                                : std::move(field);
      });
}

/// The field of a texture's uv, with the colours that it has there.
std::unique_ptr<Interpolant> fieldByUv(const ClosedMesh& domain, const TextureData& data,
                                       MethodOptions options) {
  if (!std::ranges::all_of(data.faces, [](const auto& face) { return face.texture == 0; }))
    throw std::invalid_argument("interpolating uv needs one texture on all faces");
  const Texels& texels = data.textures[0];
  if (findFamily(options.method).hasCheapTolerance) {
    // An error in uv is multiplied by the texture's size: this keeps it to a quarter of a texel.
    const Vec2 used = Box2::around(data.cornerUvs).size();
    options.tolerance = std::min(
        options.tolerance, 0.25 / std::max({used.x * texels.width, used.y * texels.height, 1.0}));
  }
  Table uvs(0, 2);
  for (const Vec2 uv : data.cornerUvs) uvs.append({uv.x, uv.y});
  const auto lookUp = [texels](auto /*points*/, auto given, auto out) {
    for (size_t i = 0; i < given.size() / 2; ++i) {
      const Vec2 uv = {given[2 * i], given[2 * i + 1]};
      setPoint(out, i, isFinite(uv) ? texels.at(uv) : Vec3{NAN, NAN, NAN});
    }
  };
  return mappedField(makeField(domain, {byCorner(std::move(uvs))}, options), {3, lookUp});
}

/// Colours can change too quickly for a cache, so any in the options lies under them. `extremes`
/// gets rows that span the field's range, unless its corners do.
std::unique_ptr<Interpolant> wholeField(const ClosedMesh& domain, const FieldData& data,
                                        const MethodOptions& options, const Layering& layering,
                                        Table& extremes) {
  checkDepths(layering.stops);
  if (data.isTextured()) checkData(domain.givenFaces(), data.texture);
  std::unique_ptr<Interpolant> field =
      layering.isDetailed() ? makeField(domain, data, options)
      : !data.isTextured()  ? valuesField(domain, data.corners, options)
      : data.isByUv         ? fieldByUv(domain, data.texture, options)
                            : textureField(domain, data.texture, options, extremes);
  if (layering.isDetailed() || data.isByUv) extremes = Table::fromCells(3, {0, 0, 0, 1, 1, 1});
  if (layering.palette) {
    const auto paint = [palette = layering.palette, width = field->channels()](
                           auto /*points*/, auto given, auto out) {
      for (size_t i = 0; i < out.size() / 3; ++i)
        setPoint(out, i, palette(given.subspan(i * width, width)));
    };
    field = mappedField(std::move(field), {3, paint});
  }
  if (layering.allStops().empty()) return field;
  return layeredField(std::move(field), domain, layering.stops, layering.ofParts, options.warn);
}

/// Puts the weights of a part's vertices in their places among the caller's.
std::unique_ptr<Interpolant> amongGivenVertices(const ClosedMesh& part,
                                                const std::shared_ptr<const Interpolant>& own) {
  std::vector<uint32_t> vertices(own->channels());
  for (size_t v = 0; v < vertices.size(); ++v) vertices[v] = part.givenVertex(v);
  const size_t count = part.givenVertexCount();
  // There are `width` numbers for each vertex: its weight, or its gradient.
  const auto scatter = [&](size_t width) -> RowKernel {
    return [=](std::span<const double> points, std::span<double> out) {
      Table rows(points.size() / 3, vertices.size() * width);
      width == 1 ? own->evaluate(points, rows.cells()) : own->gradients(points, rows.cells());
      for (size_t i = 0; i < rows.rows(); ++i) {
        const std::span<double> row = out.subspan(i * count * width, count * width);
        std::ranges::fill(row, std::isnan(rows(i, 0)) ? NAN : 0.0);
        for (size_t v = 0; v < vertices.size(); ++v)
          std::copy_n(&rows(i, v * width), width, &row[vertices[v] * width]);
      }
    };
  };
  return kernelField(3, count, scatter(1), own->hasGradients() ? scatter(3) : nullptr);
}

}  // namespace

std::vector<LayerStop> Layering::allStops() const {
  std::vector<LayerStop> all = stops;
  for (const PartLayers& own : ofParts) all.insert(all.end(), own.stops.begin(), own.stops.end());
  return all;
}

bool Layering::isDetailed() const {
  return palette ||
         std::ranges::any_of(allStops(), [](const LayerStop& stop) { return bool(stop.pattern); });
}

std::unique_ptr<Interpolant> makeCoordinates(const PolygonSet& domain,
                                             const MethodOptions& options) {
  return familyFor(2, {domain.vertexCount()}, domain.vertexCount(), options)
      .polygonCoordinates(domain, options);
}

std::unique_ptr<Interpolant> makeCoordinates(const ClosedMesh& domain,
                                             const MethodOptions& options) {
  const Family family = familyFor(3, trianglesOfParts(domain), domain.positions().size(), options);
  // Fillings have no vertices of the caller's, so a point in one takes the nearest other part.
  if (domain.isFilling(0)) throw DomainError("coordinates need a shell that is closed by itself");
  return fieldByParts(domain, domain.partCount() - domain.repairs().fillings, options,
                      [&](const ClosedMesh& part, const MethodOptions& own) {
                        auto weights = fieldByGroups(part, own, family.meshCoordinates);
                        return &part == &domain ? std::move(weights)
                                                : amongGivenVertices(part, std::move(weights));
                      });
}

std::unique_ptr<Interpolant> makeField(const PolygonSet& domain, const Table& values,
                                       const MethodOptions& options) {
  checkData(values);
  checkRowPerVertex(values, domain.vertexCount());
  const Family family = familyFor(2, {domain.vertexCount()}, values.columns(), options, true);
  auto field = family.polygonField != nullptr
                   ? family.polygonField(domain, values, options)
                   : weightedField(family.polygonCoordinates(domain, options), values);
  return family.isBounded ? limitedField(std::move(field), limitsOf(domain, values))
                          : std::move(field);
}

std::unique_ptr<Interpolant> makeField(const ClosedMesh& domain, const FieldData& data,
                                       const MethodOptions& options, const Layering& layering) {
  if (options.cacheMegabytes > 0 && options.tolerance >= kLeastCacheTolerance &&
      !layering.isDetailed() && !data.isByUv)
    return makeCache(domain, data, options, layering);
  Table extremes(0, 3);
  return wholeField(domain, data, options, layering, extremes);
}

std::unique_ptr<FieldCache> makeCache(const ClosedMesh& domain, const FieldData& data,
                                      const MethodOptions& options, const Layering& layering,
                                      const std::optional<Box3>& reachOfRays) {
  Table extremes(0, 3);
  std::shared_ptr<const Interpolant> field =
      wholeField(domain, data, optionsUnderCache(options), layering, extremes);
  // This sets a texture up on all threads, where the first cell would do it on one.
  if (data.isTextured()) field->detailIn(domain.bounds());
  Table values = data.isTextured()
                     ? valuesByCorner(domain, cornerColors(domain.givenFaces(), data.texture))
                     : valuesByCorner(domain, data.corners);
  if (layering.palette) {
    Table colors(values.rows(), 3);
    for (size_t i = 0; i < values.rows(); ++i)
      setPoint(colors.cells(), i, layering.palette(values.row(i)));
    values = std::move(colors);
  }
  if (extremes.rows() == 0) extremes = values;
  for (const LayerStop& stop : layering.allStops()) {
    if (!stop.values.empty()) extremes.append(stop.values);
  }
  const bool isFiltered = reachOfRays && layering.allStops().empty() && data.isTextured() &&
                          !data.isByUv && findFamily(options.method).hasMeanValueWeights &&
                          optionsUnderCache(options).tolerance >= kLeastFilteredTolerance;
  return std::make_unique<FieldCache>(std::move(field),
                                      CachedData{domain, values, DataScale(extremes), isFiltered},
                                      options, reachOfRays);
}

}  // namespace cevian
