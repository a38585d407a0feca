#include <fmt/format.h>
#include <fmt/ranges.h>

#include "renderer/io/mesh/gltf_attributes.h"
#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/mesh/minor_faults.h"
#include "renderer/io/mesh/vertex_colors.h"

namespace cevian {
namespace {

constexpr int kStrip = 5, kFan = 6;
/// A mesh, its solid and its field take at least this much memory together.
constexpr double kBytesForTriangle = 500;

Vec3 vectorAt(const Table& table, size_t row) {
  return {table(row, 0), table(row, 1), table(row, 2)};
}

/// Whether we read it, or it changes nothing that we show.
bool isKnownExtension(const std::string& name) {
  static const std::set<std::string> known = {"EXT_mesh_gpu_instancing",
                                              "EXT_meshopt_compression",
                                              "KHR_draco_mesh_compression",
                                              "KHR_materials_pbrSpecularGlossiness",
                                              "KHR_materials_unlit",
                                              "KHR_mesh_quantization",
                                              "KHR_meshopt_compression",
                                              "KHR_node_visibility",
                                              "KHR_xmp_json_ld"};
  // An extension for another format of pictures matters only to a job that needs their texels.
  return known.contains(name) || name.find("_texture_") != name.npos;
}

class GltfReader {
 public:
  GltfReader(const InputFile& file, VertexColors asked)
      : in_(file), reading_(ColorReading{false, "as glTF defines them"}.unless(asked)) {
    mesh_.source = file.path.string();
    mesh_.colorReading = reading_.text();
    mesh_.isWindingMeant = true;
    mesh_.document = file;
    mesh_.hasDocumentsNodes = in_.root().contains("scenes");
  }

  Mesh read() && {
    try {
      checkExtensions();
      const std::vector<GltfInstance> instances = placeGltfMeshes(in_);
      requireRoomFor(instances);
      hasColorAttribute_ = std::ranges::any_of(instances, hasColorAttribute);
      for (const GltfInstance& instance : instances) {
        sharedVertices_.clear();
        mesh_.nodes.emplace_back(instance.node).firstFace = mesh_.faces.size();
        for (const Json& primitive : instance.mesh->at("primitives"))
          addPrimitive(primitive, instance);
      }
    } catch (const Json::exception& error) {
      in_.fail(error.what());
    } catch (const std::invalid_argument& error) {
      in_.fail(error.what());
    }
    faults_.settle(mesh_);
    finishColors();
    passedOn_.finish();
    return std::move(mesh_);
  }

 private:
  struct Vertices {
    uint32_t first, count, firstNormal = kNone, firstUv = kNone;
    bool isMirrored = false;
    /// Those that a zero scale has shrunk away, as games do to hide a part.
    std::vector<bool> isHidden = {};
  };

  static bool hasColorAttribute(const GltfInstance& instance) {
    const Json& primitives = instance.mesh->at("primitives");
    return std::any_of(primitives.begin(), primitives.end(), [](const Json& primitive) {
      return primitive.at("attributes").contains("COLOR_0");
    });
  }

  Location here() const { return {mesh_.source}; }

  void checkExtensions() {
    for (const Json& entry : in_.root().value("extensionsRequired", Json::array())) {
      const std::string name = entry;
      if (!isKnownExtension(name) && name != "KHR_lights_punctual" &&
          !name.starts_with("KHR_materials_"))
        in_.fail("the file needs the extension " + inQuotes(name) + "; export it without");
    }
    for (const Json& entry : in_.root().value("extensionsUsed", Json::array())) {
      if (!entry.is_string() || isKnownExtension(entry)) continue;
      const std::string name = entry;
      const bool isKept = name.starts_with("KHR_materials_") && name != "KHR_materials_variants";
      (isKept ? mesh_.unreadLooks : mesh_.unreadParts).insert(inQuotes(name));
    }
    for (const char* list : {"animations", "skins", "cameras"}) {
      if (!in_.root().value(list, Json()).empty()) mesh_.unreadParts.insert(list);
    }
  }

