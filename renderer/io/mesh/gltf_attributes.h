#pragma once

#include "renderer/core/transform.h"
#include "renderer/io/mesh/gltf_file.h"

namespace cevian {

/// A primitive's numbers for each vertex, wherever the file keeps them.
class GltfAttributes {
 public:
  using Json = GltfFile::Json;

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

  bool isDraco() const { return draco_.has_value(); }

 private:
  Table counted(Table table);

  GltfFile& in_;
  const Json& primitive_;
  std::optional<DracoMesh> draco_;
  std::optional<size_t> count_;
};

}  // namespace cevian
