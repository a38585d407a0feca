#include "interp/api/domains.h"

#include <numeric>

#include "interp/api/host_arrays.h"
#include "interp/applications/cut/cut.h"
#include "interp/fields/make_field.h"
#include "interp/geometry/solid/part_finder.h"
#include "interp/geometry/solid/shown_repairs.h"
#include "interp/math/batch.h"

using namespace cevian;
using namespace cevian::api;

namespace {

cevian_solid_options completeSolidOptions(const cevian_solid_options* given) {
  constexpr cevian_solid_options kDefaults = CEVIAN_SOLID_OPTIONS_INIT;
  static_assert(kDefaults.weld == kDefaultWeld);
  if (given == nullptr) return kDefaults;
  return readGrown(*given, kDefaults, offsetof(cevian_solid_options, weld) + sizeof given->weld,
                   "CEVIAN_SOLID_OPTIONS_INIT");
}

FieldDescription describeSolid(const cevian_solid_options& options) {
  if (!(options.weld >= 0 && options.weld <= kWidestWeld))
    throw std::invalid_argument("the weld must be from 0 to 0.1");
  FieldDescription description = {
      .nested = choiceOf(options.nested, Nested::kByWinding, "cevian_nested"),
      .weld = options.weld};
  if (options.shells != CEVIAN_SHELLS_BY_USE)
    description.shells = choiceOf(options.shells, Shells::kSeparate, "cevian_shells");
  return description;
}

}  // namespace

std::vector<Polygon> api::polygonsOf(std::span<const Vec3> points,
                                     std::span<const uint32_t> sizes) {
  if (std::accumulate(sizes.begin(), sizes.end(), size_t{0}) != points.size())
    throw std::invalid_argument("the polygon sizes do not add up to the number of positions");
  std::vector<Polygon> polygons;
  for (size_t row = 0; const uint32_t size : sizes) {
    for (Vec2& vertex : polygons.emplace_back(size)) {
      vertex = {points[row].x, points[row].y};
      ++row;
    }
  }
  return polygons;
}

HostShape::HostShape(std::vector<Vec3> places, std::span<const uint32_t> polygonSizes)
    : positions(std::move(places)),
      polygons(polygonsOf(positions, polygonSizes)),
      region_(*polygons) {}

HostShape::HostShape(std::vector<Vec3> places, std::shared_ptr<const PolygonFaces> faces,
                     FieldDescription description, bool mayBeEmpty)
    : positions(std::move(places)), description_(std::move(description)), faces_(std::move(faces)) {
  try {
    forFields_.emplace(positions, faces_, description_.solidOptions(kForFields));
  } catch (const NoInsideError& error) {
    if (!mayBeEmpty) throw;
    emptiness_ = error;
  }
}

const ClosedMesh& HostShape::solid(const char* what) const {
  if (emptiness_) throw NoInsideError(*emptiness_);
  if (!forFields_) throw std::invalid_argument(std::string(what) + " a mesh, not polygons");
  return *forFields_;
}

const ClosedMesh& HostShape::solidFor(const char* what, const Settings& settings, Use use) const {
  const ClosedMesh* mesh = &solid(what);
  if (const SolidOptions options = description_.solidOptions(use); options != mesh->options()) {
    const std::lock_guard lock(mutex_);
    if (!forWeights_) inIsolation([&] { forWeights_.emplace(positions, faces_, options); });
    mesh = &forWeights_.value();
  }
  if (settings.host.warn) settings.warn(warningOf(*mesh));
  return *mesh;
}

const Cutter& HostShape::cutter() const {
  const ClosedMesh* mesh = emptiness_ ? nullptr : &solid("pieces need");
  const std::lock_guard lock(cutterMutex_);
  if (!cutter_)
    inIsolation([&] { cutter_ = std::make_shared<Cutter>(CutModel(positions, *faces_, mesh)); });
  return *cutter_;
}

std::string HostShape::warningOf(const ClosedMesh& mesh) const {
  const std::lock_guard lock(mutex_);
  std::optional<std::string>& warning = warnings_[&mesh];
  if (!warning) warning = ShownRepairs(mesh, kLeastTellingShare).warning();
  return *warning;
}

bool HostShape::contains(Vec3 point) const {
  return isFinite(point) && (forFields_ ? forFields_->finder()->contains(point)
                                        : region_.contains({point.x, point.y}));
}

std::unique_ptr<Interpolant> HostShape::coordinates(const Settings& settings,
                                                    size_t expectedPoints) const {
  MethodOptions options = settings.optionsFor(kForWeights);
  options.expectedPoints = expectedPoints;
  return polygons ? makeCoordinates(*polygons, options)
                  : makeCoordinates(solidFor("", settings, kForWeights), options);
}

cevian_status cevian_domain_create_mesh(const cevian_array* positions, const cevian_array* indices,
                                        const cevian_array* face_sizes, cevian_domain** domain) {
  cevian_options options = CEVIAN_OPTIONS_INIT;
  options.on_calling_thread = 1;
  return cevian_domain_create_solid(positions, indices, face_sizes, nullptr, &options, domain);
}

cevian_status cevian_domain_create_solid(const cevian_array* positions, const cevian_array* indices,
                                         const cevian_array* face_sizes,
                                         const cevian_solid_options* solid,
                                         const cevian_options* options, cevian_domain** domain) {
  return create(domain, [&] {
    const Runner runner = Settings(options).runner;
    return runner.resultOf([&] {
      HostMesh mesh(positions, indices, face_sizes);
      const cevian_solid_options own = completeSolidOptions(solid);
      return cevian_domain{std::make_shared<HostShape>(std::move(mesh.positions), mesh.faces,
                                                       describeSolid(own), own.allow_empty != 0),
                           runner};
    });
  });
}

cevian_status cevian_domain_create_polygons(const cevian_array* positions,
                                            const cevian_array* polygon_sizes,
                                            cevian_domain** domain) {
  return create(domain, [&] {
    const std::vector<Vec3> places = HostArray(positions, "positions", 2).vectors();
    const std::vector<uint32_t> sizes = polygon_sizes != nullptr
                                            ? HostArray(polygon_sizes, "polygon sizes").indices()
                                            : std::vector{uint32_t(places.size())};
    return cevian_domain{std::make_shared<HostShape>(places, sizes), {.isCallersOnly = true}};
  });
}

void cevian_domain_destroy(cevian_domain* domain) {
  delete domain;
}

size_t cevian_domain_dimension(const cevian_domain* domain) {
  return domain != nullptr ? domain->shape->dimension() : 0;
}

cevian_status cevian_domain_contains(const cevian_domain* domain, const cevian_array* points,
                                     uint8_t* inside) {
  return guarded([&] {
    const HostShape& shape = *required(domain, "domain").shape;
    const HostArray places(points, "points", shape.dimension());
    if (places.rows() > 0) required(inside, "the place for the result");
    const auto test = [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i)
        inside[i] = uint8_t(
            shape.contains({places(i, 0), places(i, 1), shape.polygons ? 0 : places(i, 2)}));
      reportPoints(end - begin);
    };
    constexpr size_t kPointsInTask = 4096;
    domain->runner.run([&] { forEachChunk(places.rows(), kPointsInTask, test); }, places.rows());
  });
}
