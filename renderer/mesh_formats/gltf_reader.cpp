#include <fmt/format.h>
#include <numeric>
#include <set>
#include "renderer/mesh/transform.h"
#include "renderer/mesh_formats/gltf_file.h"
#include "renderer/mesh_formats/mesh_file.h"

namespace cevian {
namespace {

using Json = GltfFile::Json;

template <size_t Count>
std::array<double, Count> numbersOr(const Json& owner, const char* key,
                                    std::array<double, Count> fallback) {
  return owner.value(key, fallback);
}

Transform transformOf(const Json& node) {
  if (node.contains("matrix")) {
    const auto m = numbersOr<16>(node, "matrix", {});
    return {{m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}, {m[12], m[13], m[14]}};
  }
  const auto t = numbersOr<3>(node, "translation", {}), s = numbersOr<3>(node, "scale", {1, 1, 1});
  const auto q = numbersOr<4>(node, "rotation", {0, 0, 0, 1});
  const Vec3 axis = {q[0], q[1], q[2]};
  const auto turned = [&](Vec3 v) {
    return v + cross(axis, cross(axis, v) + v * q[3]) * (2 / (dot(axis, axis) + q[3] * q[3]));
  };
  return {turned({s[0], 0, 0}), turned({0, s[1], 0}), turned({0, 0, s[2]}), {t[0], t[1], t[2]}};
}

Vec3 vectorAt(const Table& table, size_t row) {
  return {table(row, 0), table(row, 1), table(row, 2)};
}

class GltfReader {
 public:
  GltfReader(const InputFile& file, const Warn& warn) : in_(file), warn_(warn) {
    mesh_.source = file.path.string();
  }

  Mesh read() && {
    try {
      requireKnownExtensions();
      const std::vector<Instance> instances = placedMeshes();
      requireRoomFor(instances);
      hasColorAttribute_ = std::ranges::any_of(instances, hasColorAttribute);
      for (const Instance& instance : instances) {
        sharedVertices_.clear();
        for (const Json& primitive : instance.mesh->at("primitives"))
          addPrimitive(primitive, instance.transform);
      }
    } catch (const Json::exception& error) {
      in_.fail(error.what());
    }
    const bool isTextured = std::ranges::any_of(
        mesh_.materials, [](const MeshMaterial& m) { return m.texture.has_value(); });
    if (isTextured && hasVertexColors_) warnOnce("vertex colours are ignored beside a texture");
    if (isTextured || !hasVertexColors_) mesh_.colors = {};
    return std::move(mesh_);
  }

 private:
  struct Instance {
    const Json* mesh;
    Transform transform;
  };

  /// How a material's texture is placed.
  struct Mapping {
    std::string attribute = "TEXCOORD_0";
    std::array<double, 2> offset = {}, scale = {1, 1};
    double rotation = 0;
    bool repeats = true;
  };

  struct Vertices {
    uint32_t first, count, firstNormal = kNone, firstUv = kNone;
  };

  static bool hasColorAttribute(const Instance& instance) {
    const Json& primitives = instance.mesh->at("primitives");
    return std::any_of(primitives.begin(), primitives.end(), [](const Json& primitive) {
      return primitive.at("attributes").contains("COLOR_0");
    });
  }

  void warnOnce(const std::string& message) {
    if (warnings_.insert(message).second) warn_(Location{mesh_.source}.describe(message));
  }

  void requireKnownExtensions() const {
    for (const Json& entry : in_.root().value("extensionsRequired", Json::array())) {
      const std::string name = entry;
      if (name != "KHR_texture_transform" && name != "KHR_mesh_quantization" &&
          name != "KHR_lights_punctual" && !name.starts_with("KHR_materials_"))
        in_.fail("the file needs the extension " + inQuotes(name) + "; export it without");
    }
  }

