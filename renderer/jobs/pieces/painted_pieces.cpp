#include "interp/applications/cut/atlas.h"
#include "renderer/io/image/image_file.h"
#include "renderer/jobs/pieces/piece_set.h"

namespace cevian {
namespace {

Image bakeAtlas(const Atlas& atlas, const InteriorField& field, const Progress& progress) {
  Image image(atlas.side(), atlas.side(), {"R", "G", "B"});
  const auto store = [&](std::span<const double> values, std::span<float> texel) {
    const Color color = field.data().palette().colorOf(values);
    for (int c = 0; c < 3; ++c) texel[c] = float(color[c]);
  };
  atlas.paint(field.field(), field.solid(), image.samples(), store, progress);
  return image;
}

/// Corners at one vertex share what they have alike.
class MeshBuilder {
 public:
  explicit MeshBuilder(const PieceSet& pieces)
      : pieces_(pieces), vertices_(pieces.positions.size()) {}

  void add(const IndexTriangle& vertices, const std::array<CornerLook, 3>& looks, uint32_t material,
           Mesh& mesh) {
    for (int i = 0; i < 3; ++i) {
      Shared& shared = vertices_[vertices[i]];
      mesh.cornerVertices.push_back(share(looks[i].color, shared.colors, mesh.colors));
      if (mesh.colors.size() > mesh.positions.size())
        mesh.positions.push_back(pieces_.positions[vertices[i]]);
      const Vec3 normal =
          length(looks[i].normal) > 0 ? looks[i].normal : pieces_.normalOf(vertices);
      mesh.cornerNormals.push_back(
          share(normalized(normal, {0, 0, 1}), shared.normals, mesh.normals));
      mesh.cornerUvs.push_back(looks[i].uv ? share(*looks[i].uv, shared.uvs, mesh.uvs) : kNone);
    }
    mesh.addFace(3, {.material = material, .label = uint32_t(mesh.labels.size() - 1)});
  }

 private:
  struct Shared {
    std::vector<uint32_t> colors, normals, uvs;
  };

  template <class Value>
  static uint32_t share(Value value, std::vector<uint32_t>& candidates, std::vector<Value>& all) {
    // The two triangles at an edge round the same value differently.
    constexpr double kSameWithin = 1e-9;
    for (const uint32_t index : candidates) {
      if (length(all[index] - value) <= kSameWithin) return index;
    }
    all.push_back(value);
    return candidates.emplace_back(all.size() - 1);
  }

  const PieceSet& pieces_;
  std::vector<Shared> vertices_;
};

}  // namespace

Mesh paintPieces(const PieceSet& pieces, const InteriorField& field, int atlasSide,
                 const Progress& progress) {
  Mesh mesh;
  mesh.materials = pieces.materials;
  std::optional<Atlas> atlas;
  if (!pieces.cuts.empty()) {
    try {
      atlas.emplace(pieces.positions, pieces.cuts, atlasSide);
    } catch (const std::invalid_argument& error) {
      throw InputError({"--size"}, error.what());
    }
    InputFile picture = {"#atlas.png"};
    picture.contents = std::make_shared<std::string>(encodePng(bakeAtlas(*atlas, field, progress)));
    mesh.materials.push_back({.texture = picture, .name = "inside"});
  }
  MeshBuilder builder(pieces);
  for (size_t skin = 0, cut = 0; const PieceSet::Member& member : pieces.members) {
    mesh.labels.push_back({member.name, "", ""});
    for (; skin < member.skinEnd; ++skin)
      builder.add(pieces.skin[skin].vertices, pieces.skin[skin].looks, pieces.skin[skin].material,
                  mesh);
    for (; cut < member.cutsEnd; ++cut) {
      const auto lookAt = [&](int i) {
        return CornerLook{pieces.cuts[cut].normal, atlas->uvOf(cut, i)};
      };
      builder.add(pieces.cuts[cut].vertices, {lookAt(0), lookAt(1), lookAt(2)},
                  mesh.materials.size() - 1, mesh);
    }
  }
  if (!pieces.hasColors) mesh.colors.clear();
  mesh.colorsAreTints = pieces.colorsAreTints;
  return mesh;
}

}  // namespace cevian
