#include <cassert>

#include "renderer/io/mesh/gltf_references.h"
#include "renderer/io/mesh/gltf_scene.h"
#include "renderer/io/mesh/mesh_file.h"

namespace cevian {
namespace {

class GltfWriter {
 public:
  GltfWriter(const Mesh& mesh, const std::filesystem::path& path, const Warn& warn)
      : mesh_(mesh),
        out_(path, mesh.document, warn),
        materials_(out_, warn),
        // The attribute is what the colours were made from, before their materials multiplied them.
        writesColors_(!mesh.colors.empty() &&
                      std::ranges::count(mesh.attributes, "COLOR_0", &Mesh::Attribute::name) == 0) {
  }

  void write() && {
    assert(!mesh_.nodes.empty() && mesh_.cornerVertices.size() == 3 * mesh_.faces.size());
    mesh_.hasDocumentsNodes ? editNodes() : addNodes();
    out_.finish();
  }

 private:
  size_t endOf(size_t node) const {
    return node + 1 < mesh_.nodes.size() ? mesh_.nodes[node + 1].firstFace : mesh_.faces.size();
  }

  void editNodes() {
    GltfNodeEditor editor(out_);
    for (size_t n = 0; n < mesh_.nodes.size(); ++n) {
      const Mesh::Node& node = mesh_.nodes[n];
      // The GPU instances of a node follow each other, and become one mesh.
      while (n + 1 < mesh_.nodes.size() && mesh_.nodes[n + 1].sources == node.sources) ++n;
      // A node that is scaled flat has no way back to its own coordinates, and no inside.
      if (node.firstFace < endOf(n) && node.transform.determinant() != 0)
        editor.replaceTriangles(node.sources.at(0),
                                primitivesOf(node.firstFace, endOf(n), node.transform));
    }
    editor.finish();
  }

  /// Pieces have to fit each other in single precision, though each is stored from its own origin.
  /// So all points go on one grid, whose step lets a float hold any of the differences exactly.
  void addNodes() {
    const auto single = [](Vec3 v) { return Vec3{float(v.x), float(v.y), float(v.z)}; };
    double reach = 0;
    for (size_t n = 0; n < mesh_.nodes.size(); ++n) {
      const Vec3 origin = single(mesh_.nodes[n].transform.origin);
      for (size_t corner = 3 * mesh_.nodes[n].firstFace; corner < 3 * endOf(n); ++corner) {
        const Vec3 offset = mesh_.positions[mesh_.cornerVertices[corner]] - origin;
        reach = std::max(reach, maxComponent(max(offset, -offset)));
      }
    }
    if (std::isnormal(reach))
      step_ = std::ldexp(1.0, std::ilogb(reach) + 1 - std::numeric_limits<float>::digits);
    GltfSceneBuilder scene(out_);
    for (size_t n = 0; n < mesh_.nodes.size(); ++n) {
      const Mesh::Node& node = mesh_.nodes[n];
      if (node.firstFace == endOf(n)) continue;
      const Transform place = {.origin = onGrid(single(node.transform.origin))};
      scene.add(node, place.origin, primitivesOf(node.firstFace, endOf(n), place));
    }
  }

  Vec3 onGrid(Vec3 p) const {
    if (step_ == 0) return p;
    return Vec3{std::round(p.x / step_), std::round(p.y / step_), std::round(p.z / step_)} * step_;
  }

  uint32_t attributeRowOf(size_t corner) const {
    return mesh_.cornerAttributes.empty() ? kNone : mesh_.cornerAttributes[corner];
  }

  /// The faces of a primitive have one material, and the same attributes.
  Json primitivesOf(size_t firstFace, size_t endFace, const Transform& place) {
    std::map<std::pair<uint32_t, std::vector<const Mesh::Attribute*>>, std::vector<size_t>> groups;
    const bool isMirrored = place.determinant() < 0;
    for (size_t face = firstFace; face < endFace; ++face) {
      std::vector<const Mesh::Attribute*> attributes;
      for (const Mesh::Attribute& attribute : mesh_.attributes) {
        const auto has = [&](size_t corner) {
          const uint32_t row = attributeRowOf(3 * face + corner);
          return row != kNone && !std::isnan(mesh_.attributeValues(row, attribute.first));
        };
        if (has(0) && has(1) && has(2)) attributes.push_back(&attribute);
      }
      std::vector<size_t>& corners = groups[{mesh_.faces[face].material, attributes}];
      corners.insert(corners.end(),
                     {3 * face, 3 * face + (isMirrored ? 2 : 1), 3 * face + (isMirrored ? 1 : 2)});
    }
    Json primitives;
    for (const auto& [kind, corners] : groups)
      primitives.push_back(primitiveOf(kind.first, kind.second, corners, place));
    return primitives;
  }

