#include "renderer/trace/tracer.h"

#include <tbb/task_arena.h>

#if CEVIAN_EMBREE_MAJOR >= 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <algorithm>
#include <cstring>
#include <map>
#include <stdexcept>
#include <string>

namespace cevian {
namespace {

#if CEVIAN_EMBREE_MAJOR >= 4
void intersect(RTCScene scene, RTCRayHit& query) {
  rtcIntersect1(scene, &query);
}
void occlude(RTCScene scene, RTCRay& query) {
  rtcOccluded1(scene, &query);
}
void intersect(const int* valid, RTCScene scene, RTCRayHit16& query, bool isCoherent) {
  RTCIntersectArguments arguments;
  rtcInitIntersectArguments(&arguments);
  if (isCoherent) arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
  rtcIntersect16(valid, scene, &query, &arguments);
}
void occlude(const int* valid, RTCScene scene, RTCRay16& query, bool isCoherent) {
  RTCOccludedArguments arguments;
  rtcInitOccludedArguments(&arguments);
  if (isCoherent) arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
  rtcOccluded16(valid, scene, &query, &arguments);
}
#else
RTCIntersectContext contextFor(bool isCoherent) {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  if (isCoherent) context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  return context;
}
void intersect(RTCScene scene, RTCRayHit& query) {
  RTCIntersectContext context = contextFor(false);
  rtcIntersect1(scene, &context, &query);
}
void occlude(RTCScene scene, RTCRay& query) {
  RTCIntersectContext context = contextFor(false);
  rtcOccluded1(scene, &context, &query);
}
void intersect(const int* valid, RTCScene scene, RTCRayHit16& query, bool isCoherent) {
  RTCIntersectContext context = contextFor(isCoherent);
  rtcIntersect16(valid, scene, &context, &query);
}
void occlude(const int* valid, RTCScene scene, RTCRay16& query, bool isCoherent) {
  RTCIntersectContext context = contextFor(isCoherent);
  rtcOccluded16(valid, scene, &context, &query);
}
#endif

constexpr int kPacketRays = 16;
/// Speed only. Rays within this cosine of each other had best go down the tree together.
constexpr float kAlikeCosine = 0.99F;

struct Packet {
  RTCRayHit16 query = {};
  alignas(64) std::array<int, kPacketRays> valid = {};
  bool isEmpty = true;
  bool isCoherent = false;
};

void filterHits(const RTCFilterFunctionNArguments* arguments) {
  const auto& set = *static_cast<const TriangleSet*>(arguments->geometryUserPtr);
  for (unsigned i = 0; i < arguments->N; ++i) {
    if (arguments->valid[i] == 0) continue;
    const RTCHit hit = rtcGetHitFromHitN(arguments->hit, arguments->N, i);
    if (!set.holds({hit.primID + uint32_t(set.wholeCount), hit.u, hit.v})) arguments->valid[i] = 0;
  }
}

void requireNoError(RTCDevice device) {
  const RTCError error = rtcGetDeviceError(device);
  if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
  if (error != RTC_ERROR_NONE) throw std::runtime_error("Embree error " + std::to_string(error));
}

/// Embree has each set as two geometries: its whole triangles, and those that it has to ask about.
constexpr unsigned kGeometriesInSet = 2;

size_t setOf(unsigned instance, unsigned geometry) {
  return (instance != RTC_INVALID_GEOMETRY_ID ? instance : geometry) / kGeometriesInSet;
}

/// How much a placement can magnify rounding: 1 for a similarity.
double distortionOf(const Transform& placement) {
  const auto size = [](const Transform& t) {
    return dot(t.x, t.x) + dot(t.y, t.y) + dot(t.z, t.z);
  };
  return std::sqrt(size(placement) * size(placement.inverse())) / 3;
}

Vec3 absolute(Vec3 a) {
  return max(a, -a);
}

}  // namespace

struct Tracer::Embree {
  using Scene = std::unique_ptr<RTCSceneTy, void (*)(RTCScene)>;
  using Member = std::unique_ptr<RTCGeometryTy, void (*)(RTCGeometry)>;

  std::unique_ptr<RTCDeviceTy, void (*)(RTCDevice)> device{rtcNewDevice(nullptr), rtcReleaseDevice};
  std::map<const TriangleSet*, Scene> originals;
  Scene scene{nullptr, rtcReleaseScene};
  Vec3 center;
  double scale;

