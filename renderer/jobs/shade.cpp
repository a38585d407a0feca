#include "renderer/jobs/shade.h"

#include <fmt/format.h>

#include "interp/applications/shade/normal_map.h"
#include "interp/geometry/half_edges.h"
#include "renderer/assets/assets.h"
#include "renderer/io/mesh/mesh_finish.h"
#include "renderer/jobs/pieces/piece_set.h"

namespace cevian {
namespace {

/// Eight bits would tilt a flat face by 0.3 degrees.
constexpr int kNormalMapBits = 16;

class ModelShader {
 public:
  ModelShader(const Model& model, const NormalOptions& options, const Warn& warn)
      : mesh_(model.mesh()),
        faces_(model.faces()),
        warn_(warn),
        look_(model),
        set_(look_),
        normals_(cornerNormals(model, options)),
        welded_(weldVertices(mesh_.positions)),
        nodes_(nodesOf(model)),
        nodeOfFace_(faces_.faceCount()),
        triangles_(faces_.triangles().size()) {
    for (uint32_t node = 0; node < nodes_.size(); ++node) {
      for (const uint32_t t : nodes_[node].second) nodeOfFace_[faces_.faceOf(t)] = node;
    }
    set_.positions = mesh_.positions;
    set_.blank.hasDocumentsNodes = mesh_.hasDocumentsNodes;
    if (mesh_.document) {
      // It has only triangles, and so only gets new normals, which its tangents would not fit.
      std::erase_if(set_.blank.attributes, std::mem_fn(&Mesh::Attribute::isTangent));
    } else {
      set_.blank.attributes = {{"TANGENT", 0, 4}, {"TEXCOORD_1", 4, 2}};
      set_.blank.attributeValues = Table(0, 6);
    }
  }

  ShadedModel shade(int side) && {
    for (const std::vector<uint32_t>& group : groups()) shadeGroup(group, side);
    for (auto& [node, triangles] : nodes_) {
      if (node.name.empty()) node.name = std::filesystem::path(mesh_.source).stem();
      for (const uint32_t t : triangles) set_.skin.push_back(std::move(triangles_[t]));
      set_.members.push_back({node, set_.skin.size(), 0});
    }
    return {paintPieces(set_, nullptr, {}, {}), std::move(maps_)};
  }

 private:
  /// The faces that share a map. Materials with different pictures tend to use the same uv for
  /// different things, so each of them gets its own. Those on triangles alone stay as they are.
  std::vector<std::vector<uint32_t>> groups() {
    std::map<uint32_t, std::vector<uint32_t>> byMaterial;
    for (uint32_t face = 0; face < faces_.faceCount(); ++face)
      byMaterial[look_.materialOf(face)].push_back(face);
    std::map<std::string, size_t> numbers;
    std::vector<std::vector<uint32_t>> groups;
    for (const auto& [number, faces] : byMaterial) {
      std::string key = hasUvs(faces) ? "uv" : "";
      if (std::ranges::any_of(faces, [&](uint32_t face) { return faces_.cornerCount(face) > 3; })) {
        const MeshMaterial& material = set_.blank.materials[number];
        key += fmt::format("\n{}\n{} {} {} {}",
                           material.texture.value_or(InputFile{}).path.string(), material.uvScale.x,
                           material.uvScale.y, material.uvOffset.x, material.uvOffset.y);
        if (const std::optional<DetailMap>& map = detailOf(number)) {
          key +=
              fmt::format("\n{} {} {} {} {} {}", fmt::ptr(map->texels.colors.get()), map->uvScale.x,
                          map->uvScale.y, map->uvOffset.x, map->uvOffset.y, map->strength);
        }
      }
      const auto [entry, isNew] = numbers.try_emplace(key, groups.size());
      if (isNew) groups.emplace_back();
      std::ranges::copy(faces, std::back_inserter(groups[entry->second]));
    }
    return groups;
  }

  bool hasUvs(std::span<const uint32_t> faces) const {
    return std::ranges::any_of(
        faces, [&](uint32_t face) { return mesh_.cornerUvs[faces_.firstCorner(face)] != kNone; });
  }

  /// The uv that writeGltf() will write, which are placed for the colour's map.
  Vec2 writtenUv(uint32_t corner, uint32_t number) const {
    const Vec2 uv = mesh_.uvAt(corner);
    if (number == kNone) return uv;
    const MeshMaterial& material = set_.blank.materials[number];
    return Vec2{uv.x * material.uvScale.x, uv.y * material.uvScale.y} + material.uvOffset;
  }

  /// The material's own normal map, placed by the written uv.
  const std::optional<DetailMap>& detailOf(uint32_t number) {
    const auto [known, isNew] = details_.try_emplace(number);
    std::optional<DetailMap>& detail = known->second;
    const MeshMaterial& material = set_.blank.materials[number];
    if (!isNew || material.uvScale.x * material.uvScale.y == 0) return detail;
    // The writer warns of the other maps.
    const MeshFinish finish = finishOfMtl(material, libraries_.of(material), [](const auto&) {});
    if (!finish.normals) return detail;
    const MaterialMap& map = *finish.normals;
    const Vec2 scale = {map.uvScale.x / material.uvScale.x, map.uvScale.y / material.uvScale.y};
    try {
      detail = {assets_.numbers(map.picture)->texels(), scale,
                map.uvOffset - Vec2{scale.x * material.uvOffset.x, scale.y * material.uvOffset.y},
                finish.normalScale};
      detail->texels.wraps = map.wraps;
    } catch (const InputError& error) {
      warn_(std::string(error.what()) + "; the output goes without this map");
    }
    return detail;
  }

