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

/// The index of `value` in `all`. It is added unless one of the `candidates` has it.
template <class Value>
uint32_t sharedIndex(Value value, std::vector<uint32_t>& candidates, std::vector<Value>& all) {
  // The two triangles at an edge round the same value differently.
  constexpr double kSameWithin = 1e-9;
  for (const uint32_t index : candidates) {
    if (length(all[index] - value) <= kSameWithin) return index;
  }
  all.push_back(value);
  return candidates.emplace_back(all.size() - 1);
}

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
  // Corners at one vertex share what they have alike.
  struct Shared {
    std::vector<uint32_t> colors, normals, uvs;
  };
  std::vector<Shared> shared(pieces.positions.size());
  const auto add = [&](const PieceSet::SkinTriangle& triangle) {
    for (int i = 0; i < 3; ++i) {
      const CornerLook& look = triangle.looks[i];
      Shared& own = shared[triangle.vertices[i]];
      mesh.cornerVertices.push_back(sharedIndex(look.color, own.colors, mesh.colors));
      if (mesh.colors.size() > mesh.positions.size())
        mesh.positions.push_back(pieces.positions[triangle.vertices[i]]);
      const Vec3 normal =
          length(look.normal) > 0 ? look.normal : pieces.normalOf(triangle.vertices);
      mesh.cornerNormals.push_back(
          sharedIndex(normalized(normal, {0, 0, 1}), own.normals, mesh.normals));
      mesh.cornerUvs.push_back(look.uv ? sharedIndex(*look.uv, own.uvs, mesh.uvs) : kNone);
    }
    mesh.addFace(3, {.material = triangle.material, .label = uint32_t(mesh.labels.size() - 1)});
  };
  for (size_t skin = 0, cut = 0; const PieceSet::Member& member : pieces.members) {
    mesh.labels.push_back({member.name, "", ""});
    for (; skin < member.skinEnd; ++skin) add(pieces.skin[skin]);
    for (; cut < member.cutsEnd; ++cut) {
      const auto lookAt = [&](int i) {
        return CornerLook{pieces.cuts[cut].normal, atlas->uvOf(cut, i)};
      };
      add({pieces.cuts[cut].vertices,
           uint32_t(mesh.materials.size() - 1),
           {lookAt(0), lookAt(1), lookAt(2)}});
    }
  }
  if (!pieces.hasColors) mesh.colors.clear();
  mesh.colorsAreTints = pieces.colorsAreTints;
  return mesh;
}

}  // namespace cevian
