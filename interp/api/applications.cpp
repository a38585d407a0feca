#include "interp/api/domains.h"
#include "interp/api/host_arrays.h"
#include "interp/applications/cage.h"
#include "interp/applications/flatten/flatten.h"
#include "interp/applications/flatten/morph.h"
#include "interp/applications/warp/warp.h"

using namespace cevian;
using namespace cevian::api;

struct cevian_binding {
  size_t dimension;
  std::vector<Vec3> points, cage;
  Table weights;
  Runner runner;
};

struct cevian_morph {
  size_t dimension;
  Morph morph;
};

namespace {

std::vector<Vec3> finiteVectors(const cevian_array* array, const char* name, size_t columns) {
  std::vector<Vec3> vectors = HostArray(array, name, columns).vectors();
  if (!std::ranges::all_of(vectors, [](Vec3 vector) { return isFinite(vector); }))
    throw std::invalid_argument(std::string(name) + ": a number is not finite");
  return vectors;
}

PolygonMap backwardsMap(const cevian_array* from, const cevian_domain* to,
                        const MethodOptions& options, const std::optional<Box2>& pinned) {
  const std::optional<PolygonSet>& target = required(to, "to").shape->polygons;
  if (!target) throw std::invalid_argument("a warp needs polygons, not a mesh");
  if (required(from, "from").rows != target->vertexCount())
    throw std::invalid_argument("a warp needs as many vertices to move from as to move to");
  std::vector<uint32_t> sizes;
  for (const Polygon& polygon : target->polygons()) sizes.push_back(polygon.size());
  return {*target, polygonsOf(finiteVectors(from, "from", 2), sizes), options, pinned};
}

/// A row for each vertex or corner.
Table uvsOf(const Flattening& flat, const HostMesh& mesh, bool isByCorner) {
  if (!isByCorner && flat.uvs.size() > mesh.positions.size())
    throw DomainError("the border touches itself, so the uv must be by corner");
  std::vector<Vec2> uvs = flat.uvs;
  if (isByCorner) uvs.resize(mesh.faces->cornerVertices().size());
  for (size_t t = 0; isByCorner && t < flat.cornerUvs.size(); ++t) {
    for (int i = 0; i < 3; ++i)
      uvs[mesh.faces->triangleCorners()[t][i]] = flat.uvs[flat.cornerUvs[t][i]];
  }
  Table rows(0, 2);
  for (const Vec2 uv : uvs) rows.append({uv.x, uv.y});
  return rows;
}

}  // namespace

cevian_status cevian_binding_create(const cevian_domain* cage, const cevian_array* points,
                                    const cevian_options* options, cevian_binding** binding) {
  return create(binding, [&] {
    const HostShape& shape = *required(cage, "cage").shape;
    const HostArray places(points, "points", shape.dimension());
    const Settings settings(options);
    Table weights = settings.runner.resultOf(
        [&] {
          std::unique_ptr<Interpolant> coordinates;
          countingPoints(0, [&] { coordinates = shape.coordinates(settings, places.rows()); });
          return coordinates->evaluate(places.table());
        },
        places.rows());
    return cevian_binding{shape.dimension(), places.vectors(), shape.positions, std::move(weights),
                          settings.runner};
  });
}

void cevian_binding_destroy(cevian_binding* binding) {
  delete binding;
}

cevian_status cevian_binding_deform(const cevian_binding* binding, const cevian_array* posed,
                                    const cevian_output* points) {
  return guarded([&] {
    const cevian_binding& own = required(binding, "binding");
    const std::vector<Vec3> pose = finiteVectors(posed, "the pose", own.dimension);
    if (pose.size() != own.cage.size())
      throw std::invalid_argument("the pose needs a row for each vertex of the cage");
    const HostOutput output(points, own.points.size(), own.dimension);
    own.runner.run([&] { output.set(applyPose(own.weights, own.points, own.cage, pose)); });
  });
}

cevian_status cevian_warp_image(const cevian_image* image, const cevian_array* from,
                                const cevian_domain* to, int flags, const cevian_options* options,
                                const cevian_output* result) {
  return guarded([&] {
    if ((flags & ~(CEVIAN_WARP_PIN_BORDER | CEVIAN_WARP_REPEAT_EDGE)) != 0)
      throw std::invalid_argument("a flag of the warp is unknown");
    const Settings settings(options);
    const HostImage picture(image);
    const Raster& source = picture.raster();
    const size_t columns = size_t(source.width) * source.format.channels;
    const HostOutput output(result, source.height, columns, true);
    const auto store = [&](int first, int rows, std::span<const float> samples) {
      for (int row = 0; row < rows; ++row) {
        const std::span<const float> own = samples.subspan(row * columns, columns);
        output.setRow(first + row, std::vector<double>(own.begin(), own.end()));
      }
      reportFraction(double(first + rows) / source.height);
    };
    const Box2 border = {{}, {double(source.width), double(source.height)}, false};
    const Folds folds = settings.runner.resultOf([&] {
      const bool pinsBorder = (flags & CEVIAN_WARP_PIN_BORDER) != 0;
      const PolygonMap backwards = backwardsMap(from, to, settings.optionsFor(kForWeights),
                                                pinsBorder ? std::optional(border) : std::nullopt);
      // Rounding must not let the emptiness beyond a pinned border show.
      return warpImage(source, backwards, {.continuesEdge = flags != 0}, store);
    });
    settings.warn(folds.warning());
  });
}

cevian_status cevian_flatten(const cevian_array* positions, const cevian_array* indices,
                             const cevian_array* face_sizes, int ring_weights, int border, int rate,
                             const cevian_options* options, const cevian_output* uvs) {
  return guarded([&] {
    const Settings settings(options);
    settings.runner.run([&] {
      const HostMesh mesh(positions, indices, face_sizes);
      const Flattening flat =
          flatten(mesh.positions, mesh.faces->triangles(),
                  choiceOf(ring_weights, RingWeights::kDiscreteHarmonic, "cevian_ring_weights"),
                  choiceOf(border, Border::kOwn, "cevian_border"));
      const Table rows = uvsOf(flat, mesh, isPerCorner(rate));
      HostOutput(uvs, rows.rows(), 2).set(rows);
      settings.warn(flat.warning);
    });
  });
}

cevian_status cevian_morph_create(const cevian_array* from, const cevian_array* to,
                                  const cevian_array* indices, const cevian_array* face_sizes,
                                  cevian_morph** morph) {
  return create(morph, [&] {
    const size_t dimension = required(from, "from").columns == 2 ? 2 : 3;
    return Runner{.isCallersOnly = true}.resultOf([&] {
      const HostMesh mesh(from, indices, face_sizes, dimension);
      return cevian_morph{
          dimension, {mesh.positions, finiteVectors(to, "to", dimension), mesh.faces->triangles()}};
    });
  });
}

void cevian_morph_destroy(cevian_morph* morph) {
  delete morph;
}

cevian_status cevian_morph_at(const cevian_morph* morph, double time,
                              const cevian_output* positions) {
  return guarded([&] {
    const std::vector<Vec3> places = required(morph, "morph").morph.at(time);
    HostOutput(positions, places.size(), morph->dimension).set(places);
  });
}
