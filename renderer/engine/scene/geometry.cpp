#include "renderer/engine/scene/geometry.h"

#include <algorithm>
#include <map>

namespace cevian {
namespace {

/// Two triangles make a cap's rectangle, and a set holds them cap after cap.
constexpr uint32_t kTrianglesInCap = 2;

uint32_t capOf(uint32_t triangle) {
  return triangle / kTrianglesInCap;
}

Cut::Corners capCorners(const Cut& cut, uint32_t triangle) {
  const std::array<Vec3, 4>& rectangle = cut.caps()[capOf(triangle)].rectangle;
  const uint32_t half = triangle % kTrianglesInCap;
  return {rectangle[0], rectangle[1 + half], rectangle[2 + half]};
}

TriangleSet capSet(const Object& object) {
  TriangleSet set;
  if (!object.shape->cut) return set;
  const Cut& cut = *object.shape->cut;
  for (uint32_t triangle = 0; triangle < kTrianglesInCap * cut.caps().size(); ++triangle) {
    for (const Vec3& p : capCorners(cut, triangle))
      set.positions.push_back(object.transform.ofPoint(p));
    set.triangles.push_back({3 * triangle, 3 * triangle + 1, 3 * triangle + 2});
  }
  set.holds = [&cut](const TrianglePoint& point) {
    return cut.holds(cut.caps()[capOf(point.triangle)],
                     point.among(capCorners(cut, point.triangle)));
  };
  return set;
}

TriangleSet skinSet(const Shape& shape, const Transform& transform,
                    const std::vector<uint32_t>& triangles) {
  TriangleSet set;
  for (const Vec3& p : shape.model->mesh().positions) set.positions.push_back(transform.ofPoint(p));
  for (const uint32_t t : triangles) set.triangles.push_back(shape.model->faces().triangles()[t]);
  if (!shape.cut && !shape.mask) return set;
  set.holds = [&shape, &triangles](const TrianglePoint& point) {
    const uint32_t triangle = triangles[point.triangle];
    const PolygonFaces& faces = shape.model->faces();
    if (shape.mask && !shape.mask->isSolidAt({faces.faceOf(triangle),
                                              faces.triangleCorners()[triangle], point.u, point.v}))
      return false;
    if (!shape.cut || shape.fates[triangle] == Cut::Fate::kKept) return true;
    const Cut::Corners corners = shape.cornersOf(triangle);
    return shape.cut->keeps(corners, point.among(corners));
  };
  return set;
}

void setUvGradients(SurfacePoint& point, const Transform& transform, const Cut::Corners& corners,
                    const std::array<Vec2, 3>& uvs) {
  const Vec3 first = transform.ofVector(corners[1] - corners[0]);
  const Vec3 second = transform.ofVector(corners[2] - corners[0]);
  const Vec3 normal = cross(first, second), dual = normal / dot(normal, normal);
  const Vec2 a = uvs[1] - uvs[0], b = uvs[2] - uvs[0];
  point.uGradient = cross(second, dual) * a.x + cross(dual, first) * b.x;
  point.vGradient = cross(second, dual) * a.y + cross(dual, first) * b.y;
}

/// The weights stay valid until this thread's next call.
FacePoint weighCorners(const Shape& shape, const TrianglePoint& point, bool isLinear) {
  const PolygonFaces& faces = shape.model->faces();
  const uint32_t face = faces.faceOf(point.triangle), first = faces.firstCorner(face);
  const size_t count = faces.cornerCount(face);
  thread_local std::vector<double> room;
  if (room.size() < count) room.resize(count);
  const std::span<double> weights(room.data(), count);
  if (isLinear || count == 3 || !shape.faceCoordinates) {
    if (count > 3) std::ranges::fill(weights, 0.0);
    const auto [a, b, c] = faces.triangleCorners()[point.triangle];
    weights[a - first] = 1 - point.u - point.v;
    weights[b - first] = point.u;
    weights[c - first] = point.v;
  } else {
    shape.faceCoordinates->cornerWeights(point.triangle, point.u, point.v, weights);
  }
  return {face, first, weights};
}

}  // namespace

Geometry::Geometry(std::vector<Object> objects, std::vector<IsoObject> isoObjects,
                   const Box3& focus)
    : objects_(std::move(objects)),
      isoObjects_(std::move(isoObjects)),
      tracer_(placeObjects(), focus) {}

std::vector<TriangleSet> Geometry::placeObjects() {
  // Rays through a copy are slower, so shapes are shared only where that saves so many triangles.
  constexpr size_t kLeastSaved = 50000;
  std::map<const Shape*, size_t> uses;
  for (const Object& object : objects_)
    uses[object.shape.get()] += Tracer::canCopyBy(object.transform) ? 1 : 0;
  std::map<const Shape*, std::pair<std::shared_ptr<Skin>, std::shared_ptr<TriangleSet>>> originals;
  std::vector<TriangleSet> sets;
  for (const Object& object : objects_) {
    const Shape& shape = *object.shape;
    const double size = length(object.transform.ofVector(shape.model->bounds().size()));
    if (Tracer::canCopyBy(object.transform) &&
        (uses[&shape] - 1) * shape.model->faces().triangles().size() >= kLeastSaved) {
      auto& [skin, set] = originals[&shape];
      if (!skin) skin = std::make_shared<Skin>(shape, Transform());
      if (!set) set = std::make_shared<TriangleSet>(skinSet(shape, {}, skin->triangles));
      skins_.push_back({skin, true, size});
      sets.push_back({{}, {}, nullptr, set, object.transform});
    } else {
      skins_.push_back({std::make_shared<Skin>(shape, object.transform), false, size});
      sets.push_back(skinSet(shape, object.transform, skins_.back().skin->triangles));
    }
    sets.push_back(capSet(object));
  }
  return sets;
}

inline Geometry::Surface Geometry::surfaceOf(const Hit& hit) const {
  if (hit.set < 2 * objects_.size()) return {Surface::Kind(hit.set % 2), hit.set / 2};
  return {Surface::kIsoSurface, hit.set - 2 * objects_.size()};
}

bool Geometry::glows() const {
  return std::ranges::any_of(objects_,
                             [](const Object& o) { return o.skin.glows() || o.cap.glows(); }) ||
         std::ranges::any_of(isoObjects_,
                             [](const IsoObject& o) { return o.materials[0].glows(); });
}

void Geometry::meetIsoSurfaces(const Ray& ray, std::optional<Hit>& first) const {
  for (size_t i = 0; i < isoObjects_.size(); ++i) {
    const Ray nearer = {ray.origin, ray.direction, first ? first->distance : ray.reach};
    const IsoObject& iso = isoObjects_[i];
    if (!iso.placement.mayMeet(nearer)) continue;
    const auto [local, stretch] = iso.placement.localize(nearer);
    const std::optional<IsoSurface::Crossing> crossing = iso.surface->firstCrossing(local);
    if (!crossing) continue;
    const double distance = crossing->distance / stretch;
    const Vec3 normal = iso.placement.toWorld.ofNormal(crossing->normal);
    const TrianglePoint level = {uint32_t(crossing->level)};
    const size_t set = 2 * objects_.size() + i;
    const double clearance = crossing->clearance / length(normal);
    first = Hit{set, level, distance, ray.at(distance), normalized(normal), clearance};
  }
}

std::optional<Hit> Geometry::firstHit(const Ray& ray) const {
  std::optional<Hit> first = tracer_.firstHit(ray);
  meetIsoSurfaces(ray, first);
  return first;
}

void Geometry::findFirstHits(std::span<const Ray> rays, std::span<std::optional<Hit>> hits) const {
  tracer_.findFirstHits(rays, hits);
  for (size_t i = 0; i < rays.size() && !isoObjects_.empty(); ++i)
    meetIsoSurfaces(rays[i], hits[i]);
}

bool Geometry::isBlockedByIsoSurface(const Ray& ray) const {
  return std::ranges::any_of(isoObjects_, [&](const IsoObject& iso) {
    return iso.placement.mayMeet(ray) && iso.surface->isCrossedBy(iso.placement.localize(ray).ray);
  });
}

bool Geometry::isBlocked(const Ray& ray) const {
  return tracer_.isBlocked(ray) || isBlockedByIsoSurface(ray);
}

void Geometry::findBlocked(std::span<const Ray> rays, std::vector<bool>& blocked) const {
  tracer_.findBlocked(rays, blocked);
  for (size_t i = 0; i < rays.size() && !isoObjects_.empty(); ++i) {
    if (!blocked[i] && isBlockedByIsoSurface(rays[i])) blocked[i] = true;
  }
}

const Material& Geometry::materialAt(const Hit& hit) const {
  const auto [kind, object] = surfaceOf(hit);
  if (kind == Surface::kIsoSurface) return isoObjects_[object].materials[hit.point.triangle];
  return kind == Surface::kCaps ? objects_[object].cap : objects_[object].skin;
}

void Geometry::describe(const Ray& ray, const Hit& hit, SurfacePoint& point) const {
  const auto [kind, object] = surfaceOf(hit);
  point.bulge = {};
  point.isGouraud = kind == Surface::kSkin && objects_[object].shape->shading == Shading::kGouraud;
  point.uv = {};
  point.hit = hit;
  point.object = kind == Surface::kIsoSurface ? objects_.size() + object : object;
  point.cap = nullptr;
  point.material = &materialAt(hit);
  if (kind == Surface::kSkin) return describeSkin(point, ray);
  if (kind == Surface::kCaps) return describeCap(point, ray);
  point.normal = point.hit.normal;
  point.isSeenFromBehind = dot(point.normal, ray.direction) > 0;
  point.objectPosition = isoObjects_[object].placement.toLocal.ofPoint(point.hit.position);
  point.color = point.material->paint->colorAt(point, {});
}

void Geometry::describeCap(SurfacePoint& point, const Ray& ray) const {
  const Object& object = objects_[point.object];
  if (!object.shape->cut) return;
  const TrianglePoint& where = point.hit.point;
  const Cut::Cap& cap = object.shape->cut->caps()[capOf(where.triangle)];
  point.cap = &cap;
  point.normal = point.hit.normal = normalized(object.transform.ofNormal(cap.plane.normal));
  point.isSeenFromBehind = dot(point.normal, ray.direction) > 0;
  const Cut::Corners p = capCorners(*object.shape->cut, where.triangle);
  point.objectPosition = where.among(p);
  const auto uvAt = [&](Vec3 at) { return cap.section.frame().project(at - cap.plane.point); };
  point.uv = uvAt(point.objectPosition);
  if (point.material->bump)
    setUvGradients(point, object.transform, p, {uvAt(p[0]), uvAt(p[1]), uvAt(p[2])});
  point.color = point.material->paint->colorAt(point, {});
}

inline Geometry::Corner Geometry::cornerOf(const SurfacePoint& point, uint32_t corner) const {
  const Skin& skin = *skins_[point.object].skin;
  const uint32_t vertex = objects_[point.object].shape->model->mesh().cornerVertices[corner];
  const TriangleSet& set = tracer_.set(point.hit.set);
  if (!set.original)
    return {set.positions[vertex], skin.cornerNormals[corner], skin.hollowDepths[corner]};
  const Vec3 normal = set.placement.ofNormal(skin.cornerNormals[corner]);
  const double stretch = normal == Vec3{} ? 0 : 1 / length(normal);
  return {set.placement.ofPoint(set.original->positions[vertex]), normal * stretch,
          skin.hollowDepths[corner] * stretch};
}

void Geometry::describeSkin(SurfacePoint& point, const Ray& ray) const {
  const Object& object = objects_[point.object];
  const Mesh& mesh = object.shape->model->mesh();
  const Skin& skin = *skins_[point.object].skin;
  Hit& hit = point.hit;
  hit.point.triangle = skin.triangles[hit.point.triangle];
  skin.turnToViewer(object, ray, hit);
  const uint32_t face = object.shape->model->faces().faceOf(hit.point.triangle);
  const bool isPlain = skin.isPlain[face];
  const FacePoint onFace =
      weighCorners(*object.shape, hit.point, isPlain && !point.material->paint->needsWeights());

  // A mirror image winds the other way.
  if (skin.isReversed[face] != (skins_[point.object].isCopy && object.transform.determinant() < 0))
    hit.normal = -hit.normal;
  point.isSeenFromBehind = dot(hit.normal, ray.direction) > 0;
  if (isPlain) {
    point.normal = cornerOf(point, onFace.firstCorner).normal;
  } else {
    Vec3 normals;
    for (uint32_t i = 0; i < onFace.weights.size(); ++i) {
      // Each corner pulls the point up to its own tangent plane, and half out of its hollow, whose
      // steep faces would cast shadows that the smooth surface does not.
      const Corner corner = cornerOf(point, onFace.firstCorner + i);
      const Vec3 normal = point.towardsViewer(corner.normal);
      const double rise = dot(corner.position - hit.position, normal) +
                          (point.isSeenFromBehind ? 0 : corner.hollowDepth / 2);
      normals += corner.normal * onFace.weights[i];
      point.bulge += normal * (std::max(0.0, rise) * onFace.weights[i]);
    }
    point.normal = normalized(normals, hit.normal);
  }
  point.objectPosition = hit.point.among(object.shape->cornersOf(hit.point.triangle));
  point.uv = onFace.blend([&](uint32_t corner) { return mesh.uvAt(corner); });
  if (point.material->bump) {
    const auto [a, b, c] = object.shape->model->faces().triangleCorners()[hit.point.triangle];
    setUvGradients(point, object.transform, object.shape->cornersOf(hit.point.triangle),
                   {mesh.uvAt(a), mesh.uvAt(b), mesh.uvAt(c)});
  }
  point.color = point.material->paint->colorAt(point, onFace);
}

Vec3 Geometry::lightingOrigin(const SurfacePoint& point) const {
  const Vec3 outwards = point.towardsViewer(point.hit.normal);
  const Vec3 start = point.hit.position + outwards * point.hit.clearance;
  if (dot(point.bulge, outwards) <= 0) return start;
  const double height = length(point.bulge);
  if (height > 1e-3 * skins_[point.object].size) {
    // So long a step could pass through another surface.
    const Ray step = {start, point.bulge / height, height};
    if (const std::optional<Hit> obstacle = tracer_.firstHit(step))
      return step.at(0.9 * obstacle->distance);
  }
  return start + point.bulge;
}

std::array<Geometry::Corner, 3> Geometry::gouraudCorners(const SurfacePoint& point) const {
  const Object& object = objects_[point.object];
  std::array<Corner, 3> corners;
  for (int i = 0; i < 3; ++i) {
    const uint32_t corner =
        object.shape->model->faces().triangleCorners()[point.hit.point.triangle][i];
    corners[i] = cornerOf(point, corner);
    corners[i].normal = point.towardsViewer(normalized(corners[i].normal, point.normal));
  }
  return corners;
}

void Geometry::paintBatches(std::span<SurfacePoint> points,
                            const std::function<double(Vec3)>& pixelWidthAt,
                            bool isSampledOften) const {
  // Each cap is a batch of its own, since a field is much faster on points in one plane.
  std::map<std::pair<size_t, const Cut::Cap*>, std::vector<SurfacePoint*>> batches;
  for (SurfacePoint& point : points) {
    if (point.material->paint->isBatched()) batches[{point.hit.set, point.cap}].push_back(&point);
  }
  for (const auto& [surface, members] : batches) {
    const SurfacePoint& first = *members[0];
    if (first.cap == nullptr) {
      first.material->paint->paintBatch(members);
    } else {
      first.material->paint->paintCap(
          {*first.cap, objects_[first.object].transform, pixelWidthAt, isSampledOften}, members);
    }
  }
}

void bumpBatches(std::span<SurfacePoint> points) {
  std::map<const Material*, std::vector<SurfacePoint*>> batches;
  for (SurfacePoint& point : points) {
    if (point.material->bump) batches[point.material].push_back(&point);
  }
  for (const auto& [material, members] : batches)
    material->bump->bumpBatch(members, material->bumpHeight);
}

}  // namespace cevian
