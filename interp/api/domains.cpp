#include "interp/api/domains.h"

#include <numeric>

#include "interp/api/host_arrays.h"
#include "interp/fields/make_field.h"
#include "interp/math/batch.h"

using namespace cevian;
using namespace cevian::api;

namespace {

SolidOptions solidOptionsOf(const cevian_solid_options* given) {
  constexpr cevian_solid_options kDefaults = CEVIAN_SOLID_OPTIONS_INIT;
  static_assert(kDefaults.weld == kDefaultWeld);
  if (given == nullptr) return {};
  const cevian_solid_options options =
      readGrown(*given, kDefaults, offsetof(cevian_solid_options, weld) + sizeof given->weld,
                "CEVIAN_SOLID_OPTIONS_INIT");
  if (!(options.weld >= 0 && options.weld <= kWidestWeld))
    throw std::invalid_argument("the weld must be from 0 to 0.1");
  return {choiceOf(options.shells, Shells::kSeparate, "cevian_shells"),
          choiceOf(options.nested, Nested::kByWinding, "cevian_nested"), options.weld};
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

std::unique_ptr<Coordinates> cevian_domain::coordinates(const Settings& settings) const {
  warnOfRepairs(settings);
  return std::visit([&](const auto& own) { return makeCoordinates(own, settings.method); }, shape);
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
    std::vector<Vec3> given;
    ClosedMesh shape = runner.resultOf([&] {
      HostMesh mesh(positions, indices, face_sizes);
      given = mesh.positions;
      return ClosedMesh(std::move(mesh.positions), mesh.faces, solidOptionsOf(solid));
    });
    return cevian_domain{std::move(shape), std::move(given), runner};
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
    return cevian_domain{PolygonSet(polygonsOf(places, sizes)), places, {.isCallersOnly = true}};
  });
}

void cevian_domain_destroy(cevian_domain* domain) {
  delete domain;
}

size_t cevian_domain_dimension(const cevian_domain* domain) {
  return domain != nullptr ? domain->dimension() : 0;
}

cevian_status cevian_domain_contains(const cevian_domain* domain, const cevian_array* points,
                                     uint8_t* inside) {
  return guarded([&] {
    const ClosedMesh* mesh = required(domain, "domain").mesh();
    const HostArray places(points, "points", domain->dimension());
    if (places.rows() > 0) required(inside, "the place for the result");
    std::call_once(domain->insideFlag, [&] {
      if (mesh != nullptr) {
        domain->inside.emplace(mesh->positions(), mesh->outwardTriangles());
      } else {
        domain->region = Region(std::get<PolygonSet>(domain->shape));
      }
    });
    const auto test = [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) {
        const Vec3 point = {places(i, 0), places(i, 1), mesh != nullptr ? places(i, 2) : 0};
        inside[i] = uint8_t(isFinite(point) &&
                            (domain->inside ? domain->inside->contains(point)
                                            : domain->region.contains({point.x, point.y})));
      }
      reportPoints(end - begin);
    };
    constexpr size_t kPointsInTask = 4096;
    domain->runner.run([&] { forEachChunk(places.rows(), kPointsInTask, test); }, places.rows());
  });
}