  /// Depth first. Without a scene, each mesh stands once where it is.
  std::vector<Instance> placedMeshes() {
    std::vector<Instance> instances;
    if (!in_.root().contains("scenes")) {
      for (const Json& mesh : in_.root().at("meshes")) instances.push_back({&mesh, {}});
      return instances;
    }
    std::vector<std::pair<Json, Transform>> waiting;
    const auto await = [&](const Json& nodes, const Transform& parent) {
      for (size_t i = nodes.size(); i-- > 0;) waiting.emplace_back(nodes.at(i), parent);
    };
    await(in_.item("scenes", in_.root().value("scene", Json(0U))).value("nodes", Json()), {});
    for (std::set<const Json*> seen; !waiting.empty();) {
      const Json& node = in_.item("nodes", waiting.back().first);
      if (!seen.insert(&node).second) in_.fail("it has two parents, or is its own ancestor");
      const Transform own = transformOf(node), &parent = waiting.back().second;
      const Transform world = {parent.ofVector(own.x), parent.ofVector(own.y),
                               parent.ofVector(own.z), parent.ofPoint(own.origin)};
      waiting.pop_back();
      await(node.value("children", Json()), world);
      if (node.contains("skin")) warnOnce("skins are ignored; their meshes are in the bind pose");
      if (node.contains("extensions") && node["extensions"].contains("EXT_mesh_gpu_instancing"))
        warnOnce("GPU instances are ignored");
      if (node.contains("mesh"))
        instances.push_back(
            {&in_.item("meshes", node["mesh"]), node.contains("skin") ? Transform{} : world});
    }
    return instances;
  }

  /// Before any is read, since a small file can place a large mesh many times.
  void requireRoomFor(const std::vector<Instance>& instances) {
    double vertices = 0, corners = 0;
    for (const Instance& instance : instances) {
      for (const Json& primitive : instance.mesh->at("primitives")) {
        const Json position = primitive.at("attributes").value("POSITION", Json());
        if (position.is_null()) continue;
        vertices += in_.item("accessors", position).at("count").get<double>();
        corners +=
            in_.item("accessors", primitive.value("indices", position)).at("count").get<double>();
        mesh_.requireRoomFor(vertices, corners / 3);
      }
    }
  }

  uint32_t materialOf(const Json& primitive) {
    if (!primitive.contains("material")) return kNone;
    const Json& entry = in_.item("materials", primitive["material"]);
    const auto [known, isNew] = materialNumbers_.try_emplace(&entry, mesh_.materials.size());
    if (!isNew) return known->second;
    const Json glossy =
        entry.value("/extensions/KHR_materials_pbrSpecularGlossiness"_json_pointer, Json::object());
    const Json model = entry.value("pbrMetallicRoughness", glossy);
    const auto factor =
        numbersOr<4>(model, "baseColorFactor", numbersOr<4>(model, "diffuseFactor", {1, 1, 1, 1}));
    MeshMaterial& material = mesh_.materials.emplace_back();
    material.tint = material.color = max(Color{factor[0], factor[1], factor[2]}, {});
    Mapping& mapping = mappings_.emplace_back();
    const Json use = model.value("baseColorTexture", model.value("diffuseTexture", Json()));
    if (use.is_null()) return known->second;
    const Json moved = use.value("/extensions/KHR_texture_transform"_json_pointer, Json::object());
    mapping = {"TEXCOORD_" + moved.value("texCoord", use.value("texCoord", Json(0))).dump(),
               numbersOr<2>(moved, "offset", {}), numbersOr<2>(moved, "scale", {1, 1}),
               moved.value("rotation", 0.0)};
    const Json& texture = in_.item("textures", use.at("index"));
    if (texture.contains("source")) material.texture = in_.image(texture["source"]);
    if (texture.contains("sampler")) {
      const Json& sampler = in_.item("samplers", texture["sampler"]);
      const Json repeat = 10497;
      mapping.repeats =
          sampler.value("wrapS", repeat) == repeat && sampler.value("wrapT", repeat) == repeat;
    }
    return known->second;
  }

  Vertices addVertices(const Json& attributes, uint32_t material, const Transform& transform) {
    const Table positions = in_.rows(attributes.at("POSITION"), 3);
    Vertices added = {uint32_t(mesh_.positions.size()), uint32_t(positions.rows())};
    const auto optional = [&](const std::string& name, size_t columns) {
      if (!attributes.contains(name)) return Table();
      Table table = in_.rows(attributes[name], columns);
      if (table.rows() != positions.rows())
        in_.fail("its count differs from that of the positions");
      return table;
    };
    const Mapping mapping = material == kNone ? Mapping{} : mappings_[material];
    const Table normals = optional("NORMAL", 3), colors = optional("COLOR_0", 3),
                uvs = optional(mapping.attribute, 2);
    if (normals.rows() > 0) added.firstNormal = mesh_.normals.size();
    if (uvs.rows() > 0) added.firstUv = mesh_.uvs.size();
    for (size_t v = 0; v < positions.rows(); ++v) {
      if (!isFinite(mesh_.positions.emplace_back(transform.ofPoint(vectorAt(positions, v)))))
        in_.fail("its transform overflows");
      if (normals.rows() > 0)
        mesh_.normals.push_back(normalized(transform.ofNormal(vectorAt(normals, v))));
      const Color own = colors.rows() > 0 ? vectorAt(colors, v) : grey(1);
      hasVertexColors_ = hasVertexColors_ || own != grey(1);
      mesh_.colors.push_back(material == kNone ? own : own * mesh_.materials[material].color);
      if (uvs.rows() > 0) addUv({uvs(v, 0), uvs(v, 1)}, mapping);
    }
    return added;
  }