  Embree(const std::vector<TriangleSet>& sets, Vec3 origin, double factor)
      : center(origin), scale(factor) {
    requireNoError(device.get());
    scene = makeScene();
    for (unsigned id = 0; id < sets.size(); ++id) {
      if (sets[id].original) {
        attachCopy(*sets[id].original, sets[id].placement, kGeometriesInSet * id);
      } else {
        attach(scene.get(), sets[id], center, scale, kGeometriesInSet * id);
      }
    }
    rtcCommitScene(scene.get());
    requireNoError(device.get());
  }

  Scene makeScene() const {
    Scene made(rtcNewScene(device.get()), rtcReleaseScene);
    rtcSetSceneFlags(made.get(), RTC_SCENE_FLAG_ROBUST);
    return made;
  }

  /// An original is brought to unit size around the origin, as the whole scene is.
  void attachCopy(const TriangleSet& original, const Transform& placement, unsigned id) {
    const Box3 bounds = Box3::around(original.positions);
    const auto [entry, isNew] = originals.try_emplace(&original, nullptr, rtcReleaseScene);
    if (isNew) {
      entry->second = makeScene();
      attach(entry->second.get(), original, bounds.center(), bounds.unitScale(), 0);
      rtcCommitScene(entry->second.get());
    }
    const double stretch = scale / bounds.unitScale();
    const std::array<std::array<float, 3>, 4> columns = {
        toFloats(placement.x * stretch), toFloats(placement.y * stretch),
        toFloats(placement.z * stretch),
        toFloats((placement.ofPoint(bounds.center()) - center) * scale)};
    const Member copy(rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_INSTANCE), rtcReleaseGeometry);
    rtcSetGeometryInstancedScene(copy.get(), entry->second.get());
    rtcSetGeometryTransform(copy.get(), 0, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR, columns.data());
    rtcCommitGeometry(copy.get());
    rtcAttachGeometryByID(scene.get(), copy.get(), id);
  }

  void attach(RTCScene to, const TriangleSet& set, Vec3 origin, double factor, unsigned id) const {
    const std::span<const IndexTriangle> all = set.triangles;
    const size_t whole = set.holds ? set.wholeCount : all.size();
    attachPart(to, set, all.first(whole), origin, factor, id);
    attachPart(to, set, all.subspan(whole), origin, factor, id + 1);
  }

  void attachPart(RTCScene to, const TriangleSet& set, std::span<const IndexTriangle> triangles,
                  Vec3 origin, double factor, unsigned id) const {
    if (triangles.empty()) return;
    const Member geometry(rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_TRIANGLE),
                          rtcReleaseGeometry);
    auto* coordinates = static_cast<float*>(
        rtcSetNewGeometryBuffer(geometry.get(), RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                3 * sizeof(float), set.positions.size()));
    void* indices =
        rtcSetNewGeometryBuffer(geometry.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                sizeof(IndexTriangle), triangles.size());
    requireNoError(device.get());
    for (const Vec3& position : set.positions)
      coordinates = std::copy_n(toFloats((position - origin) * factor).data(), 3, coordinates);
    std::memcpy(indices, triangles.data(), triangles.size_bytes());
    if (id % kGeometriesInSet != 0) {
      if (rtcGetDeviceProperty(device.get(), RTC_DEVICE_PROPERTY_FILTER_FUNCTION_SUPPORTED) == 0) {
        throw std::runtime_error("cuts need an Embree that was built with filter functions");
      }
      rtcSetGeometryUserData(geometry.get(), const_cast<TriangleSet*>(&set));
      rtcSetGeometryIntersectFilterFunction(geometry.get(), filterHits);
      rtcSetGeometryOccludedFilterFunction(geometry.get(), filterHits);
    }
    rtcCommitGeometry(geometry.get());
    rtcAttachGeometryByID(to, geometry.get(), id);
  }

  RTCHit trace(const Ray& ray) const {
    RTCRayHit query = {convert(ray), {}};
    query.hit.geomID = query.hit.instID[0] = RTC_INVALID_GEOMETRY_ID;
    intersect(scene.get(), query);
    return query.hit;
  }

  /// Fills the packet with up to 16 of the batch's rays, from `first` on.
  void fill(Packet& packet, int count, const Lanewise<Ray>& rays, int first) const {
    RTCRay16& to = packet.query.ray;
    std::array<int, kPacketRays> isAlike;
    forEachLane(kPacketRays, [&, count, first, lead = rays[first].direction](int i) {
      const Ray ray = rays[first + i];
      const Vec3 origin = (ray.origin - center) * scale;
      to.org_x[i] = float(origin.x);
      to.org_y[i] = float(origin.y);
      to.org_z[i] = float(origin.z);
      to.dir_x[i] = float(ray.direction.x);
      to.dir_y[i] = float(ray.direction.y);
      to.dir_z[i] = float(ray.direction.z);
      to.tfar[i] = float(ray.reach * scale);
      to.mask[i] = ~0U;
      packet.query.hit.geomID[i] = packet.query.hit.instID[0][i] = RTC_INVALID_GEOMETRY_ID;
      packet.valid[i] = -(int(first + i < count) & int(to.tfar[i] > 0));
      isAlike[i] = float(dot(ray.direction, lead)) > kAlikeCosine ? packet.valid[i] : 0;
    });
    packet.isEmpty = packet.valid == std::array<int, kPacketRays>{};
    // Embree 3.13 can loop for ever on a coherent packet that passes through an instance.
    packet.isCoherent = originals.empty() && isAlike == packet.valid;
  }

  RTCRay convert(const Ray& ray) const {
    const Vec3 origin = (ray.origin - center) * scale;
    RTCRay converted = {};
    converted.org_x = float(origin.x);
    converted.org_y = float(origin.y);
    converted.org_z = float(origin.z);
    converted.dir_x = float(ray.direction.x);
    converted.dir_y = float(ray.direction.y);
    converted.dir_z = float(ray.direction.z);
    converted.tfar = float(ray.reach * scale);
    converted.mask = ~0U;
    return converted;
  }
};

