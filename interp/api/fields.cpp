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

cevian_status runBatch(const cevian_field* handle, const cevian_array* points,
                       const cevian_output* output, bool wantsGradients) {
  return guarded([&] {
    const Interpolant& field = *required(handle, "field").field;
    const HostArray given(points, "points", field.dimension());
    Table copy;
    const std::span<const double> places = given.cells(copy);
    HostOutput(output, given.rows(), field.channels() * (wantsGradients ? field.dimension() : 1))
        .fill([&](std::span<double> out) {
          handle->runner.run(
              [&] { wantsGradients ? field.gradients(places, out) : field.evaluate(places, out); },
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
    if (shape.polygons && settings.layers.empty())
      return makeField(*shape.polygons, carried.corners.values,
                       settings.optionsFor(kForPlaneNumbers));
    const ClosedMesh& mesh = shape.solidFor("layers need", settings);
    if (isByCorner)
      carried.corners.rows = rowsOfCorners(rows, rate, mesh.givenFaces(), mesh.givenVertexCount());
    return makeField(mesh, carried, settings.optionsFor(kForFields), {settings.layers});
  });
}

cevian_status cevian_field_create_weights(const cevian_domain* domain,
                                          const cevian_options* options, cevian_field** field) {
  return createField(domain, options, field, [&](const HostShape& shape, const Settings& settings) {
    if (!settings.layers.empty()) throw std::invalid_argument("weights cannot have layers");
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
    return makeField(mesh, data, settings.optionsFor(kForFields), {settings.layers});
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
