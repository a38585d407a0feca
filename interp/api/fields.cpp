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

TextureData textureDataOf(const ClosedMesh& mesh, const HostArray& uvs, int rate,
                          std::span<const cevian_texture> textures,
                          const cevian_array* faceTextures) {
  TextureData data;
  for (const uint32_t row : rowsOfCorners(uvs, rate, mesh.givenFaces(), mesh.givenVertexCount())) {
    if (!isFinite(data.cornerUvs.emplace_back(Vec2{uvs(row, 0), uvs(row, 1)})))
      throw std::invalid_argument("uvs: row " + std::to_string(row) + " is not finite");
  }
  if (faceTextures == nullptr && textures.size() != 1)
    throw std::invalid_argument("without a texture for each face, there must be exactly one");
  const std::vector<uint32_t> choices = faceTextures != nullptr
                                            ? HostArray(faceTextures, "face textures").indices()
                                            : std::vector<uint32_t>(mesh.givenFaces().faceCount());
  for (const uint32_t texture : choices) data.faces.push_back({texture, {}});
  for (const cevian_texture& texture : textures) {
    data.textures.push_back(HostImage(&texture.image).texels());
    data.textures.back().wraps = {choiceOf(texture.wrap_u, Wrap::kMirror, "cevian_wrap"),
                                  choiceOf(texture.wrap_v, Wrap::kMirror, "cevian_wrap")};
  }
  return data;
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
    const FieldData data = {
        .texture = textureDataOf(mesh, HostArray(uvs, "uvs", 2), rate,
                                 {&required(textures, "textures"), texture_count}, face_textures),
        .isByUv = settings.isByUv};
    return makeField(mesh, data, settings.optionsFor(kForFields), layeringOf(settings));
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
