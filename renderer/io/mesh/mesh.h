#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "interp/geometry/polygon_faces.h"
#include "interp/math/table.h"
#include "interp/methods/summation/texture/texels.h"
#include "renderer/core/color.h"
#include "renderer/core/transform.h"
#include "renderer/io/input_file.h"
#include "renderer/io/limits.h"

namespace cevian {

/// Stands for an index that the file does not give.
inline constexpr uint32_t kNone = std::numeric_limits<uint32_t>::max();

/// This colour is used where neither the scene nor the mesh gives one.
inline constexpr Color kDefaultColor = {0.7, 0.7, 0.7};

/// How the numbers of a file's vertex colours are to be read.
enum class VertexColors { kAuto, kSrgb, kLinear };

struct MeshMaterial {
  Color color = kDefaultColor;
  /// A texture takes the place of `color`, and is multiplied by `tint`.
  std::optional<InputFile> texture = {};
  Color tint = grey(1);
  Vec2 uvScale = {1, 1}, uvOffset = {};
  std::array<Wrap, 2> wraps = {};
  bool isNearest = false;  ///< As for Texels.
  /// The surface has a hole wherever the texture's alpha is below this.
  double alphaCutoff = 0;
  /// The MTL or glTF file that defines it, by this name or index. What it says beyond the colour is
  /// not read, but a writer of the same format passes it on.
  std::optional<InputFile> library = {};
  std::string name = {};
  size_t index = 0;
  /// How it looks unlike what the file says, in words that follow "12% of the surface".
  std::string shortfall = {};

  // Only writers use the rest.
  bool isFromGltf = false;
  /// glTF gives the thickness of glass in a node's own units. This is their length in the mesh's.
  double unit = 1;
  /// What the glTF primitives that have it say besides, such as its variants, as JSON.
  std::string use = {};
  std::optional<double> roughness = {}, metallic = {};
  /// It takes the place of an MTL's own, repeats, and has its y running upwards.
  std::optional<InputFile> normalMap = {};
  int normalMapUvSet = 0;  ///< With 0, it is placed as `texture` is. Only glTF has further sets.
  /// If not, its faces ignore the colours of the vertices that they share with others.
  bool takesVertexColors = true;
};

/// A polygon mesh as its file gives it: nothing is welded, reordered or triangulated.
struct Mesh {
  struct Face {
    uint32_t material = kNone;
    /// 0 for a face that is to look flat.
    uint32_t smoothingGroup = kNone;
    int line = 0;
    uint32_t label = kNone;
  };
  /// The names that an OBJ file gives to faces.
  struct Label {
    std::string object, group, material;
  };

  /// The faces from `firstFace` on come from one node of a glTF file.
  struct Node {
    std::string name;
    size_t firstFace;
    /// The nodes of the `document` that it stands for. The last has the first claim.
    std::vector<uint32_t> sources = {};
    /// From its own coordinates to those of the mesh.
    Transform transform = {};
    std::optional<double> volume = {};
  };

  /// Numbers on the corners as a glTF file gives them, for a writer to pass on unread. They are
  /// `size` columns of attributeValues. Tangents have been turned with their node.
  struct Attribute {
    std::string name;
    size_t first, size;

    bool isTangent() const { return name == "TANGENT" && size == 4; }
  };

  std::string source;
  std::vector<Vec3> positions;
  std::vector<Color> colors;  ///< One for each position, or none.
  /// If so, they multiply the materials' textures. Otherwise they take the materials' place.
  bool colorsAreTints = false;
  std::string colorReading;  ///< How the colours were read and why, such as "sRGB, as bytes".
  /// Whether the format promises that faces wind anticlockwise from outside.
  bool isWindingMeant = false;
  std::vector<Vec3> normals;
  std::vector<Vec2> uvs;
  std::vector<std::string> propertyNames;  ///< Further numbers on the vertices.
  Table properties;
  std::vector<MeshMaterial> materials;
  std::vector<Label> labels;
  std::vector<Node> nodes;
  std::vector<std::filesystem::path> libraries;  ///< Where the materials are defined.
  /// All but positions, normals and the weights of joints. A row has NaN for those that it lacks.
  std::vector<Attribute> attributes;
  Table attributeValues;
  /// The glTF file that it comes from, of which a writer of glTF keeps all that it can.
  std::optional<InputFile> document;
  /// Whether `nodes` are the document's own, which then stay in their places in its scenes.
  bool hasDocumentsNodes = false;

  // Readers warn only of what every job would miss. Of the rest, each job warns if it is concerned,
  // and `info` tells all.
  /// Whole warnings, for a job that shows or keeps the colours.
  std::vector<std::string> colorFaults;
  /// What the file has besides its faces, such as "animations".
  std::set<std::string> unreadParts;
  /// What its materials have besides their colour, such as "normal maps". A writer of the same
  /// format passes these on.
  std::set<std::string> unreadLooks;
  std::vector<std::string> harmlessFaults;

  std::vector<Face> faces;
  std::vector<uint32_t> faceSizes;
  /// Indices for each corner, face after face. Normals and uvs may be kNone.
  std::vector<uint32_t> cornerVertices, cornerNormals, cornerUvs;
  /// For each corner a row of attributeValues, or kNone. It is empty without attributes.
  std::vector<uint32_t> cornerAttributes;

  Vec2 uvAt(size_t corner) const {
    return cornerUvs[corner] == kNone ? Vec2{} : uvs[cornerUvs[corner]];
  }
  bool hasUvs() const {
    return std::ranges::any_of(cornerUvs, [](uint32_t index) { return index != kNone; });
  }
  bool hasColors() const {
    return !colors.empty() ||
           std::ranges::any_of(faces, [](const Face& face) { return face.material != kNone; });
  }
  bool hasGltfMaterials() const {
    return std::ranges::any_of(materials, &MeshMaterial::isFromGltf);
  }
  /// Throws InputError if the mesh lacks the uv for a texture that was asked for at `mention`.
  void requireUvs(const Location& mention) const {
    if (!hasUvs())
      throw InputError(mention, source + " has no uv coordinates to place a texture by");
  }
  void requireRoomFor(double vertexCount, double faceCount) const {
    requireAtMost(vertexCount, kMostVertices, "vertices", {source});
    requireAtMost(faceCount, kMostFaces, "faces", {source});
  }
  /// Its vertices' indices are the last `corners` of cornerVertices.
  void addFace(size_t corners, const Face& face) {
    if (corners > PolygonFaces::kMostCorners || faces.size() == kMostFaces) {
      requireAtMost(double(corners), PolygonFaces::kMostCorners, "corners in a face",
                    {source, face.line});
      requireRoomFor(0, double(faces.size() + 1));
    }
    faces.push_back(face);
    faceSizes.push_back(corners);
    cornerNormals.resize(cornerVertices.size(), kNone);
    cornerUvs.resize(cornerVertices.size(), kNone);
  }
  Location locate(size_t face) const { return {source, faces[face].line}; }
};

}  // namespace cevian
