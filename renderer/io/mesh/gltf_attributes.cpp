#include "renderer/io/mesh/gltf_attributes.h"

#include <fmt/format.h>

#include <numeric>

namespace cevian {

Table GltfAttributes::read(const std::string& name, size_t columns) {
  const Json& attributes = primitive_.at("attributes");
  if (!attributes.contains(name)) return {};
  const Table* decoded = nullptr;
  if (const Json id = draco_
                          ? extensionIn(primitive_, kGltfDraco).at("attributes").value(name, Json())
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

std::vector<std::pair<std::string, size_t>> GltfAttributes::passedOn() const {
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

Table GltfAttributes::counted(Table table) {
  if (table.rows() != count_.value_or(table.rows()))
    in_.fail("its count differs from that of the positions");
  count_ = table.rows();
  return table;
}

void PassedOnAttributes::add(GltfAttributes& attributes, const GltfInstance& instance,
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
      mesh_.harmlessFaults.push_back(Location{mesh_.source}.describe(error.what()));
    }
    if (values.rows() == 0) continue;
    std::ranges::replace_if(
        values.cells(), [](double value) { return !std::isfinite(value); }, 0);
    const size_t next =
        mesh_.attributes.empty() ? 0 : mesh_.attributes.back().first + mesh_.attributes.back().size;
    const auto [known, isNew] = columns_.try_emplace({name, width}, next);
    const Mesh::Attribute attribute = {name, known->second, width};
    if (isNew) mesh_.attributes.push_back(attribute);
    for (size_t v = 0; v < values.rows() && attribute.isTangent(); ++v)
      transformTangent(skinned.empty() ? instance.transform : skinned[v], values.row(v));
    blocks_.push_back({firstVertex, attribute.first, std::move(values)});
  }
}

void PassedOnAttributes::finish() {
  if (mesh_.attributes.empty()) return;
  const size_t columns = mesh_.attributes.back().first + mesh_.attributes.back().size;
  requireMemory(double(sizeof(double) * columns * mesh_.positions.size()),
                "the attributes of its vertices", {mesh_.source});
  mesh_.attributeValues =
      Table::fromCells(columns, std::vector<double>(columns * mesh_.positions.size(), NAN));
  for (const auto& [firstRow, firstColumn, values] : blocks_) {
    for (size_t v = 0; v < values.rows(); ++v)
      std::ranges::copy(values.row(v), &mesh_.attributeValues(firstRow + v, firstColumn));
  }
  mesh_.cornerAttributes = mesh_.cornerVertices;
}

}  // namespace cevian
