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
void intersect(const int* valid, RTCScene scene, RTCRayHit16& query) {
  RTCIntersectArguments arguments;
  rtcInitIntersectArguments(&arguments);
  arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
  rtcIntersect16(valid, scene, &query, &arguments);
}
void occlude(const int* valid, RTCScene scene, RTCRay16& query) {
  RTCOccludedArguments arguments;
  rtcInitOccludedArguments(&arguments);
  arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
  rtcOccluded16(valid, scene, &query, &arguments);
}
#else
RTCIntersectContext plainContext() {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  return context;
}
void intersect(RTCScene scene, RTCRayHit& query) {
  RTCIntersectContext context = plainContext();
  rtcIntersect1(scene, &context, &query);
}
void occlude(RTCScene scene, RTCRay& query) {
  RTCIntersectContext context = plainContext();
  rtcOccluded1(scene, &context, &query);
}
void intersect(const int* valid, RTCScene scene, RTCRayHit16& query) {
  RTCIntersectContext context = plainContext();
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  rtcIntersect16(valid, scene, &context, &query);
}
void occlude(const int* valid, RTCScene scene, RTCRay16& query) {
  RTCIntersectContext context = plainContext();
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  rtcOccluded16(valid, scene, &context, &query);
}
#endif

constexpr size_t kPacketRays = 16;

/// Only then is a packet faster than its rays one by one.
bool runAlike(std::span<const Ray> rays) {
  return rays.size() == kPacketRays && std::ranges::all_of(rays, [&](const Ray& ray) {
           return ray.reach > 0 && dot(ray.direction, rays[0].direction) > 0.99;
         });
}

void filterHits(const RTCFilterFunctionNArguments* arguments) {
  const auto& set = *static_cast<const TriangleSet*>(arguments->geometryUserPtr);
  for (unsigned i = 0; i < arguments->N; ++i) {
    if (arguments->valid[i] == 0) continue;
    const RTCHit hit = rtcGetHitFromHitN(arguments->hit, arguments->N, i);
    if (!set.holds({hit.primID, hit.u, hit.v})) arguments->valid[i] = 0;
  }
}

void requireNoError(RTCDevice device) {
  const RTCError error = rtcGetDeviceError(device);
  if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
  if (error != RTC_ERROR_NONE) throw std::runtime_error("Embree error " + std::to_string(error));
}