  void shadeGroup(const std::vector<uint32_t>& group, int side) {
    std::vector<uint32_t> sizes, corners, vertices, primitives;
    std::vector<Vec3> normals;
    std::vector<Vec2> uvs;
    const bool isMapped = hasUvs(group);
    for (const uint32_t face : group) {
      const uint32_t material = look_.materialOf(face);
      sizes.push_back(faces_.cornerCount(face));
      primitives.push_back(nodeOfFace_[face] * set_.blank.materials.size() + material);
      for (uint32_t i = faces_.firstCorner(face); i < faces_.firstCorner(face + 1); ++i) {
        corners.push_back(i);
        vertices.push_back(mesh_.cornerVertices[i]);
        normals.push_back(normals_[i]);
        if (isMapped) uvs.push_back(writtenUv(i, material));
      }
    }
    const auto faces = std::make_shared<PolygonFaces>(mesh_.positions, sizes, vertices);
    const FaceCoordinates coordinates(faces, mesh_.positions, {.method = "mean_value"});
    NormalMapRequest request = {mesh_.positions, *faces, coordinates, std::move(normals),
                                std::move(uvs)};
    request.meshes = std::move(primitives);
    request.side = side;
    if (isMapped && corners.size() > 3 * group.size())
      request.detail = detailOf(look_.materialOf(group[0]));
    NormalMap map;
    try {
      map = bakeNormalMap(request);
    } catch (const std::invalid_argument& error) {
      throw InputError({side != 0 ? "--size" : mesh_.source}, error.what());
    }

    const bool isInSecondSet = isMapped && !map.keepsUvs;
    for (size_t t = 0; t < map.triangleCorners.size(); ++t) {
      const uint32_t own = faces->faceOf(t), face = group[own];
      PieceSet::SkinTriangle& triangle =
          triangles_[faces_.firstTriangle(face) + t - faces->firstTriangle(own)];
      triangle.material = look_.materialOf(face);
      for (int i = 0; i < 3; ++i) {
        const uint32_t corner = corners[map.triangleCorners[t][i]];
        // Engines are sure to share a tangent only where corners share a vertex.
        triangle.vertices[i] = welded_[mesh_.cornerVertices[corner]];
        CornerLook& look = triangle.looks[i] = look_.atCorner(corner);
        look.normal = map.normals[3 * t + i];
        if (mesh_.document || (!isMapped && map.side == 0)) continue;
        const Vec2 uv = map.uvs[3 * t + i], second = isInSecondSet ? uv : Vec2{NAN, NAN};
        const auto& [tangent, sign] = map.tangents[3 * t + i];
        look.attributes = {tangent.x, tangent.y, tangent.z, sign, second.x, 1 - second.y};
        if (!isMapped) look.uv = uv;
      }
    }
    if (map.side != 0) showMap(map, group, isMapped);
  }

  void showMap(const NormalMap& map, std::span<const uint32_t> group, bool isMapped) {
    Image image(map.side, map.side, {"R", "G", "B"});
    std::ranges::copy(map.colors, image.samples().begin());
    const InputFile picture =
        dataPicture(fmt::format("#normals{}", maps_.size()), image, kNormalMapBits);
    ShadedModel::Map& shown = maps_.emplace_back(
        ShadedModel::Map{{}, map.side, isMapped && !map.keepsUvs, map.error, map.errorWithout});
    std::set<uint32_t> numbers;
    for (const uint32_t face : group) numbers.insert(look_.materialOf(face));
    for (const uint32_t number : numbers) {
      MeshMaterial& material = set_.blank.materials[number];
      shown.materials.push_back(material.name);
      material.normalMap = picture;
      material.normalMapUvSet = shown.isInSecondUvSet ? 1 : 0;
      if (isMapped) continue;
      // The only uv are our charts, which would scatter a texture that had none.
      material.texture.reset();
      material.uvScale = {1, 1};
      material.uvOffset = {};
    }
  }

  const Mesh& mesh_;
  const PolygonFaces& faces_;
  const Warn& warn_;
  SkinLook look_;
  PieceSet set_;
  std::vector<Vec3> normals_;
  std::vector<uint32_t> welded_;
  std::vector<NodeTriangles> nodes_;
  std::vector<uint32_t> nodeOfFace_;
  std::vector<PieceSet::SkinTriangle> triangles_;  ///< As the model's faces number them.
  MtlStatements libraries_;
  Assets assets_{warn_};
  std::map<uint32_t, std::optional<DetailMap>> details_;  ///< By material.
  std::vector<ShadedModel::Map> maps_;
};

}  // namespace

ShadedModel shadeModel(const Model& model, const NormalOptions& normals, int side,
                       const Warn& warn) {
  const Mesh& mesh = model.mesh();
  if (!mesh.hasDocumentsNodes || normals.recompute)
    return ModelShader(model, normals, warn).shade(side);
  // A node without faces is written as it was, with its skeleton and its morph targets.
  ShadedModel same;
  same.mesh.nodes = {{"", 0}};
  same.mesh.document = mesh.document;
  same.mesh.hasDocumentsNodes = true;
  return same;
}

}  // namespace cevian