/// What all hits on a triangle share.
struct Tracer::Facet {
  Hit hitBy(const Ray& ray, double roughU, double roughV) const {
    // Embree's u and v have too few digits for a large triangle, so they are found again.
    const Vec3 sweep = cross(ray.origin - a, ray.direction);
    const double inverse = 1 / dot(areaNormal, ray.direction);
    const double u = -dot(ac, sweep) * inverse, v = dot(ab, sweep) * inverse;
    const TrianglePoint point = u >= 0 && v >= 0 && u + v <= 1
                                    ? TrianglePoint{triangle, u, v}
                                    : TrianglePoint{triangle, roughU, roughV};
    const Vec3 position = a + ab * point.u + ac * point.v;
    return {set,
            point,
            std::abs(dot(position - ray.origin, ray.direction)),
            position,
            normal == Vec3{} ? -ray.direction : normal,
            clearance};
  }

  size_t set = 0;
  uint32_t triangle = 0;
  Vec3 a, ab, ac, areaNormal, normal;
  double clearance = 0;
};

Tracer::Tracer(std::vector<TriangleSet> sets, const Box3& focus)
    : sets_(std::move(sets)), center_(focus.center()), size_(1 / focus.unitScale()) {
  // The tree's layout depends on how many threads build it, and it decides which triangle a ray
  // through an edge meets. One thread keeps the picture the same everywhere.
  tbb::task_arena(1).execute(
      [&] { embree_ = std::make_unique<Embree>(sets_, center_, 1 / size_); });
}

Tracer::~Tracer() = default;

bool Tracer::canCopyBy(const Transform& placement) {
  constexpr double kMostDistortion = 8;
  return distortionOf(placement) <= kMostDistortion;
}