  Json primitiveOf(uint32_t number, std::span<const Mesh::Attribute* const> attributes,
                   std::span<const size_t> corners, const Transform& place) {
    static const MeshMaterial kNoMaterial;
    const MeshMaterial& material = number == kNone ? kNoMaterial : mesh_.materials[number];
    const bool isColored = writesColors_ && material.takesVertexColors;
    Json primitive = Json::object();
    // What it says may refer to other parts of its own file.
    if (!material.use.empty() && mesh_.document && material.library &&
        material.library->path == mesh_.document->path)
      dropStaleExtensions(primitive = Json::parse(material.use), mesh_.hasDocumentsNodes);
    bool needsUvs = false;
    if (number != kNone) {
      const auto written =
          materials_.add(material, isColored && !mesh_.colorsAreTints, meanScaleOf(place));
      primitive["material"] = written.index;
      needsUvs = written.hasMaps;
    }

    std::map<std::array<uint32_t, 4>, uint32_t> numbers;
    std::vector<uint32_t> indices;
    std::vector<size_t> firstCorners;
    for (const size_t corner : corners) {
      const auto [entry, isNew] =
          numbers.try_emplace({mesh_.cornerVertices[corner], mesh_.cornerNormals[corner],
                               mesh_.cornerUvs[corner], attributeRowOf(corner)},
                              numbers.size());
      indices.push_back(entry->second);
      if (isNew) firstCorners.push_back(corner);
      needsUvs = needsUvs || mesh_.cornerUvs[corner] != kNone;
    }
    primitive["indices"] = out_.addIndices(indices);

    // `valuesAt` gives at least `size` numbers for a corner.
    const auto add = [&](const std::string& name, size_t size, const auto& valuesAt) {
      std::vector<float> all;
      for (const size_t corner : firstCorners) {
        const auto values = valuesAt(corner);
        for (size_t c = 0; c < size; ++c) all.push_back(float(values[int(c)]));
      }
      primitive["attributes"][name] = out_.addFloats(all, size);
    };
    const Transform toLocal = place.inverse();
    add("POSITION", 3, [&](size_t corner) {
      return toLocal.ofPoint(onGrid(mesh_.positions[mesh_.cornerVertices[corner]]));
    });
    add("NORMAL", 3, [&](size_t corner) {
      return normalized(toLocal.ofNormal(mesh_.normals[mesh_.cornerNormals[corner]]), {0, 0, 1});
    });
    for (const Mesh::Attribute* attribute : attributes) {
      add(attribute->name, attribute->size, [&](size_t corner) {
        std::array<double, 4> values = {};
        std::ranges::copy(mesh_.attributeValues.row(attributeRowOf(corner))
                              .subspan(attribute->first, attribute->size),
                          values.begin());
        if (attribute->isTangent()) transformTangent(toLocal, values);
        return values;
      });
    }
    if (needsUvs && !primitive["attributes"].contains("TEXCOORD_0")) {
      add("TEXCOORD_0", 2, [&](size_t corner) {
        const Vec2 uv = mesh_.uvAt(corner);
        return std::array{uv.x * material.uvScale.x + material.uvOffset.x,
                          1 - uv.y * material.uvScale.y - material.uvOffset.y};
      });
    }
    const auto colorAt = [&](size_t corner) {
      return min(max(mesh_.colors[mesh_.cornerVertices[corner]], {}), grey(1));
    };
    if (isColored && std::ranges::any_of(firstCorners,
                                         [&](size_t corner) { return colorAt(corner) != grey(1); }))
      add("COLOR_0", 3, colorAt);
    return primitive;
  }

  const Mesh& mesh_;
  GltfOutput out_;
  GltfMaterialWriter materials_;
  bool writesColors_;
  double step_ = 0;  ///< Of the grid for positions, or 0 for none.
};

}  // namespace

void writeGltf(const Mesh& mesh, const std::filesystem::path& path, const Warn& warn) {
  // The parts of a document that no reader has looked at may be at fault.
  const Location source = mesh.document ? mesh.document->at() : Location{path};
  try {
    GltfWriter(mesh, path, warn).write();
  } catch (const Json::exception& error) {
    throw InputError(source, error.what());
  } catch (const std::invalid_argument& error) {
    throw InputError(source, error.what());
  }
}

}  // namespace cevian