size_t setOf(unsigned instance, unsigned geometry) {
  return instance != RTC_INVALID_GEOMETRY_ID ? instance : geometry;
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
  alignas(64) std::array<int, kPacketRays> allValid;

  Embree(const std::vector<TriangleSet>& sets, Vec3 origin, double factor)
      : center(origin), scale(factor) {
    allValid.fill(-1);
    requireNoError(device.get());
    scene = makeScene();
    for (unsigned id = 0; id < sets.size(); ++id) {
      if (sets[id].original) {
        attachCopy(*sets[id].original, sets[id].placement, id);
      } else {
        attach(scene.get(), sets[id], center, scale, id);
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
    if (set.triangles.empty()) return;
    const Member geometry(rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_TRIANGLE),
                          rtcReleaseGeometry);
    auto* coordinates = static_cast<float*>(
        rtcSetNewGeometryBuffer(geometry.get(), RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                3 * sizeof(float), set.positions.size()));
    void* indices =
        rtcSetNewGeometryBuffer(geometry.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                sizeof(IndexTriangle), set.triangles.size());
    requireNoError(device.get());
    for (const Vec3& position : set.positions)
      coordinates = std::copy_n(toFloats((position - origin) * factor).data(), 3, coordinates);
    std::memcpy(indices, set.triangles.data(), sizeof(IndexTriangle) * set.triangles.size());
    if (set.holds) {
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

  /// Embree 3.13 can loop for ever on a coherent packet that passes through an instance.
  bool takesAsPacket(std::span<const Ray> rays) const {
    return originals.empty() && runAlike(rays);
  }

  RTCHit trace(const Ray& ray) const {
    RTCRayHit query = {convert(ray), {}};
    query.hit.geomID = query.hit.instID[0] = RTC_INVALID_GEOMETRY_ID;
    intersect(scene.get(), query);
    return query.hit;
  }

  void tracePacket(std::span<const Ray> rays, RTCRayHit16& query) const {
    fill(query.ray, rays);
    std::ranges::fill(query.hit.geomID, RTC_INVALID_GEOMETRY_ID);
    std::ranges::fill(query.hit.instID[0], RTC_INVALID_GEOMETRY_ID);
    intersect(allValid.data(), scene.get(), query);
  }

  void fill(RTCRay16& packet, std::span<const Ray> rays) const {
    for (size_t i = 0; i < kPacketRays; ++i) {
      const Vec3 origin = (rays[i].origin - center) * scale;
      packet.org_x[i] = float(origin.x);
      packet.org_y[i] = float(origin.y);
      packet.org_z[i] = float(origin.z);
      packet.dir_x[i] = float(rays[i].direction.x);
      packet.dir_y[i] = float(rays[i].direction.y);
      packet.dir_z[i] = float(rays[i].direction.z);
      packet.tfar[i] = float(rays[i].reach * scale);
      packet.mask[i] = ~0U;
    }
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
  return describeHit(ray, setOf(hit.instID[0], hit.geomID), {hit.primID, hit.u, hit.v});
}

void Tracer::findFirstTriangles(Vec3 origin, std::span<const Vec3> directions,
                                std::span<uint32_t> triangles) const {
  RTCRayHit16 query = {};
  std::array<Ray, kPacketRays> rays;
  for (size_t first = 0; first < directions.size(); first += kPacketRays) {
    const size_t count = std::min(kPacketRays, directions.size() - first);
    for (size_t i = 0; i < kPacketRays; ++i)
      rays[i] = {origin, directions[first + std::min(i, count - 1)]};
    embree_->tracePacket(rays, query);
    for (size_t i = 0; i < count; ++i) {
      const bool isHit = query.hit.geomID[i] != RTC_INVALID_GEOMETRY_ID;
      triangles[first + i] = isHit ? query.hit.primID[i] : UINT32_MAX;
    }
  }
}

bool Tracer::isBlocked(const Ray& ray) const {
  if (!(ray.reach > 0)) return false;
  RTCRay query = embree_->convert(ray);
  occlude(embree_->scene.get(), query);
  return query.tfar < 0;
}

void Tracer::findFirstHits(std::span<const Ray> rays, std::span<std::optional<Hit>> hits) const {
  RTCRayHit16 query = {};
  for (size_t first = 0; first < rays.size(); first += kPacketRays) {
    const std::span<const Ray> some =
        rays.subspan(first, std::min(kPacketRays, rays.size() - first));
    RTCHit found[kPacketRays];
    const bool isPacket = embree_->takesAsPacket(some);
    if (isPacket) embree_->tracePacket(some, query);
    for (unsigned i = 0; i < some.size(); ++i) {
      found[i] = isPacket
                     ? rtcGetHitFromHitN(reinterpret_cast<RTCHitN*>(&query.hit), kPacketRays, i)
                     : embree_->trace(some[i]);
    }
    // In a loop of their own, the hits wait for their triangles together.
    for (size_t i = 0; i < some.size(); ++i) {
      const RTCHit& hit = found[i];
      hits[first + i].reset();
      if (hit.geomID != RTC_INVALID_GEOMETRY_ID)
        hits[first + i] =
            describeHit(some[i], setOf(hit.instID[0], hit.geomID), {hit.primID, hit.u, hit.v});
    }
  }
}

void Tracer::findBlocked(std::span<const Ray> rays, std::vector<bool>& blocked) const {
  blocked.resize(rays.size());
  RTCRay16 query = {};
  for (size_t first = 0; first < rays.size(); first += kPacketRays) {
    const std::span<const Ray> some =
        rays.subspan(first, std::min(kPacketRays, rays.size() - first));
    const bool isPacket = embree_->takesAsPacket(some);
    if (isPacket) {
      embree_->fill(query, some);
      occlude(embree_->allValid.data(), embree_->scene.get(), query);
    }
    for (size_t i = 0; i < some.size(); ++i)
      blocked[first + i] = isPacket ? query.tfar[i] < 0 : isBlocked(some[i]);
  }
}

Hit Tracer::describeHit(const Ray& ray, size_t set, TrianglePoint point) const {
  const TriangleSet &own = sets_[set], &source = own.original ? *own.original : own;
  auto [a, b, c] = cornersAt(source.positions, source.triangles[point.triangle]);
  if (own.original) {
    for (Vec3* corner : {&a, &b, &c}) *corner = own.placement.ofPoint(*corner);
  }
  const Vec3 ab = b - a, ac = c - a;
  const Vec3 areaNormal = cross(ab, ac), sweep = cross(ray.origin - a, ray.direction);
  // Embree's u and v have too few digits for a large triangle, so they are found again.
  const double inverse = 1 / dot(areaNormal, ray.direction);
  const double u = -dot(ac, sweep) * inverse, v = dot(ab, sweep) * inverse;
  if (u >= 0 && v >= 0 && u + v <= 1) point = {point.triangle, u, v};

  const Vec3 position = a + ab * point.u + ac * point.v;
  const Vec3 normal = normalized(areaNormal, -ray.direction);
  // Rounding moves each corner in proportion to its coordinates; only the normal part matters.
  const Vec3 largest =
      max(absolute(a - center_), max(absolute(b - center_), absolute(c - center_)));
  // On the way into a copy's own space, all of a ray's coordinates are mixed.
  const double rounded = own.original
                             ? distortionOf(own.placement) * (length(largest) + 0.25 * size_)
                             : dot(absolute(normal), largest);
  const double clearance =
      0x1p-20 * (rounded + 0.25 * size_) + 0x1p-51 * maxComponent(absolute(position));
  return {set,      point,  std::abs(dot(position - ray.origin, ray.direction)),
          position, normal, clearance};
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
