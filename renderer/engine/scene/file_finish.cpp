#include "renderer/engine/scene/file_finish.h"

#include "interp/math/monitor.h"
#include "renderer/io/mesh/mesh_finish.h"

namespace cevian {
namespace {

enum MapKind { kNormalMap, kMetalRoughnessMap, kEmissionMap };

/// For each corner: the file's, or else those that engines compute.
std::vector<Tangent> cornerTangents(const Model& model, const NormalOptions& options,
                                    std::span<const Vec2> uvs) {
  const Mesh& mesh = model.mesh();
  const PolygonFaces& faces = model.faces();
  const std::vector<Vec3> normals = cornerNormals(model, options);
  // A pose leaves the file's tangents behind.
  const auto given = model.atRest() != nullptr
                         ? mesh.attributes.end()
                         : std::ranges::find_if(mesh.attributes, &Mesh::Attribute::isTangent);
  std::vector<Tangent> tangents(uvs.size());
  std::vector<TangentCorner> lacking;
  std::vector<uint32_t> owners;
  for (size_t t = 0; t < faces.triangles().size(); ++t) {
    for (const uint32_t corner : faces.triangleCorners()[t]) {
      const double* own =
          given == mesh.attributes.end()
              ? nullptr
              : &mesh.attributeValues.row(mesh.cornerAttributes[corner])[given->first];
      if (own != nullptr && std::isfinite(own[0])) {
        tangents[corner] = {{own[0], own[1], own[2]}, own[3]};
        continue;
      }
      owners.push_back(corner);
      lacking.push_back({mesh.positions[mesh.cornerVertices[corner]], normals[corner],
                         isFinite(uvs[corner]) ? uvs[corner] : Vec2{},
                         mesh.faces[faces.faceOf(t)].material});
    }
  }
  const std::vector<Tangent> computed = computeTangents(lacking);
  for (size_t i = 0; i < owners.size(); ++i) tangents[owners[i]] = computed[i];
  return tangents;
}

}  // namespace

FileFinish::FileFinish(const Model& model, const NormalOptions& normals, Assets& assets)
    : mesh_(model.mesh()) {
  const Warn warn = onceEach(assets.warner());
  std::vector<std::array<std::optional<MaterialMap>, 3>> maps;
  for (const MeshFinish& own : readFinishes(mesh_, warn)) {
    Look& look = looks_.emplace_back(Look{{own.roughness, own.metallic, luminance(own.specular)},
                                          own.glow,
                                          own.isColorGlow,
                                          own.normalScale});
    maps.push_back({own.normals, own.metalRoughness, own.emission});
    for (const MapKind kind : {kNormalMap, kMetalRoughnessMap, kEmissionMap}) {
      const std::optional<MaterialMap>& map = maps.back()[kind];
      if (!map) continue;
      try {
        Texels& texels = look.maps[kind].emplace(
            (kind == kEmissionMap ? assets.texture(map->picture) : assets.numbers(map->picture))
                ->texels());
        texels.wraps = map->wraps;
        texels.isNearest = map->isNearest;
        cornerUvs_[kind].resize(mesh_.cornerVertices.size(), {NAN, NAN});
      } catch (const InputError& error) {
        warn(std::string(error.what()) + "; the output goes without this map");
        // The numbers that a map multiplies are mostly 1, and would make the surface glow or metal.
        if (kind == kEmissionMap) look.glow = {};
        if (kind == kMetalRoughnessMap) look.finish = {kPlainRoughness};
      }
    }
    glows_ = glows_ || look.glow != Color{};
    isMatte_ = isMatte_ && look.finish.specular == 0 && look.finish.metallic == 0;
  }
  for (size_t face = 0, corner = 0; face < mesh_.faces.size(); ++face) {
    const uint32_t material = mesh_.faces[face].material;
    for (const size_t end = corner + mesh_.faceSizes[face]; corner < end; ++corner) {
      for (size_t kind = 0; kind < cornerUvs_.size() && material != kNone; ++kind) {
        if (const std::optional<MaterialMap>& map = maps[material][kind];
            map && looks_[material].maps[kind])
          cornerUvs_[kind][corner] = map->uvAt(mesh_, corner);
      }
    }
  }
  looks_.emplace_back();
  if (!cornerUvs_[kNormalMap].empty())
    tangents_ = cornerTangents(model, normals, cornerUvs_[kNormalMap]);
}

void FileFinish::apply(const FacePoint& onFace, const Transform& toWorld,
                       SurfacePoint& point) const {
  const Look& look = looks_[std::min<size_t>(mesh_.faces[onFace.face].material, looks_.size() - 1)];
  const auto lookUp = [&](MapKind kind, Vec3 withoutUv) {
    const Vec2 uv = onFace.blend([&](uint32_t corner) { return cornerUvs_[kind][corner]; });
    return isFinite(uv) ? look.maps[kind].value().at(uv) : withoutUv;
  };
  point.finish = look.finish;
  point.glow = look.glow;
  if (look.isColorGlow) point.glow = look.glow * max(std::exchange(point.color, {}), {});
  if (look.maps[kEmissionMap]) point.glow = look.glow * max(lookUp(kEmissionMap, {}), {});
  if (look.maps[kMetalRoughnessMap]) {
    const Vec3 factors = min(max(lookUp(kMetalRoughnessMap, grey(1)), {}), grey(1));
    point.finish.roughness *= factors.y;
    point.finish.metallic *= factors.z;
  }
  if (!look.maps[kNormalMap]) return;
  // Maps are baked for a frame that is interpolated, and neither normalized nor made square again.
  const Vec3 tilt = lookUp(kNormalMap, {0.5, 0.5, 1}) * 2 - grey(1);
  const Vec3 own = onFace.blend([&](uint32_t corner) { return tangents_[corner].direction; });
  const Vec3 tangent = normalized(toWorld.ofVector(own)) * length(own);
  const double sign = tangents_[onFace.firstCorner].sign * (toWorld.determinant() < 0 ? -1 : 1);
  point.normal =
      point.normal * tilt.z +
      (tangent * tilt.x + cross(point.normal, tangent) * (sign * tilt.y)) * look.normalScale;
}

}  // namespace cevian