  /// Before any is read, since a small file can place a large mesh many times.
  void requireRoomFor(const std::vector<GltfInstance>& instances) {
    std::map<const Json*, double> uses;
    for (const GltfInstance& instance : instances) ++uses[instance.mesh];
    double vertices = 0, triangles = 0, copied = 0;
    for (const auto& [mesh, count] : uses) {
      for (const Json& primitive : mesh->at("primitives")) {
        const Json position = primitive.at("attributes").value("POSITION", Json());
        if (position.is_null()) continue;
        const auto sizeOf = [&](const Json& accessor) {
          return in_.item("accessors", accessor).at("count").get<double>();
        };
        const double own = sizeOf(primitive.value("indices", position)) /
                           (primitive.value("mode", Json()) > kGltfTriangles ? 1 : 3);
        vertices += count * sizeOf(position);
        triangles += count * own;
        copied += (count - 1) * own;
      }
    }
    requireAtMost(copied, kMostCopiedTriangles, "triangles in the instances of its meshes", here());
    mesh_.requireRoomFor(vertices, triangles);
    if (copied > 0)
      requireMemory(kBytesForTriangle * std::max(triangles, vertices / 3),
                    fmt::format("the {:.0f} triangles of its instances", triangles), here());
  }

  uint32_t materialOf(const Json& primitive, const GltfInstance& instance) {
    if (!primitive.contains("material")) return kNone;
    const Json& entry = in_.item("materials", primitive["material"]);
    const double unit =
        extensionIn(entry, kGltfVolume).is_null()
            ? 1
            : meanScaleOf(instance.joints.empty() ? instance.transform : instance.joints[0]);
    Json use = Json::object();
    if (primitive.contains("extras")) use["extras"] = primitive["extras"];
    if (Json others = primitive.value("extensions", Json()); others.is_object()) {
      others.erase(kGltfDraco);
      if (!others.empty()) use["extensions"] = others;
    }
    const std::string text = use.empty() ? "" : use.dump();
    const auto [known, isNew] =
        materialNumbers_.try_emplace({&entry, unit, text}, materials_.size());
    if (!isNew) return known->second;
    MeshMaterial& material = mesh_.materials.emplace_back(
        materials_.emplace_back(readGltfMaterial(in_, entry)).material);
    mesh_.unreadLooks.merge(materials_.back().unreadLooks);
    material.library = in_.file();
    material.index = primitive["material"];
    material.unit = unit;
    material.use = text;
    return known->second;
  }

  Vertices addVertices(GltfAttributes& attributes, const GltfMaterial& material,
                       const GltfInstance& instance) {
    const Table positions = attributes.readMorphed("POSITION", 3, instance.morphWeights),
                normals = attributes.readMorphed("NORMAL", 3, instance.morphWeights),
                colors = attributes.readMorphed("COLOR_0", 3, instance.morphWeights),
                uvs =
                    attributes.readMorphed(material.placement.attribute, 2, instance.morphWeights);
    const std::vector<Transform> skinned = attributes.blendJoints(instance.joints);
    Vertices added = {uint32_t(mesh_.positions.size()), uint32_t(positions.rows())};
    if (normals.rows() > 0) added.firstNormal = mesh_.normals.size();
    if (uvs.rows() > 0) added.firstUv = mesh_.uvs.size();
    double handedness = 0;
    for (size_t v = 0; v < positions.rows(); ++v) {
      const Transform& map = skinned.empty() ? instance.transform : skinned[v];
      const Color color = colors.rows() > 0 && !material.isEmission
                              ? reading_.linear(vectorAt(colors, v))
                              : grey(1);
      const bool isPlaced =
          isFinite(mesh_.positions.emplace_back(map.ofPoint(vectorAt(positions, v))));
      if (!isPlaced && isFinite(vectorAt(positions, v))) in_.fail("its transform overflows");
      if (!isPlaced || !isFinite(color)) faults_.noteVertex(added.first + v);
      mesh_.colors.push_back(color);
      if (material.usesAlpha && colors.columns() == 4 && colors(v, 3) < 1)
        mesh_.unreadParts.insert("alpha of vertex colours");
      if (normals.rows() > 0)
        mesh_.normals.push_back(
            normalized(map.ofNormal(faults_.checkNormal(vectorAt(normals, v)))));
      if (uvs.rows() > 0)
        mesh_.uvs.push_back(faults_.checkUv(material.placement.place({uvs(v, 0), uvs(v, 1)})));
      handedness += map.determinant();
      added.isHidden.push_back(cross(map.x, map.y) == Vec3{} && cross(map.y, map.z) == Vec3{} &&
                               cross(map.z, map.x) == Vec3{});
    }
    added.isMirrored = handedness < 0;
    passedOn_.add(attributes, instance, skinned, added.first);
    return added;
  }

