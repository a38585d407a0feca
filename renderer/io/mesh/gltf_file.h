#pragma once

#include <nlohmann/json.hpp>

#include <map>
#include <set>

#include "interp/math/table.h"
#include "renderer/core/transform.h"
#include "renderer/io/input_file.h"
#include "renderer/io/mesh/mesh_finish.h"

namespace cevian {

using Json = nlohmann::json;

// The two kinds of compressed geometry in glTF. Faults throw std::invalid_argument.

/// How a buffer view was compressed by meshoptimizer, in the extension's own words.
struct MeshoptLayout {
  std::string mode, filter;
  size_t count, stride;
};

std::string decodeMeshopt(std::string_view bytes, const MeshoptLayout& layout);

struct DracoMesh {
  Table indices;  ///< One column, with three rows for each triangle.
  /// The keys are Draco's unique ids. Integers are not yet normalized.
  std::map<size_t, Table> attributes;
};

DracoMesh decodeDraco(std::string_view bytes);

/// The JSON and the binary data of a glTF 2 or GLB file, whatever they mean. Faults throw
/// InputError, or else a JSON exception or std::invalid_argument, for which fail() names the place.
class GltfFile {
 public:
  explicit GltfFile(InputFile file);

  const InputFile& file() const { return file_; }
  const Json& root() const { return root_; }
  /// Returns an item of one of the root's lists, such as "nodes".
  const Json& item(const std::string& list, const Json& index);
  /// A row for each element of an accessor, which may have a fourth column if three are asked for.
  /// `decoded` stands in for its buffer view. The numbers need not be finite.
  Table rows(const Json& accessorIndex, size_t leastColumns, const Table* decoded = nullptr);
  /// Nothing unless the primitive has to be read from Draco's data.
  std::optional<DracoMesh> dracoOf(const Json& primitive);
  InputFile image(const Json& index);
  /// The bytes of a buffer view, with meshoptimizer's compression undone.
  std::string_view view(const Json& index);

  /// Names the last item that was asked for.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::string splitContainer(const std::string& bytes);
  void parse(const std::string& text);
  size_t count(const Json& owner, const char* key) const;
  InputFile fileAt(const std::string& uri) const;
  /// `range` names a buffer, and an offset and a length in it.
  std::string_view bytesOf(const Json& range);
  /// `source` names a view and an offset in it; `type` is a component type.
  Table readNumbers(const Json& source, size_t type, bool isNormalized, size_t rows,
                    size_t columns);

  InputFile file_;
  Json root_;
  std::optional<std::string> binaryChunk_;
  std::map<size_t, std::string> buffers_, decodedViews_;
  std::map<size_t, InputFile> images_;
  std::string place_;
};

/// An object's entry for an extension, or null.
inline Json extensionIn(const Json& owner, const std::string& name) {
  return owner.contains("extensions") ? owner["extensions"].value(name, Json()) : Json();
}

/// A mesh as one node of a glTF scene shows it.
struct GltfInstance {
  const Json* mesh;
  Transform transform = {};
  std::vector<double> morphWeights = {};
  /// For a skin, what each joint does to the vertices. They take the place of `transform`.
  std::vector<Transform> joints = {};
  bool isVisible = true;
  Mesh::Node node = {"", 0};
};

/// Depth first, with one for each of a node's GPU instances. Without a scene, each mesh stands once
/// where it is.
std::vector<GltfInstance> placeGltfMeshes(GltfFile& in);

/// How many times longer things become, in the mean.
inline double meanScaleOf(const Transform& transform) {
  return std::cbrt(std::abs(transform.determinant()));
}

/// Maps a tangent and its handedness, so that a normal map keeps its sense in a mirror.
inline void transformTangent(const Transform& transform, std::span<double> tangent) {
  const Vec3 turned =
      normalized(transform.ofVector({tangent[0], tangent[1], tangent[2]}), {1, 0, 0});
  for (int c = 0; c < 3; ++c) tangent[c] = turned[c];
  tangent[3] = (tangent[3] < 0) != (transform.determinant() < 0) ? -1 : 1;
}

inline constexpr int kGltfTriangles = 4;
inline constexpr int kGltfRepeat = 10497, kGltfClamp = 33071, kGltfMirror = 33648,
                     kGltfNearest = 9728;
inline constexpr const char* kSpecularGlossiness = "KHR_materials_pbrSpecularGlossiness";
inline constexpr const char* kGltfVolume = "KHR_materials_volume";
inline constexpr const char* kGltfDraco = "KHR_draco_mesh_compression";

/// How a texture is placed.
struct UvPlacement {
  std::string attribute = "TEXCOORD_0";
  std::array<double, 2> offset = {}, scale = {1, 1};
  double rotation = 0;

  /// Applies the transform, and turns v to run upwards.
  Vec2 place(Vec2 given) const;
  bool operator==(const UvPlacement&) const = default;
};

/// `use` is a material's reference to a texture.
UvPlacement placementOf(const Json& use);
/// Nothing if its texture names no image.
std::optional<MaterialMap> readGltfMap(GltfFile& in, const Json& use);
/// The index of its image, or null if it has none. One that we can decode is preferred.
Json imageOfTexture(const Json& texture);

/// What we take of a glTF material.
struct GltfMaterial {
  MeshMaterial material;
  bool isVisible = true;  ///< False if its mask leaves nothing.
  bool usesAlpha = false;
  bool isEmission = false;            ///< Its base colour is black, so its colour is what it emits.
  std::set<std::string> unreadLooks;  ///< As for a Mesh.
  UvPlacement placement;
};

GltfMaterial readGltfMaterial(GltfFile& in, const Json& entry);

}  // namespace cevian