  /// glTF's v runs downwards.
  void addUv(Vec2 given, const Mapping& mapping) {
    const double u = given.x * mapping.scale[0], v = given.y * mapping.scale[1];
    const double cosine = std::cos(mapping.rotation), sine = std::sin(mapping.rotation);
    const Vec2 uv = {cosine * u + sine * v + mapping.offset[0],
                     1 - (cosine * v - sine * u + mapping.offset[1])};
    if (!isFinite(uv)) in_.fail("its texture transform overflows");
    if (!mapping.repeats && std::max(std::abs(uv.x - 0.5), std::abs(uv.y - 0.5)) > 0.501)
      warnOnce("a texture that is to be clamped or mirrored repeats instead");
    mesh_.uvs.push_back(uv);
  }

  void addPrimitive(const Json& primitive, const Transform& transform) {
    constexpr int kTriangles = 4, kStrip = 5, kFan = 6;
    const Json mode = primitive.value("mode", Json(kTriangles)),
               &attributes = primitive.at("attributes");
    if (mode < kTriangles || !attributes.contains("POSITION")) return;
    if (mode != kTriangles && mode != kStrip && mode != kFan)
      in_.fail("a primitive's 'mode' is none of glTF's");
    const uint32_t material = materialOf(primitive);
    const bool isTextured = material != kNone && mesh_.materials[material].texture;
    if (isTextured && !attributes.contains(mappings_[material].attribute))
      warnOnce("a textured primitive has no " + inQuotes(mappings_[material].attribute));
    // If any vertex has a colour, all carry their material's.
    const bool dependsOnMaterial = hasColorAttribute_ || isTextured;
    const auto [shared, isNew] =
        sharedVertices_.try_emplace({attributes.dump(), dependsOnMaterial ? material : kNone});
    if (isNew) shared->second = addVertices(attributes, material, transform);
    const Vertices& vertices = shared->second;
    Table indices = primitive.contains("indices") ? in_.rows(primitive["indices"], 1)
                                                  : Table(vertices.count, 1);
    if (!primitive.contains("indices"))
      std::iota(indices.cells().begin(), indices.cells().end(), 0.0);
    const bool isList = mode == kTriangles, isFan = mode == kFan,
               isMirrored = transform.determinant() < 0;
    if (isList && indices.rows() % 3 != 0) in_.fail("its count is not a multiple of three");
    for (size_t last = 2; last < indices.rows(); last += isList ? 3 : 1) {
      std::array<size_t, 3> corners = {isFan ? 0 : last - 2, last - 1, last};
      if ((!isList && !isFan && last % 2 == 1) != isMirrored) std::swap(corners[1], corners[2]);
      for (const size_t corner : corners) addCorner(indices(corner, 0), vertices);
      mesh_.addFace(
          3, {.material = material, .smoothingGroup = vertices.firstNormal == kNone ? 0 : kNone});
    }
  }

  void addCorner(double index, const Vertices& vertices) {
    if (index < 0 || index >= vertices.count)
      in_.fail(fmt::format("it uses vertex {}, but there are {}", index, vertices.count));
    const auto from = [&](uint32_t first) {
      return first == kNone ? kNone : first + uint32_t(index);
    };
    mesh_.cornerVertices.push_back(from(vertices.first));
    mesh_.cornerNormals.push_back(from(vertices.firstNormal));
    mesh_.cornerUvs.push_back(from(vertices.firstUv));
  }

  GltfFile in_;
  const Warn& warn_;
  Mesh mesh_;
  bool hasColorAttribute_ = false, hasVertexColors_ = false;
  std::map<const Json*, uint32_t> materialNumbers_;
  std::vector<Mapping> mappings_;
  /// Among the primitives of one placed mesh.
  std::map<std::pair<std::string, uint32_t>, Vertices> sharedVertices_;
  std::set<std::string> warnings_;
};

}  // namespace

Mesh readGltf(const InputFile& file, const Warn& warn) {
  return GltfReader(file, warn).read();
}

}  // namespace cevian
