#include <cassert>

#include "interp/applications/cut/atlas.h"
#include "interp/applications/cut/relief.h"
#include "renderer/io/mesh/side_files.h"
#include "renderer/jobs/pieces/piece_set.h"

namespace cevian {
namespace {

/// The two triangles at an edge round the same value differently.
constexpr double kSameWithin = 1e-9;

Image bakeAtlas(const Atlas& atlas, const InteriorField& field, const Progress& progress) {
  Image image(atlas.side(), atlas.side(), {"R", "G", "B"});
  const auto store = [&](std::span<const double> values, std::span<float> texel) {
    const Color color = field.data().palette().colorOf(values);
    for (int c = 0; c < 3; ++c) texel[c] = float(color[c]);
  };
  atlas.paint(field.field(), field.solid(), image.samples(), store, progress);
  return image;
}

MeshMaterial capMaterial(const Image& colors, const CapLook& caps, double texelSize) {
  MeshMaterial material = {.texture = colorPicture("#atlas", colors),
                           .name = "inside",
                           .roughness = caps.roughness,
                           .metallic = caps.metallic,
                           .takesVertexColors = false};
  if (caps.relief == 0) return material;
  const std::vector<float> normals =
      reliefNormals(colors.samples(), colors.width(), caps.relief / texelSize);
  Image map(colors.width(), colors.height(), {"R", "G", "B"});
  std::ranges::transform(normals, map.samples().begin(), [](float part) { return (part + 1) / 2; });
  material.normalMap = dataPicture("#relief", map);
  return material;
}

/// Adds faces to a mesh. The corners at one vertex share what they have alike.
class PieceMeshBuilder {
 public:
  PieceMeshBuilder(const PieceSet& pieces, Mesh& mesh)
      : pieces_(pieces), mesh_(mesh), shared_(pieces.positions.size()) {}

  void add(const PieceSet::SkinTriangle& triangle) {
    for (int i = 0; i < 3; ++i) {
      const CornerLook& look = triangle.looks[i];
      Shared& own = shared_[triangle.vertices[i]];
      mesh_.cornerVertices.push_back(sharedIndex(look.color, own.colors, mesh_.colors));
      if (mesh_.colors.size() > mesh_.positions.size())
        mesh_.positions.push_back(pieces_.positions[triangle.vertices[i]]);
      const Vec3 normal =
          length(look.normal) > 0 ? look.normal : pieces_.normalOf(triangle.vertices);
      mesh_.cornerNormals.push_back(
          sharedIndex(normalized(normal, {0, 0, 1}), own.normals, mesh_.normals));
      mesh_.cornerUvs.push_back(look.uv ? sharedIndex(*look.uv, own.uvs, mesh_.uvs) : kNone);
      if (!mesh_.attributes.empty())
        mesh_.cornerAttributes.push_back(
            look.attributes.empty() ? kNone : sharedRow(look.attributes, own.attributes));
    }
    mesh_.addFace(3, {.material = triangle.material, .label = uint32_t(mesh_.labels.size() - 1)});
  }

  /// The colour that a face has given the vertex already, if any.
  std::optional<Color> colorAt(uint32_t vertex) const {
    const std::vector<uint32_t>& colors = shared_[vertex].colors;
    return colors.empty() ? std::nullopt : std::optional(mesh_.colors[colors[0]]);
  }

 private:
  struct Shared {
    std::vector<uint32_t> colors, normals, uvs, attributes;
  };

  /// The index of `value` in `all`. It is added unless one of the `candidates` has it.
  template <class Value>
  static uint32_t sharedIndex(Value value, std::vector<uint32_t>& candidates,
                              std::vector<Value>& all) {
    for (const uint32_t index : candidates) {
      if (length(all[index] - value) <= kSameWithin) return index;
    }
    all.push_back(value);
    return candidates.emplace_back(all.size() - 1);
  }

  uint32_t sharedRow(std::span<const double> row, std::vector<uint32_t>& candidates) {
    const auto isSame = [](double a, double b) {
      return std::isnan(a) ? std::isnan(b) : std::abs(a - b) <= kSameWithin;
    };
    for (const uint32_t index : candidates) {
      if (std::ranges::equal(mesh_.attributeValues.row(index), row, isSame)) return index;
    }
    mesh_.attributeValues.append(row);
    return candidates.emplace_back(mesh_.attributeValues.rows() - 1);
  }

  const PieceSet& pieces_;
  Mesh& mesh_;
  std::vector<Shared> shared_;
};

}  // namespace

Mesh paintPieces(const PieceSet& pieces, const InteriorField* field, const CapLook& caps,
                 const Progress& progress) {
  Mesh mesh = pieces.blank;
  std::optional<Atlas> atlas;
  Image colors(0, 0, {});
  if (!pieces.cuts.empty()) {
    assert(field != nullptr);
    try {
      atlas.emplace(pieces.positions, pieces.cuts, caps.atlasSide);
    } catch (const std::invalid_argument& error) {
      throw InputError({"--size"}, error.what());
    }
    colors = bakeAtlas(*atlas, *field, progress);
    mesh.materials.push_back(capMaterial(colors, caps, atlas->texelSize()));
  }
  PieceMeshBuilder builder(pieces, mesh);
  // A vertex of an OBJ file has one colour, so a piece is closed there only if its new faces take
  // the skin's. But an OBJ that has both colours and textures needs white under the textures.
  const bool staysWhite = !pieces.hasColors || (mesh.colorsAreTints && !mesh.hasGltfMaterials());
  for (size_t skin = 0, cut = 0; const PieceSet::Member& member : pieces.members) {
    mesh.labels.push_back({member.node.name, "", ""});
    mesh.nodes.emplace_back(member.node).firstFace = mesh.faces.size();
    for (; skin < member.skinEnd; ++skin) builder.add(pieces.skin[skin]);
    for (; cut < member.cutsEnd; ++cut) {
      const CutTriangle& triangle = pieces.cuts[cut];
      const auto lookAt = [&](int i) {
        const Vec2 uv = atlas->uvOf(cut, i);
        const Color texel =
            colors.color(int(uv.x * caps.atlasSide), int((1 - uv.y) * caps.atlasSide));
        return CornerLook{
            triangle.normal, uv,
            staysWhite ? grey(1) : builder.colorAt(triangle.vertices[i]).value_or(texel)};
      };
      builder.add({triangle.vertices,
                   uint32_t(mesh.materials.size() - 1),
                   {lookAt(0), lookAt(1), lookAt(2)}});
    }
  }
  if (!pieces.hasColors) mesh.colors.clear();
  return mesh;
}

}  // namespace cevian
