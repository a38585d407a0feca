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

Vec3 pointOn(const Cut::Corners& corners, const TrianglePoint& point) {
  return point.blend(corners[0], corners[1], corners[2]);
}

Cut::Corners capCorners(const Cut& cut, uint32_t triangle) {
  const std::array<Vec3, 4> rectangle = cut.caps()[capOf(triangle)].rectangle();
  const uint32_t half = triangle % kTrianglesInCap;
  return {rectangle[0], rectangle[1 + half], rectangle[2 + half]};
}

TriangleSet capSet(const Object& object) {
  TriangleSet set;
  if (!object.cut) return set;
  const Cut& cut = *object.cut;
  for (uint32_t triangle = 0; triangle < kTrianglesInCap * cut.caps().size(); ++triangle) {
    for (const Vec3& p : capCorners(cut, triangle))
      set.positions.push_back(object.transform.ofPoint(p));
    set.triangles.push_back({3 * triangle, 3 * triangle + 1, 3 * triangle + 2});
  }
  set.holds = [&cut](const TrianglePoint& point) {
    return cut.holds(cut.caps()[capOf(point.triangle)],
                     pointOn(capCorners(cut, point.triangle), point));
  };
  return set;
}

TriangleSet skinSet(const Object& object, const std::vector<uint32_t>& triangles) {
  TriangleSet set;
  for (const Vec3& p : object.model->mesh().positions)
    set.positions.push_back(object.transform.ofPoint(p));
  for (const uint32_t t : triangles) set.triangles.push_back(object.model->faces().triangles()[t]);
  if (!object.cut && !object.mask) return set;
  set.holds = [&object, &triangles](const TrianglePoint& point) {
    const uint32_t triangle = triangles[point.triangle];
    const PolygonFaces& faces = object.model->faces();
    if (object.mask &&
        !object.mask->isSolidAt(
            {faces.faceOf(triangle), faces.triangleCorners()[triangle], point.u, point.v}))
      return false;
    if (!object.cut || object.fates[triangle] == Cut::Fate::kKept) return true;
    const Cut::Corners corners = object.cornersOf(triangle);
    return object.cut->keeps(corners, pointOn(corners, point));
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
FacePoint weighCorners(const Object& object, const std::vector<bool>& isPlain,
                       const TrianglePoint& point) {
  const PolygonFaces& faces = object.model->faces();
  const uint32_t face = faces.faceOf(point.triangle), first = faces.firstCorner(face);
  static constexpr double kWhole[] = {1};
  if (isPlain[face]) return {face, first, kWhole};
  thread_local std::vector<double> weights;
  weights.assign(faces.cornerCount(face), 0);
  if (!object.faceCoordinates) {
    const auto [a, b, c] = faces.triangleCorners()[point.triangle];
    weights[a - first] = 1 - point.u - point.v;
    weights[b - first] = point.u;
    weights[c - first] = point.v;
  } else {
    object.faceCoordinates->cornerWeights(point.triangle, point.u, point.v, weights);
  }
  return {face, first, weights};
}

}  // namespace

Geometry::Geometry(std::vector<Object> objects, std::vector<IsoObject> isoObjects,
                   const Box3& focus)
    : objects_(std::move(objects)),
      isoObjects_(std::move(isoObjects)),
      skins_(objects_.begin(), objects_.end()),
      surfaces_(listSurfaces()),
      tracer_(makeSets(), focus) {}

std::vector<Geometry::Surface> Geometry::listSurfaces() const {
  std::vector<Surface> surfaces;
  for (size_t i = 0; i < objects_.size(); ++i)
    surfaces.insert(surfaces.end(), {{Surface::kSkin, i}, {Surface::kCaps, i}});
  for (size_t i = 0; i < isoObjects_.size(); ++i) surfaces.push_back({Surface::kIsoSurface, i});
  return surfaces;
}

std::vector<TriangleSet> Geometry::makeSets() const {
  std::vector<TriangleSet> sets;
  for (const auto& [kind, object] : surfaces_) {
    if (kind == Surface::kSkin) sets.push_back(skinSet(objects_[object], skins_[object].triangles));
    if (kind == Surface::kCaps) sets.push_back(capSet(objects_[object]));
  }
  return sets;
}

bool Geometry::glows() const {
  return std::ranges::any_of(objects_,
                             [](const Object& o) { return o.skin.glows() || o.cap.glows(); }) ||
         std::ranges::any_of(isoObjects_,
                             [](const IsoObject& o) { return o.materials[0].glows(); });
}

void Geometry::meetIsoSurfaces(const Ray& ray, std::optional<Hit>& first) const {
  for (size_t set = surfaces_.size() - isoObjects_.size(); set < surfaces_.size(); ++set) {
    const Ray nearer = {ray.origin, ray.direction, first ? first->distance : ray.reach};
    if (const auto hit = isoObjects_[surfaces_[set].object].firstHit(nearer, set)) first = hit;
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

void Geometry::findBlocked(std::span<const Ray> rays, std::vector<bool>& blocked) const {
  tracer_.findBlocked(rays, blocked);
  for (const IsoObject& iso : isoObjects_) {
    for (size_t i = 0; i < rays.size(); ++i) blocked[i] = blocked[i] || iso.blocks(rays[i]);
  }
}

const Material& Geometry::materialAt(const Hit& hit) const {
  const auto [kind, object] = surfaces_[hit.set];
  if (kind == Surface::kIsoSurface) return isoObjects_[object].materials[hit.point.triangle];
  return kind == Surface::kCaps ? objects_[object].cap : objects_[object].skin;
}

void Geometry::describe(const Ray& ray, const Hit& hit, SurfacePoint& point) const {
  const auto [kind, object] = surfaces_[hit.set];
  point.bulge = point.color = {};
  point.uv = {};
  point.hit = hit;
  point.object = kind == Surface::kIsoSurface ? objects_.size() + object : object;
  point.cap = kind == Surface::kCaps ? std::optional(capOf(hit.point.triangle)) : std::nullopt;
  point.material = &materialAt(hit);
  if (kind == Surface::kIsoSurface) return isoObjects_[object].describe(point, ray);
  kind == Surface::kCaps ? describeCap(point, ray) : describeSkin(point, ray);
}

void Geometry::describeCap(SurfacePoint& point, const Ray& ray) const {
  const Object& object = objects_[point.object];
  if (!object.cut) return;
  const TrianglePoint& where = point.hit.point;
  const Cut::Cap& cap = object.cut->caps()[capOf(where.triangle)];
  point.normal = point.hit.normal = normalized(object.transform.ofNormal(cap.plane.normal));
  point.isSeenFromBehind = dot(point.normal, ray.direction) > 0;
  point.objectPosition = pointOn(capCorners(*object.cut, where.triangle), where);
  const auto uvAt = [&](Vec3 p) { return cap.section.frame().project(p - cap.plane.point); };
  point.uv = uvAt(point.objectPosition);
  if (point.material->bump) {
    const Cut::Corners p = capCorners(*object.cut, where.triangle);
    setUvGradients(point, object.transform, p, {uvAt(p[0]), uvAt(p[1]), uvAt(p[2])});
  }
  point.color = point.material->paint->colorAt(point, {});
}

void Geometry::describeSkin(SurfacePoint& point, const Ray& ray) const {
  const Object& object = objects_[point.object];
  const Mesh& mesh = object.model->mesh();
  const Skin& skin = skins_[point.object];
  Hit& hit = point.hit;
  hit.point.triangle = skin.triangles[hit.point.triangle];
  skin.turnToViewer(object, ray, hit);
  const FacePoint onFace = weighCorners(object, skin.isPlain, hit.point);

  if (skin.isReversed[onFace.face]) hit.normal = -hit.normal;
  point.isSeenFromBehind = dot(hit.normal, ray.direction) > 0;
  point.normal =
      normalized(onFace.blend([&](uint32_t c) { return object.cornerNormals[c]; }), hit.normal);
  // Each corner pulls the point up to its own tangent plane, and half out of its hollow, whose
  // steep faces would cast shadows that the smooth surface does not.
  const std::vector<Vec3>& positions = tracer_.set(hit.set).positions;
  point.bulge = onFace.blend([&](uint32_t corner) {
    const Vec3 normal = point.towardsViewer(object.cornerNormals[corner]);
    const double rise = dot(positions[mesh.cornerVertices[corner]] - hit.position, normal);
    return normal *
           std::max(0.0, rise + (point.isSeenFromBehind ? 0 : skin.hollowDepths[corner] / 2));
  });
  point.objectPosition = pointOn(object.cornersOf(hit.point.triangle), hit.point);
  point.uv = onFace.blend([&](uint32_t corner) { return mesh.uvAt(corner); });
  if (point.material->bump) {
    const auto [a, b, c] = object.model->faces().triangleCorners()[hit.point.triangle];
    setUvGradients(point, object.transform, object.cornersOf(hit.point.triangle),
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

std::optional<std::array<Geometry::Corner, 3>> Geometry::gouraudCorners(
    const SurfacePoint& point) const {
  if (surfaces_[point.hit.set].kind != Surface::kSkin) return std::nullopt;
  const Object& object = objects_[point.object];
  if (object.shading != Shading::kGouraud) return std::nullopt;
  std::array<Corner, 3> corners;
  for (int i = 0; i < 3; ++i) {
    const uint32_t corner = object.model->faces().triangleCorners()[point.hit.point.triangle][i];
    corners[i] = {tracer_.set(point.hit.set).positions[object.model->mesh().cornerVertices[corner]],
                  point.towardsViewer(normalized(object.cornerNormals[corner], point.normal))};
  }
  return corners;
}

void paintBatches(std::span<SurfacePoint> points) {
  // Each cap is a batch of its own, since a field is much faster on points in one plane.
  std::map<std::pair<size_t, uint32_t>, std::vector<SurfacePoint*>> batches;
  for (SurfacePoint& point : points) {
    if (!point.material->paint->isBatched()) continue;
    batches[{point.hit.set, point.cap.value_or(0)}].push_back(&point);
  }
  for (const auto& [surface, members] : batches) members[0]->material->paint->paintBatch(members);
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
