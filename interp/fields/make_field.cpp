#include "interp/fields/make_field.h"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>
#include <stdexcept>

#include "interp/fields/cache/field_cache.h"
#include "interp/fields/parts.h"
#include "interp/geometry/polygon_set.h"
#include "interp/geometry/solid/closed_mesh.h"
#include "interp/methods/adapters.h"
#include "interp/methods/family.h"
#include "interp/methods/seams.h"
#include "interp/methods/summation/texture/texture_field.h"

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

std::unique_ptr<Interpolant> valuesField(const ClosedMesh& domain, const CornerData& data,
                                         const MethodOptions& options) {
  checkData(data.values);
  const Family family =
      familyFor(3, trianglesOfParts(domain), data.values.columns(), options, true);
  return fieldOfSolid(domain, options, [&](const ClosedMesh& shells, const MethodOptions& own) {
    Table values = valuesByCorner(shells, data);
    // Many parts of real models are plain. Only this method is defined outside them, too.
    if (options.method == kMeanValue && isConstant(values)) return constantField(values.row(0));
    if (family.meshField != nullptr) return family.meshField(shells, std::move(values), own);
    const VertexData split = splitAtSeams(shells, values);
    return weightedField(family.meshCoordinates(split.mesh, own), split.values);
  });
}

/// `extremes` gets rows that span the colours on the surface.
std::unique_ptr<Interpolant> textureField(const ClosedMesh& domain, const TextureData& data,
                                          const MethodOptions& options, Table& extremes) {
  checkData(domain.givenFaces(), data);
  const Family family = familyFor(3, trianglesOfParts(domain), 3, options, true);
  if (family.textureField != nullptr) {
    std::mutex mutex;
    return fieldOfSolid(domain, options, [&](const ClosedMesh& shells, const MethodOptions& own) {
      auto [field, colors] = family.textureField(shells, data, own);
      const std::lock_guard lock(mutex);
      for (const Vec3 color : {colors.low, colors.high})
        extremes.append({color.x, color.y, color.z});
      return std::move(field);
    });
  }
  std::unique_ptr<Interpolant> field =
      valuesField(domain, cornerColors(domain.givenFaces(), data), options);
  if (options.warn) {
    options.warn(options.method +
                 " takes a texture's colour at the faces' corners only; for its "
                 "detail, use mean_value or harmonic, or interpolate uv");
  }
  return field;
}

std::unique_ptr<Interpolant> fieldWithLayers(const FieldRecipe& recipe,
                                             const MethodOptions& options, Table& extremes) {
  checkDepths(recipe.layers);
  std::unique_ptr<Interpolant> field = recipe.plainField(options, extremes);
  if (recipe.layers.empty()) return field;
  return layeredField(std::move(field), recipe.domain, recipe.layers);
}

}  // namespace

std::unique_ptr<Coordinates> makeCoordinates(const PolygonSet& domain,
                                             const MethodOptions& options) {
  return familyFor(2, {domain.vertexCount()}, domain.vertexCount(), options)
      .polygonCoordinates(domain, options);
}

std::unique_ptr<Coordinates> makeCoordinates(const ClosedMesh& domain,
                                             const MethodOptions& options) {
  const Family family = familyFor(3, trianglesOfParts(domain), domain.positions().size(), options);
  return coordinatesOfSolid(domain, options, family.meshCoordinates);
}

std::unique_ptr<Interpolant> makeField(const PolygonSet& domain, const Table& values,
                                       const MethodOptions& options) {
  checkData(values);
  checkRowPerVertex(values, domain.vertexCount());
  const Family family = familyFor(2, {domain.vertexCount()}, values.columns(), options, true);
  if (family.polygonField != nullptr) return family.polygonField(domain, values, options);
  return weightedField(family.polygonCoordinates(domain, options), values);
}

std::unique_ptr<Interpolant> makeField(const ClosedMesh& domain, const CornerData& data,
                                       const MethodOptions& options) {
  return FieldRecipe::ofValues(domain, data).make(options);
}

std::unique_ptr<Interpolant> makeTextureField(const ClosedMesh& domain, const TextureData& data,
                                              const MethodOptions& options) {
  return FieldRecipe::ofTexture(domain, data).make(options);
}

FieldRecipe FieldRecipe::ofValues(const ClosedMesh& domain, const CornerData& data) {
  return {domain,
          [&](const MethodOptions& options, Table& /*extremes*/) {
            return valuesField(domain, data, options);
          },
          [&] { return data; }};
}

FieldRecipe FieldRecipe::ofTexture(const ClosedMesh& domain, const TextureData& data) {
  return {domain,
          [&](const MethodOptions& options, Table& extremes) {
            return textureField(domain, data, options, extremes);
          },
          [&] { return cornerColors(domain.givenFaces(), data); }};
}

std::unique_ptr<Interpolant> FieldRecipe::make(const MethodOptions& options) const {
  if (options.cacheMegabytes > 0 && options.tolerance >= kLeastCacheTolerance)
    return makeCached(options);
  return makeLayered(options);
}

std::unique_ptr<Interpolant> FieldRecipe::makeLayered(const MethodOptions& options) const {
  Table extremes(0, 3);
  return fieldWithLayers(*this, options, extremes);
}

std::unique_ptr<FieldCache> FieldRecipe::makeCached(const MethodOptions& options,
                                                    const std::optional<Box3>& reachOfRays) const {
  Table extremes(0, 3);
  std::shared_ptr<const Interpolant> field =
      fieldWithLayers(*this, optionsUnderCache(options), extremes);
  const Table values = valuesByCorner(domain, corners());
  if (extremes.rows() == 0) extremes = values;
  for (const LayerStop& stop : layers) {
    if (!stop.values.empty()) extremes.append(stop.values);
  }
  return std::make_unique<FieldCache>(
      std::move(field), CachedData{domain, values, DataScale(extremes)}, options, reachOfRays);
}

}  // namespace cevian
