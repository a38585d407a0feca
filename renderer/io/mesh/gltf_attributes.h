#pragma once

#include "renderer/io/mesh/gltf_file.h"
#include "renderer/io/mesh/mesh.h"

namespace cevian {

/// A primitive's numbers for each vertex, wherever the file keeps them.
class GltfAttributes {
 public:
  GltfAttributes(GltfFile& in, const Json& primitive)
      : in_(in), primitive_(primitive), draco_(in.dracoOf(primitive)) {}

  /// Empty if the primitive has none of that name. The first call decides the number of rows.
  Table read(const std::string& name, size_t columns);
  /// Reads an attribute, and adds each morph target's share to it.
  Table readMorphed(const std::string& name, size_t columns, std::span<const double> weights);
  /// For each vertex, the weighted mean of its joints' transforms. Empty without weights.
  std::vector<Transform> blendJoints(std::span<const Transform> joints);
  /// Returns the indices as a table of one column.
  Table indices(size_t vertexCount);
  /// The names and the widths of those that Mesh::attributes holds. A width is 0 for a matrix, or
  /// where the file is at fault.
  std::vector<std::pair<std::string, size_t>> passedOn() const;

  bool isDraco() const { return draco_.has_value(); }

 private:
  Table counted(Table table);

  GltfFile& in_;
  const Json& primitive_;
  std::optional<DracoMesh> draco_;
  std::optional<size_t> count_;
};

/// Gathers Mesh::attributes from primitive after primitive. No job of ours needs them, so a fault
/// in one only leaves it out.
class PassedOnAttributes {
 public:
  explicit PassedOnAttributes(Mesh& mesh) : mesh_(mesh) {}

  /// `skinned` is from blendJoints().
  void add(GltfAttributes& attributes, const GltfInstance& instance,
           std::span<const Transform> skinned, uint32_t firstVertex);
  /// Call this once the mesh has all its vertices and faces.
  void finish();

 private:
  /// One attribute of some vertices, and its place in Mesh::attributeValues.
  struct Block {
    size_t firstRow, firstColumn;
    Table values;
  };

  Mesh& mesh_;
  std::map<std::pair<std::string, size_t>, size_t> columns_;  ///< By name and width.
  std::vector<Block> blocks_;
};

}  // namespace cevian
