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
  set.wholeCount = std::ranges::count_if(triangles, [&](uint32_t t) { return shape.isWhole(t); });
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

/// Tilts the normals of a cap's painted points, as if it were raised by their brightness.
void raiseCap(const CapView& view, const Material& material,
              std::span<SurfacePoint* const> points) {
  const Frame& frame = view.cap.section.frame();
  std::vector<SurfacePoint> beside;
  beside.reserve(2 * points.size());
  std::vector<SurfacePoint*> all;
  for (const SurfacePoint* point : points) {
    for (const Vec3 axis : {frame.tangent, frame.bitangent}) {
      // A step of a pixel passes over detail that would only show as noise.
      const double step =
          view.pixelWidthAt(point->hit.position) / length(view.toWorld.ofVector(axis));
      all.push_back(&beside.emplace_back(*point));
      all.back()->objectPosition += axis * step;
    }
  }
  material.paint->paintCap(view, all);
  const auto heightOf = [&](const SurfacePoint& point) {
    return material.relief * linearToSrgb(std::clamp(luminance(point.color), 0.0, 1.0));
  };
  for (size_t i = 0; i < points.size(); ++i) {
    Vec3 normal = view.cap.plane.normal;
    for (const SurfacePoint* other : {all[2 * i], all[2 * i + 1]}) {
      const Vec3 step = other->objectPosition - points[i]->objectPosition;
      normal += step * ((heightOf(*points[i]) - heightOf(*other)) / dot(step, step));
    }
    points[i]->normal = normalized(view.toWorld.ofNormal(normal), points[i]->normal);
  }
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

void Geometry::findFirstHits(int count, Lanewise<Ray>& rays,
                             std::span<std::optional<Hit>> hits) const {
  tracer_.findFirstHits(count, rays, hits);
  for (int i = 0; i < count && !isoObjects_.empty(); ++i) {
    const Ray ray = rays[i];
    std::optional<Hit>& hit = hits[i];
    if (ray.reach > 0) meetIsoSurfaces(ray, hit);
    if (hit) rays.set(i, {ray.origin, ray.direction, hit->distance});
  }
}

void Geometry::endBlocked(int count, Lanewise<Ray>& rays) const {
  tracer_.endBlocked(count, rays);
  for (int i = 0; i < count && !isoObjects_.empty(); ++i) {
    const Ray ray = rays[i];
    const auto blocks = [&](const IsoObject& iso) {
      return iso.placement.mayMeet(ray) &&
             iso.surface->isCrossedBy(iso.placement.localize(ray).ray);
    };
    if (ray.reach > 0 && std::ranges::any_of(isoObjects_, blocks))
      rays.set(i, {ray.origin, ray.direction, 0});
  }
}

const Material& Geometry::materialAt(const Hit& hit) const {
  const auto [kind, object] = surfaceOf(hit);
  if (kind == Surface::kIsoSurface) return isoObjects_[object].materials[hit.point.triangle];
  return kind == Surface::kCaps ? objects_[object].cap : objects_[object].skin;
}

void Geometry::describe(const Ray& ray, const Hit& hit, Facet& last, SurfacePoint& point) const {
  const auto [kind, object] = surfaceOf(hit);
  point.hit = hit;
  point.toViewer = -ray.direction;
  point.object = kind == Surface::kIsoSurface ? objects_.size() + object : object;
  point.cap = nullptr;
  point.material = &materialAt(hit);
  point.isGouraud = false;
  point.bulge = {};
  point.glow = {};
  point.finish = point.material->finish;
  if (kind == Surface::kSkin) return describeSkin(point, ray, last);
  if (kind == Surface::kCaps) return describeCap(point, ray);
  point.uv = {};
  point.normal = point.hit.normal;
  point.isSeenFromBehind = dot(point.normal, ray.direction) > 0;
  point.objectPosition = isoObjects_[object].placement.toLocal.ofPoint(point.hit.position);
  point.material->paint->paint(point, {});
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
  point.material->paint->paint(point, {});
}

inline Geometry::Corner Geometry::cornerOf(const SurfacePoint& point, uint32_t corner) const {
  const Skin& skin = *skins_[point.object].skin;
  const Mesh& mesh = objects_[point.object].shape->model->mesh();
  const uint32_t vertex = mesh.cornerVertices[corner];
  const TriangleSet& set = tracer_.set(point.hit.set);
  if (!set.original) {
    return {set.positions[vertex], skin.cornerNormals[corner], mesh.uvAt(corner),
            skin.hollowDepths[corner]};
  }
  const Vec3 normal = set.placement.ofNormal(skin.cornerNormals[corner]);
  const double stretch = normal == Vec3{} ? 0 : 1 / length(normal);
  return {set.placement.ofPoint(set.original->positions[vertex]), normal * stretch,
          mesh.uvAt(corner), skin.hollowDepths[corner] * stretch};
}

void Geometry::load(const SurfacePoint& point, Facet& facet) const {
  const Object& object = objects_[point.object];
  const Model& model = *object.shape->model;
  const PlacedSkin& placed = skins_[point.object];
  facet.set = point.hit.set;
  facet.triangle = point.hit.point.triangle;
  facet.face = model.faces().faceOf(facet.triangle);
  facet.firstCorner = model.faces().firstCorner(facet.face);
  const size_t count = model.faces().cornerCount(facet.face);
  facet.isPlain = placed.skin->isPlain[facet.face];
  const Material& material = *point.material;
  const bool needsWeights =
      material.paint->needsWeights() || (material.file && material.file->hasMaps());
  facet.isLinear = count == 3 || !object.shape->faceCoordinates || (facet.isPlain && !needsWeights);
  // A mirror image winds the other way.
  facet.isReversed =
      placed.skin->isReversed[facet.face] != (placed.isCopy && object.transform.determinant() < 0);
  facet.ownCorners = model.faces().triangleCorners()[facet.triangle];
  for (uint32_t& corner : facet.ownCorners) corner -= facet.firstCorner;
  facet.objectCorners = object.shape->cornersOf(facet.triangle);
  facet.weights.resize(count);
  if (count > 3) std::ranges::fill(facet.weights, 0.0);
  if (facet.corners.size() < count) facet.corners.resize(count);
  for (uint32_t i = 0; i < count; ++i) facet.corners[i] = cornerOf(point, facet.firstCorner + i);
}

void Geometry::describeSkin(SurfacePoint& point, const Ray& ray, Facet& facet) const {
  const Object& object = objects_[point.object];
  const Skin& skin = *skins_[point.object].skin;
  Hit& hit = point.hit;
  hit.point.triangle = skin.triangles[hit.point.triangle];
  if (skin.hasTwoSidedFaces) skin.turnToViewer(object, ray, hit);
  if (facet.set != hit.set || facet.triangle != hit.point.triangle) load(point, facet);
  const auto [a, b, c] = facet.ownCorners;
  if (facet.isLinear) {
    facet.weights[a] = 1 - hit.point.u - hit.point.v;
    facet.weights[b] = hit.point.u;
    facet.weights[c] = hit.point.v;
  } else {
    object.shape->faceCoordinates->cornerWeights(facet.triangle, hit.point.u, hit.point.v,
                                                 facet.weights);
  }

  if (facet.isReversed) hit.normal = -hit.normal;
  point.isSeenFromBehind = dot(hit.normal, ray.direction) > 0;
  point.isGouraud = object.shape->shading == Shading::kGouraud;
  point.objectPosition = hit.point.among(facet.objectCorners);
  point.objectSize = skins_[point.object].size;
  const double side = point.isSeenFromBehind ? -1 : 1, hollowShare = (1 + side) / 4;
  Vec3 normals, bulge;
  Vec2 uv;
  for (size_t i = 0; i < facet.weights.size(); ++i) {
    const Corner& corner = facet.corners[i];
    uv += corner.uv * facet.weights[i];
    if (facet.isPlain) continue;
    // Each corner pulls the point up to its own tangent plane, and half out of its hollow, whose
    // steep faces would cast shadows that the smooth surface does not.
    const double rise = side * dot(corner.position - hit.position, corner.normal) +
                        hollowShare * corner.hollowDepth;
    normals += corner.normal * facet.weights[i];
    bulge += corner.normal * ((rise + std::abs(rise)) * facet.weights[i]);
  }
  point.uv = uv;
  point.bulge = bulge * (side / 2);
  point.normal = facet.isPlain ? facet.corners[0].normal : normals;
  const FacePoint onFace = {facet.face, facet.firstCorner, facet.weights};
  point.material->paint->paint(point, onFace);
  if (point.material->file) point.material->file->apply(onFace, object.transform, point);
  if (point.material->file || !facet.isPlain) point.normal = normalized(point.normal, hit.normal);
  if (point.material->bump) {
    setUvGradients(point, object.transform, facet.objectCorners,
                   {facet.corners[a].uv, facet.corners[b].uv, facet.corners[c].uv});
  }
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
      const CapView view = {*first.cap, objects_[first.object].transform, pixelWidthAt,
                            isSampledOften};
      first.material->paint->paintCap(view, members);
      if (first.material->relief > 0) raiseCap(view, *first.material, members);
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
