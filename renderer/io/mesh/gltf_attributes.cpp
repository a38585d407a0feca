#include "renderer/io/mesh/gltf_attributes.h"

#include <fmt/format.h>
#include <numeric>

namespace cevian {

Table GltfAttributes::read(const std::string& name, size_t columns) {
  const Json& attributes = primitive_.at("attributes");
  if (!attributes.contains(name)) return {};
  const Table* decoded = nullptr;
  if (const Json id = draco_ ? extensionIn(primitive_, "KHR_draco_mesh_compression")
                                   .at("attributes")
                                   .value(name, Json())
                             : Json();
      !id.is_null()) {
    const auto found = draco_->attributes.find(id.get<size_t>());
    if (found == draco_->attributes.end()) in_.fail("its Draco data lack " + inQuotes(name));
    decoded = &found->second;
  }
  return counted(in_.rows(attributes[name], columns, decoded));
}

Table GltfAttributes::readMorphed(const std::string& name, size_t columns,
                                  std::span<const double> weights) {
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

std::vector<Transform> GltfAttributes::blendJoints(std::span<const Transform> joints) {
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

Table GltfAttributes::indices(size_t vertexCount) {
  if (draco_) return draco_->indices;
  if (primitive_.contains("indices")) return in_.rows(primitive_["indices"], 1);
  Table all(vertexCount, 1);
  std::iota(all.cells().begin(), all.cells().end(), 0.0);
  return all;
}

Table GltfAttributes::counted(Table table) {
  if (table.rows() != count_.value_or(table.rows()))
    in_.fail("its count differs from that of the positions");
  count_ = table.rows();
  return table;
}

}  // namespace cevian
