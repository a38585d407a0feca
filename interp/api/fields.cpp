#include "interp/api/domains.h"
#include "interp/api/host_arrays.h"
#include "interp/fields/cache/field_cache.h"
#include "interp/fields/make_field.h"
#include "interp/math/batch.h"
#include "interp/methods/summation/texture/texture_field.h"

using namespace cevian;
using namespace cevian::api;

namespace {

/// `make` gets the domain's shape and the settings.
template <class Make>
cevian_status createField(const cevian_domain* domain, const cevian_options* options,
                          cevian_field** field, const Make& make) {
  return create(field, [&] {
    const Settings settings(options);
    const auto& shape = required(domain, "domain").shape;
    std::unique_ptr<Interpolant> made =
        settings.runner.resultOf([&] { return make(*shape, settings); });
    const bool isCached = dynamic_cast<const FieldCache*>(made.get()) != nullptr;
    return cevian_field{std::move(made), shape, settings.runner,
                        settings.runner.isCallersOnly && !isCached};
  });
}

/// The material's texture, if it has one, is added to `textures`.
TextureData::Face faceWith(const cevian_material& material, std::vector<Texels>& textures) {
  const Vec3 color = pointAt(material.color, 0);
  if (!isFinite(color)) throw std::invalid_argument("a material's colour is not finite");
  if (material.texture == nullptr) return {{}, color};
  Texels& texels = textures.emplace_back(HostImage(&material.texture->image).texels(color));
  texels.wraps = {choiceOf(material.texture->wrap_u, Wrap::kMirror, "cevian_wrap"),
                  choiceOf(material.texture->wrap_v, Wrap::kMirror, "cevian_wrap")};
  texels.isNearest = material.is_nearest != 0;
  return {textures.size() - 1, {}};
}

std::vector<Vec3> vectorsByCorner(const ClosedMesh& mesh, const cevian_array* array,
                                  const char* name, size_t columns, int rate) {
  const HostArray given(array, name, columns);
  std::vector<Vec3> corners;
  for (const uint32_t row :
       rowsOfCorners(given, rate, mesh.givenFaces(), mesh.givenVertexCount())) {
    corners.push_back({given(row, 0), given(row, 1), columns > 2 ? given(row, 2) : 0});
    if (!isFinite(corners.back()))
      throw std::invalid_argument(std::string(name).append(": row ") + std::to_string(row) +
                                  " is not finite");
  }
  return corners;
}

FieldData colorsOf(const ClosedMesh& mesh, std::span<const cevian_material> materials,
                   const cevian_array* faceMaterials, const cevian_array* uvs,
                   const cevian_array* colors, int rate) {
  const PolygonFaces& faces = mesh.givenFaces();
  if (faceMaterials == nullptr && materials.size() != 1)
    throw std::invalid_argument(
        "without an index for each face, there must be exactly one texture or material");
  const std::vector<uint32_t> choices =
      faceMaterials != nullptr ? HostArray(faceMaterials, "the faces' indices").indices()
                               : std::vector<uint32_t>(faces.faceCount());
  if (choices.size() != faces.faceCount())
    throw std::invalid_argument("textures and materials need an index for each face");
  TextureData data;
  std::vector<TextureData::Face> kinds(materials.size());
  for (size_t i = 0; i < kinds.size(); ++i) kinds[i] = faceWith(materials[i], data.textures);
  for (const uint32_t choice : choices) {
    if (choice >= kinds.size())
      throw std::invalid_argument("a face's texture or material is out of range");
    data.faces.push_back(kinds[choice]);
  }
  if (colors != nullptr) data.cornerTints = vectorsByCorner(mesh, colors, "colors", 3, rate);
  if (data.textures.empty()) return {cornerColors(faces, data)};
  for (const Vec3 uv : vectorsByCorner(mesh, uvs, "uvs", 2, rate))
    data.cornerUvs.push_back({uv.x, uv.y});
  for (size_t face = 0; face < faces.faceCount(); ++face) {
    if (const std::optional<uint32_t> texture = data.faces[face].texture)
      data.textures[*texture].drawInwards(
          std::span(data.cornerUvs).subspan(faces.firstCorner(face), faces.cornerCount(face)));
  }
  return {.texture = std::move(data)};
}

std::shared_ptr<const Pattern> patternOf(const cevian_pattern& given) {
  PatternOptions options = {choiceOf(given.kind, PatternKind::kSwatch, "cevian_pattern_kind")};
  if (given.axis != nullptr) options.axis = {given.axis[0], given.axis[1], given.axis[2]};
  if (given.width != 0) {
    options.width = given.width;
    options.isShare = given.is_share != 0;
  }
  const HostImage picture(&given.picture);
  return makePattern(picture.texels(), picture.alpha(), options);
}

void addStops(const cevian_inside& inside, std::vector<LayerStop>& stops) {
  for (size_t i = 0; i < inside.layer_count; ++i) {
    const auto [depth, isShare, values, count] = (&required(inside.layers, "layers"))[i];
    LayerStop& stop = stops.emplace_back(LayerStop{depth, isShare != 0});
    if (inside.layer_patterns != nullptr && inside.layer_patterns[i] != nullptr) {
      stop.pattern = patternOf(*inside.layer_patterns[i]);
    } else if (count > 0) {
      stop.values.assign(&required(values, "a layer's values"), values + count);
    }
  }
  if (inside.pattern != nullptr) fillUnder(stops, patternOf(*inside.pattern));
}

Layering layeringOf(const Settings& settings) {
  Layering layering;
  addStops({{}, settings.layers.data(), settings.layers.size(), nullptr, nullptr}, layering.stops);
  for (const cevian_inside& inside : settings.insides) {
    if (inside.faces.columns == 0) {
      addStops(inside, layering.stops);
      continue;
    }
    layering.ofParts.push_back({HostArray(&inside.faces, "an inside's faces").indices(),
                                {},
                                "inside " + std::to_string(&inside - settings.insides.data())});
    addStops(inside, layering.ofParts.back().stops);
  }
  return layering;
}

std::unique_ptr<Interpolant> colorField(const ClosedMesh& mesh, FieldData data,
                                        const Settings& settings) {
  if (settings.isByUv && !data.isTextured())
    throw std::invalid_argument("interpolating uv needs one texture on all faces");
  data.isByUv = settings.isByUv;
  return makeField(mesh, data, settings.optionsFor(kForFields), layeringOf(settings));
}

cevian_status runBatch(const cevian_field* handle, const cevian_array* points,
                       const cevian_output* output, bool wantsGradients,
                       std::optional<const double*> normal = {}) {
  return guarded([&] {
    Footprint footprint;
    if (normal) {
      footprint.normal = normalized(pointAt({&required(*normal, "the normal"), 3}, 0));
      if (!(length(footprint.normal) > 0))
        throw std::invalid_argument("the normal is a direction, so it must be finite and not zero");
    }
    const Interpolant& field = *required(handle, "field").field;
    const HostArray given(points, "points", field.dimension());
    Table copy;
    const std::span<const double> places = given.cells(copy);
    HostOutput(output, given.rows(), field.channels() * (wantsGradients ? field.dimension() : 1))
        .fill([&](std::span<double> out) {
          handle->runner.run(
              [&] {
                wantsGradients ? field.gradients(places, out)
                               : field.evaluate(places, out, footprint);
              },
              given.rows());
        });
  });
}

}  // namespace

