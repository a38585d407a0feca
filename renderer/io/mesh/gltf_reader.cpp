#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "renderer/io/mesh/gltf_file.h"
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

/// A primitive's numbers for each vertex, wherever the file keeps them.
class GltfAttributes {
 public:
  GltfAttributes(GltfFile& in, const Json& primitive)
      : in_(in), primitive_(primitive), draco_(in.dracoOf(primitive)) {}

  /// Empty if the primitive has none of that name. The first call decides the number of rows.
  Table read(const std::string& name, size_t columns) {
    const Json& attributes = primitive_.at("attributes");
    if (!attributes.contains(name)) return {};
    const Table* decoded = nullptr;
    if (const Json id =
            draco_ ? extensionIn(primitive_, kGltfDraco).at("attributes").value(name, Json())
                   : Json();
        !id.is_null()) {
      const auto found = draco_->attributes.find(id.get<size_t>());
      if (found == draco_->attributes.end()) in_.fail("its Draco data lack " + inQuotes(name));
      decoded = &found->second;
    }
    return counted(in_.rows(attributes[name], columns, decoded));
  }

  /// Reads an attribute, and adds each morph target's share to it.
  Table readMorphed(const std::string& name, size_t columns, std::span<const double> weights) {
    Table table = read(name, columns);
    const Json targets = primitive_.value("targets", Json::array());
    for (size_t i = 0; i < std::min(weights.size(), targets.size()) && table.rows() > 0; ++i) {
      if (weights[i] == 0 || !targets.at(i).contains(name)) continue;
      const Table offsets = counted(in_.rows(targets[i][name], columns));
      for (size_t row = 0; row < table.rows(); ++row) {
        for (size_t c = 0; c < columns; ++c) table(row, c) += weights[i] * offsets(row, c);
      }
    }
    return table;
  }

  /// For each vertex, the weighted mean of its joints' transforms. Empty without weights.
  std::vector<Transform> blendJoints(std::span<const Transform> joints) {
    std::vector<Transform> sums;
    std::vector<double> totals;
    for (int set = 0; !joints.empty(); ++set) {
      const Table indices = read(fmt::format("JOINTS_{}", set), 4),
                  weights = read(fmt::format("WEIGHTS_{}", set), 4);
      if (indices.rows() == 0 || weights.rows() == 0) break;
      sums.resize(weights.rows(), {{}, {}, {}});
      totals.resize(weights.rows());
      for (size_t cell = 0; cell < weights.cells().size(); ++cell) {
        const double index = indices.cells()[cell], weight = weights.cells()[cell];
        if (weight == 0) continue;
        if (!(index >= 0 && index < double(joints.size())))
          in_.fail(
              fmt::format("a vertex follows joint {}, but the skin has {}", index, joints.size()));
        const Transform& joint = joints[size_t(index)];
        // A running mean, since exporters do not always make the weights add up to 1.
        Transform& sum = sums[cell / 4];
        const double share = weight / (totals[cell / 4] += weight);
        sum = {mix(sum.x, joint.x, share), mix(sum.y, joint.y, share), mix(sum.z, joint.z, share),
               mix(sum.origin, joint.origin, share)};
      }
    }
    for (size_t v = 0; v < sums.size(); ++v) {
      if (totals[v] == 0) sums[v] = joints[0];
    }
    return sums;
  }

  /// Returns the indices as a table of one column.
  Table indices(size_t vertexCount) {
    if (draco_) return draco_->indices;
    if (primitive_.contains("indices")) return in_.rows(primitive_["indices"], 1);
    Table all(vertexCount, 1);
    std::iota(all.cells().begin(), all.cells().end(), 0.0);
    return all;
  }