  /// The vertices of hidden faces are kept, so that showing a part renumbers nothing.
  void addPrimitive(const Json& primitive, const GltfInstance& instance) {
    const Json mode = primitive.value("mode", Json(kGltfTriangles)),
               &names = primitive.at("attributes");
    if (mode < kGltfTriangles) mesh_.unreadParts.insert("points and lines");
    if (primitive.contains("targets")) mesh_.unreadParts.insert("morph targets");
    if (mode < kGltfTriangles || !names.contains("POSITION")) return;
    if (mode != kGltfTriangles && mode != kStrip && mode != kFan)
      in_.fail("a primitive's 'mode' is none of glTF's");
    const uint32_t number = materialOf(primitive, instance);
    static const GltfMaterial kDefaultMaterial;
    const GltfMaterial& material = number == kNone ? kDefaultMaterial : materials_[number];
    if (material.material.texture && !names.contains(material.placement.attribute))
      mesh_.materials[number].shortfall =
          "lacks the " + inQuotes(material.placement.attribute) + " that places its texture";
    GltfAttributes attributes(in_, primitive);
    // A vertex may come to carry its material's colour, or the placement of its texture.
    const bool dependsOnMaterial =
        number != kNone && (hasColorAttribute_ || material.material.texture);
    const Json identity = {
        names, instance.morphWeights.empty() ? Json() : primitive.value("targets", Json()),
        attributes.isDraco() ? primitive["extensions"] : Json()};
    const auto [shared, isNew] = sharedVertices_.try_emplace(
        {identity.dump(), dependsOnMaterial ? uint32_t(mesh_.materials[number].index) : kNone});
    if (isNew) shared->second = addVertices(attributes, material, instance);
    const Vertices& vertices = shared->second;
    const Table indices = attributes.indices(vertices.count);
    const bool isList = mode == kGltfTriangles || attributes.isDraco(),
               isFan = !isList && mode == kFan;
    if (isList && indices.rows() % 3 != 0) in_.fail("its count is not a multiple of three");
    for (size_t last = 2; last < indices.rows() && instance.isVisible && material.isVisible;
         last += isList ? 3 : 1) {
      std::array<double, 3> corners = {indices(isFan ? 0 : last - 2, 0), indices(last - 1, 0),
                                       indices(last, 0)};
      if ((!isList && !isFan && last % 2 == 1) != vertices.isMirrored)
        std::swap(corners[1], corners[2]);
      addTriangle(corners, vertices, number);
    }
  }

  void addTriangle(const std::array<double, 3>& indices, const Vertices& vertices,
                   uint32_t material) {
    for (const double index : indices) {
      if (!(index >= 0 && index < vertices.count))
        in_.fail(fmt::format("it uses vertex {}, but there are {}", index, vertices.count));
    }
    if (std::ranges::all_of(indices,
                            [&](double index) { return bool(vertices.isHidden[size_t(index)]); }))
      return;
    for (const double index : indices) {
      const auto from = [&](uint32_t first) {
        return first == kNone ? kNone : first + uint32_t(index);
      };
      mesh_.cornerVertices.push_back(from(vertices.first));
      mesh_.cornerNormals.push_back(from(vertices.firstNormal));
      mesh_.cornerUvs.push_back(from(vertices.firstUv));
    }
    mesh_.addFace(
        3, {.material = material, .smoothingGroup = vertices.firstNormal == kNone ? 0 : kNone});
  }

  /// Vertex colours multiply the material's. Without textures, the product is kept on the vertices.
  void finishColors() {
    if (std::ranges::all_of(mesh_.colors, [](Color color) { return color == grey(1); }))
      return mesh_.colors.clear();
    mesh_.colorsAreTints = std::ranges::any_of(
        mesh_.materials, [](const MeshMaterial& m) { return m.texture.has_value(); });
    if (mesh_.colorsAreTints) return;
    const std::vector<Color> tints = mesh_.colors;
    for (size_t corner = 0; corner < mesh_.cornerVertices.size(); ++corner) {
      const uint32_t vertex = mesh_.cornerVertices[corner],
                     material = mesh_.faces[corner / 3].material;
      if (material != kNone) mesh_.colors[vertex] = tints[vertex] * mesh_.materials[material].color;
    }
  }

  GltfFile in_;
  ColorReading reading_;
  Mesh mesh_;
  PassedOnAttributes passedOn_{mesh_};
  MinorFaults faults_{[this] { return here(); }};
  bool hasColorAttribute_ = false;
  std::map<std::tuple<const Json*, double, std::string>, uint32_t> materialNumbers_;
  std::vector<GltfMaterial> materials_;
  /// Vertices are shared only among the primitives of one placed mesh.
  std::map<std::pair<std::string, uint32_t>, Vertices> sharedVertices_;
};

}  // namespace

Mesh readGltf(const InputFile& file, const Warn& /*warn*/, VertexColors colors) {
  return GltfReader(file, colors).read();
}

}  // namespace cevian