cevian_status cevian_field_create(const cevian_domain* domain, const cevian_array* data, int rate,
                                  const cevian_options* options, cevian_field** field) {
  return createField(domain, options, field, [&](const HostShape& shape, const Settings& settings) {
    const HostArray rows(data, "data");
    FieldData carried = {{rows.table()}};
    const bool isByCorner = isPerCorner(rate);
    if (shape.polygons && !settings.hasLayers())
      return makeField(*shape.polygons, carried.corners.values,
                       settings.optionsFor(kForPlaneNumbers));
    const ClosedMesh& mesh = shape.solidFor("layers need", settings);
    if (isByCorner)
      carried.corners.rows = rowsOfCorners(rows, rate, mesh.givenFaces(), mesh.givenVertexCount());
    return makeField(mesh, carried, settings.optionsFor(kForFields), layeringOf(settings));
  });
}

cevian_status cevian_field_create_weights(const cevian_domain* domain,
                                          const cevian_options* options, cevian_field** field) {
  return createField(domain, options, field, [&](const HostShape& shape, const Settings& settings) {
    if (settings.hasLayers()) throw std::invalid_argument("weights cannot have layers");
    return shape.coordinates(settings);
  });
}

cevian_status cevian_field_create_texture(const cevian_domain* domain, const cevian_array* uvs,
                                          int rate, const cevian_texture* textures,
                                          size_t texture_count, const cevian_array* face_textures,
                                          const cevian_options* options, cevian_field** field) {
  return createField(domain, options, field, [&](const HostShape& shape, const Settings& settings) {
    const ClosedMesh& mesh = shape.solidFor("a texture needs", settings);
    std::vector<cevian_material> materials(texture_count);
    for (size_t i = 0; i < texture_count; ++i)
      materials[i] = {&required(textures, "textures") + i, {1, 1, 1}, 0};
    return colorField(mesh, colorsOf(mesh, materials, face_textures, uvs, nullptr, rate), settings);
  });
}

cevian_status cevian_field_create_materials(const cevian_domain* domain,
                                            const cevian_material* materials, size_t material_count,
                                            const cevian_array* face_materials,
                                            const cevian_array* uvs, const cevian_array* colors,
                                            int rate, const cevian_options* options,
                                            cevian_field** field) {
  return createField(domain, options, field, [&](const HostShape& shape, const Settings& settings) {
    const ClosedMesh& mesh = shape.solidFor("materials need", settings);
    const std::span all(&required(materials, "materials"), material_count);
    return colorField(mesh, colorsOf(mesh, all, face_materials, uvs, colors, rate), settings);
  });
}

void cevian_field_destroy(cevian_field* field) {
  delete field;
}

size_t cevian_field_dimension(const cevian_field* field) {
  return field != nullptr ? field->field->dimension() : 0;
}

size_t cevian_field_channels(const cevian_field* field) {
  return field != nullptr ? field->field->channels() : 0;
}

cevian_status cevian_field_evaluate(const cevian_field* field, const cevian_array* points,
                                    const cevian_output* values) {
  return runBatch(field, points, values, false);
}

cevian_status cevian_field_evaluate_on_cut(const cevian_field* field, const cevian_array* points,
                                           const double* normal, const cevian_output* values) {
  return runBatch(field, points, values, false, normal);
}

cevian_status cevian_field_evaluate_point(const cevian_field* field, const double* point,
                                          double* values) {
  return guarded([&] {
    const Interpolant& own = *required(field, "field").field;
    const auto work = [&] {
      own.evaluate({&required(point, "point"), own.dimension()},
                   {&required(values, "values"), own.channels()});
    };
    field->pointNeedsArena ? onCallingThread(std::ref(work)) : work();
  });
}

cevian_status cevian_field_gradients(const cevian_field* field, const cevian_array* points,
                                     const cevian_output* gradients) {
  return runBatch(field, points, gradients, true);
}