  /// The names and the widths of those that Mesh::attributes holds. A width is 0 for a matrix, or
  /// where the file is at fault.
  std::vector<std::pair<std::string, size_t>> passedOn() const {
    static const std::map<Json, size_t> widths = {
        {"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4}};
    std::vector<std::pair<std::string, size_t>> found;
    for (const auto& attribute : primitive_.at("attributes").items()) {
      const std::string& name = attribute.key();
      if (name == "POSITION" || name == "NORMAL" || name.starts_with("JOINTS_") ||
          name.starts_with("WEIGHTS_"))
        continue;
      const Json::json_pointer type = "/accessors"_json_pointer / attribute.value().dump() / "type";
      const auto width = in_.root().contains(type) ? widths.find(in_.root()[type]) : widths.end();
      found.emplace_back(name, width == widths.end() ? 0 : width->second);
    }
    return found;
  }

  bool isDraco() const { return draco_.has_value(); }

 private:
  Table counted(Table table) {
    if (table.rows() != count_.value_or(table.rows()))
      in_.fail("its count differs from that of the positions");
    count_ = table.rows();
    return table;
  }

  GltfFile& in_;
  const Json& primitive_;
  std::optional<DracoMesh> draco_;
  std::optional<size_t> count_;
};

class GltfReader {
 public:
  GltfReader(const InputFile& file, VertexColors asked)
      : in_(file),

        reading_(ColorReading{false, "as glTF defines them"}.unless(asked)) {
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
    finishAttributes();
    return std::move(mesh_);
  }

 private:
  struct Vertices {
    uint32_t first, count, firstNormal = kNone, firstUv = kNone;
    bool isMirrored = false;
    /// Those that a zero scale has shrunk away, as games do to hide a part.
    std::vector<bool> isHidden = {};
  };

  /// One attribute of some vertices, and its place in Mesh::attributeValues.
  struct Block {
    size_t firstRow, firstColumn;
    Table values;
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

  /// No job of ours needs these, so a fault in one only leaves it out.
  void addAttributes(GltfAttributes& attributes, const GltfInstance& instance,
                     std::span<const Transform> skinned, uint32_t firstVertex) {
    for (const auto& [name, width] : attributes.passedOn()) {
      Table values;
      try {
        // Morph targets move a tangent, but not its handedness.
        if (width > 0)
          values = attributes.readMorphed(name, std::min<size_t>(width, 3), instance.morphWeights);
      } catch (const InputError& error) {
        mesh_.harmlessFaults.emplace_back(error.what());
      } catch (const Json::exception& error) {
        mesh_.harmlessFaults.push_back(here().describe(error.what()));
      }
      if (values.rows() == 0) continue;
      std::ranges::replace_if(
          values.cells(), [](double value) { return !std::isfinite(value); }, 0);
      const size_t next = mesh_.attributes.empty()
                              ? 0
                              : mesh_.attributes.back().first + mesh_.attributes.back().size;
      const auto [known, isNew] = attributeColumns_.try_emplace({name, width}, next);
      const Mesh::Attribute attribute = {name, known->second, width};
      if (isNew) mesh_.attributes.push_back(attribute);
      for (size_t v = 0; v < values.rows() && attribute.isTangent(); ++v)
        transformTangent(skinned.empty() ? instance.transform : skinned[v], values.row(v));
      blocks_.push_back({firstVertex, attribute.first, std::move(values)});
    }
  }

  void finishAttributes() {
    if (mesh_.attributes.empty()) return;
    const size_t columns = mesh_.attributes.back().first + mesh_.attributes.back().size;
    requireMemory(double(sizeof(double) * columns * mesh_.positions.size()),
                  "the attributes of its vertices", here());
    mesh_.attributeValues =
        Table::fromCells(columns, std::vector<double>(columns * mesh_.positions.size(), NAN));
    for (const auto& [firstRow, firstColumn, values] : blocks_) {
      for (size_t v = 0; v < values.rows(); ++v)
        std::ranges::copy(values.row(v), &mesh_.attributeValues(firstRow + v, firstColumn));
    }
    mesh_.cornerAttributes = mesh_.cornerVertices;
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
    addAttributes(attributes, instance, skinned, added.first);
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
  MinorFaults faults_{[this] { return here(); }};
  bool hasColorAttribute_ = false;
  std::map<std::tuple<const Json*, double, std::string>, uint32_t> materialNumbers_;
  std::map<std::pair<std::string, size_t>, size_t> attributeColumns_;
  std::vector<Block> blocks_;
  std::vector<GltfMaterial> materials_;
  /// Vertices are shared only among the primitives of one placed mesh.
  std::map<std::pair<std::string, uint32_t>, Vertices> sharedVertices_;
};

}  // namespace

Mesh readGltf(const InputFile& file, const Warn& /*warn*/, VertexColors colors) {
  return GltfReader(file, colors).read();
}

}  // namespace cevian