std::optional<Hit> Tracer::firstHit(const Ray& ray) const {
  const RTCHit hit = embree_->trace(ray);
  if (hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;
  return facetOf(hit.instID[0], hit.geomID, hit.primID).hitBy(ray, hit.u, hit.v);
}

void Tracer::findFirstTriangles(Vec3 origin, std::span<const Vec3> directions,
                                std::span<uint32_t> triangles) const {
  Packet packet;
  thread_local Lanewise<Ray> rays;
  for (size_t first = 0; first < directions.size(); first += kPacketRays) {
    const int count = int(std::min<size_t>(kPacketRays, directions.size() - first));
    for (int i = 0; i < count; ++i) rays.set(i, {origin, directions[first + i]});
    embree_->fill(packet, count, rays, 0);
    intersect(packet.valid.data(), embree_->scene.get(), packet.query, true);
    const RTCHit16& hits = packet.query.hit;
    for (int i = 0; i < count; ++i)
      triangles[first + i] =
          hits.geomID[i] != RTC_INVALID_GEOMETRY_ID ? hits.primID[i] : UINT32_MAX;
  }
}

bool Tracer::isBlocked(const Ray& ray) const {
  if (!(ray.reach > 0)) return false;
  RTCRay query = embree_->convert(ray);
  occlude(embree_->scene.get(), query);
  return query.tfar < 0;
}

[[gnu::flatten]] void Tracer::findFirstHits(int count, Lanewise<Ray>& rays,
                                            std::span<std::optional<Hit>> hits) const {
  Packet packet;
  const RTCHit16& found = packet.query.hit;
  Facet facet;
  std::array<unsigned, 3> lastIds = {0, RTC_INVALID_GEOMETRY_ID};
  for (int first = 0; first < count; first += kPacketRays) {
    embree_->fill(packet, count, rays, first);
    if (!packet.isEmpty)
      intersect(packet.valid.data(), embree_->scene.get(), packet.query, packet.isCoherent);
    for (int i = 0; i < std::min(kPacketRays, count - first); ++i) {
      hits[first + i].reset();
      if (found.geomID[i] == RTC_INVALID_GEOMETRY_ID) continue;
      const std::array ids = {found.instID[0][i], found.geomID[i], found.primID[i]};
      if (ids[2] != lastIds[2] || ids[1] != lastIds[1] || ids[0] != lastIds[0])
        facet = facetOf(ids[0], ids[1], ids[2]);
      lastIds = ids;
      const Ray ray = rays[first + i];
      const Hit& hit = hits[first + i].emplace(facet.hitBy(ray, found.u[i], found.v[i]));
      rays.set(first + i, {ray.origin, ray.direction, hit.distance});
    }
  }
}

void Tracer::endBlocked(int count, Lanewise<Ray>& rays) const {
  Packet packet;
  for (int first = 0; first < count; first += kPacketRays) {
    embree_->fill(packet, count, rays, first);
    if (packet.isEmpty) continue;
    occlude(packet.valid.data(), embree_->scene.get(), packet.query.ray, packet.isCoherent);
    forEachLane(kPacketRays, [&, first](int i) {
      const Ray ray = rays[first + i];
      rays.set(first + i,
               {ray.origin, ray.direction, double(packet.query.ray.tfar[i]) < 0 ? 0 : ray.reach});
    });
  }
}

Tracer::Facet Tracer::facetOf(unsigned instance, unsigned geometry, unsigned primitive) const {
  const size_t set = setOf(instance, geometry);
  const TriangleSet &own = sets_[set], &source = own.original ? *own.original : own;
  const auto triangle = uint32_t(primitive + geometry % kGeometriesInSet * source.wholeCount);
  auto [a, b, c] = cornersAt(source.positions, source.triangles[triangle]);
  if (own.original) {
    for (Vec3* corner : {&a, &b, &c}) *corner = own.placement.ofPoint(*corner);
  }
  const Vec3 areaNormal = cross(b - a, c - a), normal = normalized(areaNormal);
  // Rounding moves each corner in proportion to its coordinates; only the normal part matters.
  const Vec3 largest =
      max(absolute(a - center_), max(absolute(b - center_), absolute(c - center_)));
  // On the way into a copy's own space, all of a ray's coordinates are mixed.
  const double rounded = own.original
                             ? distortionOf(own.placement) * (length(largest) + 0.25 * size_)
                             : dot(absolute(normal), largest);
  const double clearance =
      0x1p-20 * (rounded + 0.25 * size_) + 0x1p-51 * maxComponent(absolute(center_) + largest);
  return {set, triangle, a, b - a, c - a, areaNormal, normal, clearance};
}

namespace {

class MeshCaster final : public RayCaster {
 public:
  explicit MeshCaster(const ClosedMesh& mesh)
      : tracer_({{mesh.positions(), mesh.triangles(), nullptr}}, mesh.bounds()) {}

  void cast(Vec3 origin, std::span<const Vec3> directions,
            std::span<uint32_t> triangles) const override {
    static_assert(kMiss == UINT32_MAX);
    tracer_.findFirstTriangles(origin, directions, triangles);
  }

 private:
  Tracer tracer_;
};

}  // namespace

std::unique_ptr<RayCaster> makeMeshCaster(const ClosedMesh& mesh) {
  return std::make_unique<MeshCaster>(mesh);
}

}  // namespace cevian
