#include <numeric>
#include <variant>

#include "interp/api/boundary.h"
#include "interp/api/host_arrays.h"
#include "interp/fields/cache/field_cache.h"
#include "interp/fields/make_field.h"
#include "interp/geometry/polygon_set.h"
#include "interp/geometry/solid/closed_mesh.h"

using namespace cevian;
using namespace cevian::api;

struct cevian_domain {
  std::variant<PolygonSet, ClosedMesh> shape;
};

struct cevian_field {
  std::unique_ptr<Interpolant> field;
  Threads threads;
  bool isCached = false;
};

namespace {

class WeightsField final : public Interpolant {
 public:
  explicit WeightsField(std::unique_ptr<Coordinates> coordinates)
      : coordinates_(std::move(coordinates)) {}

  size_t dimension() const override { return coordinates_->dimension(); }
  size_t channels() const override { return coordinates_->vertexCount(); }
  bool hasGradients() const override { return coordinates_->hasGradients(); }

 private:
  void computeValues(std::span<const double> points, std::span<double> out) const override {
    coordinates_->weights(points, out);
  }

  void computeGradients(std::span<const double> points, std::span<double> out) const override {
    coordinates_->gradients(points, out);
  }

  std::unique_ptr<Coordinates> coordinates_;
};

template <class Make>
cevian_status createField(const cevian_options* options, cevian_field** field, const Make& make) {
  return create(field, [&] {
    const Settings settings(options);
    cevian_field result = {nullptr, settings.threads};
    settings.threads.run([&] { result.field = make(settings.method); });
    result.isCached = dynamic_cast<const FieldCache*>(result.field.get()) != nullptr;
    return result;
  });
}

void warnOfRepairs(const cevian_domain& domain, const MethodOptions& method) {
  const auto* mesh = std::get_if<ClosedMesh>(&domain.shape);
  const std::string text = mesh != nullptr ? mesh->repairs().warning() : "";
  if (method.warn && !text.empty()) method.warn(text);
}

cevian_status runBatch(const cevian_field* handle, const cevian_array* points,
                       const cevian_output* output, bool wantsGradients) {
  return guarded([&] {
    const Interpolant& field = *required(handle, "field").field;
    const HostArray given(points, "points", field.dimension());
    const Table copy = given.packedDoubles() != nullptr ? Table() : given.table();
    const std::span<const double> places =
        given.packedDoubles() != nullptr
            ? std::span(given.packedDoubles(), given.rows() * given.columns())
            : copy.cells();
    HostOutput(output, given.rows(), field.channels() * (wantsGradients ? field.dimension() : 1))
        .fill([&](std::span<double> out) {
          handle->threads.run(
              [&] { wantsGradients ? field.gradients(places, out) : field.evaluate(places, out); });
        });
  });
}

}  // namespace

cevian_status cevian_domain_create_mesh(const cevian_array* positions, const cevian_array* indices,
                                        const cevian_array* face_sizes, cevian_domain** domain) {
  return create(domain, [&] {
    std::optional<ClosedMesh> solid;
    Threads{true}.run([&] {
      HostMesh mesh(positions, indices, face_sizes);
      solid.emplace(std::move(mesh.positions), mesh.faces);
    });
    return cevian_domain{std::move(*solid)};
  });
}

cevian_status cevian_domain_create_polygons(const cevian_array* positions,
                                            const cevian_array* polygon_sizes,
                                            cevian_domain** domain) {
  return create(domain, [&] {
    const HostArray places(positions, "positions", 2);
    const std::vector<uint32_t> sizes = polygon_sizes != nullptr
                                            ? HostArray(polygon_sizes, "polygon sizes").indices()
                                            : std::vector{uint32_t(places.rows())};
    if (std::accumulate(sizes.begin(), sizes.end(), size_t{0}) != places.rows())
      throw std::invalid_argument("the polygon sizes do not add up to the number of positions");
    std::vector<Polygon> polygons;
    for (size_t row = 0; const uint32_t size : sizes) {
      for (Vec2& vertex : polygons.emplace_back(size)) {
        vertex = {places(row, 0), places(row, 1)};
        ++row;
      }
    }
    return cevian_domain{PolygonSet(std::move(polygons))};
  });
}

void cevian_domain_destroy(cevian_domain* domain) {
  delete domain;
}

cevian_status cevian_field_create(const cevian_domain* domain, const cevian_array* data, int rate,
                                  const cevian_options* options, cevian_field** field) {
  return createField(options, field, [&](const MethodOptions& method) {
    const auto* mesh = std::get_if<ClosedMesh>(&required(domain, "domain").shape);
    warnOfRepairs(*domain, method);
    CornerData corners = {HostArray(data, "data").table()};
    if (isPerCorner(rate) && mesh != nullptr) {
      corners.rows.resize(mesh->givenFaces().cornerVertices().size());
      std::iota(corners.rows.begin(), corners.rows.end(), 0);
      if (corners.values.rows() != corners.rows.size())
        throw std::invalid_argument("the data need a row for each corner");
    }
    return mesh != nullptr ? makeField(*mesh, corners, method)
                           : makeField(std::get<PolygonSet>(domain->shape), corners.values, method);
  });
}

cevian_status cevian_field_create_weights(const cevian_domain* domain,
                                          const cevian_options* options, cevian_field** field) {
  return createField(options, field, [&](const MethodOptions& method) {
    warnOfRepairs(required(domain, "domain"), method);
    return std::make_unique<WeightsField>(std::visit(
        [&](const auto& shape) { return makeCoordinates(shape, method); }, domain->shape));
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
    // Entering an arena would cost as much as the look-up.
    field->isCached ? work() : field->threads.run(std::ref(work));
  });
}

cevian_status cevian_field_gradients(const cevian_field* field, const cevian_array* points,
                                     const cevian_output* gradients) {
  return runBatch(field, points, gradients, true);
}
