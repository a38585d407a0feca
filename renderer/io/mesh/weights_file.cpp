#include "renderer/io/mesh/mesh_file.h"

#include <fmt/format.h>
#include <bit>
#include <cstring>
#include <nlohmann/json.hpp>
#include "renderer/io/bytes.h"
#include "renderer/io/digest.h"
#include "renderer/io/output_file.h"

namespace cevian {
namespace {

static_assert(std::endian::native == std::endian::little,
              "the file and its digests are little-endian");

constexpr std::string_view kWeightsMark = "cevian weights ", kWeightsVersion = "1";

/// The weights depend on the cage's faces, but only on the mesh's vertices.
nlohmann::json identify(const Mesh& mesh, const Mesh& cage) {
  return {{"mesh", {{"vertices", mesh.positions.size()}, {"digest", digestOf(mesh.positions)}}},
          {"cage",
           {{"vertices", cage.positions.size()},
            {"digest", digestOf(cage.positions, cage.faceSizes, cage.cornerVertices)}}}};
}

std::string_view takeLine(std::string_view& bytes) {
  const std::string_view line = bytes.substr(0, bytes.find('\n'));
  bytes.remove_prefix(std::min(line.size() + 1, bytes.size()));
  return line;
}

}  // namespace

void writeWeights(const SavedWeights& saved, const Mesh& mesh, const Mesh& cage,
                  const std::filesystem::path& path) {
  const std::span<const double> cells = saved.weights.cells();
  nlohmann::json label = identify(mesh, cage);
  label["method"] = saved.method;
  label["checksum"] = digestOf(cells);
  OutputFile file(path);
  file.write(fmt::format("{}{}\n{}\n", kWeightsMark, kWeightsVersion, label.dump()));
  file.write(rawBytesOf(cells));
  file.finish();
}

SavedWeights readWeights(const InputFile& file, const Mesh& mesh, const Mesh& cage) {
  const std::string bytes = file.readBytes();
  std::string_view rest = bytes;
  const std::string_view mark = takeLine(rest);
  if (!mark.starts_with(kWeightsMark))
    throw InputError(file.at(), "these are not weights from 'cevian deform --save-weights'");
  if (const std::string_view version = mark.substr(kWeightsMark.size());
      version != kWeightsVersion) {
    throw InputError(file.at(),
                     fmt::format("the weights are of version {}, and this Cevian reads version {}",
                                 inQuotes(version), kWeightsVersion));
  }
  const InputError damaged(file.at(), "the weights are damaged or cut short; save them again");
  const nlohmann::json label =
                           nlohmann::json::parse(takeLine(rest).substr(0, 4096), nullptr, false),
                       expected = identify(mesh, cage);
  for (const char* key : {"mesh", "cage", "method", "checksum"}) {
    if (!label.contains(key)) throw InputError(damaged);
  }
  for (const auto& [key, source] :
       {std::pair("mesh", mesh.source), std::pair("cage", cage.source)}) {
    if (label[key] != expected[key])
      throw InputError(
          file.at(),
          fmt::format("the weights were made for a different {} than {}; save them again", key,
                      source));
  }
  if (rest.size() != sizeof(double) * mesh.positions.size() * cage.positions.size() ||
      !label["method"].is_string() || label["checksum"] != digestOf(rest)) {
    throw InputError(damaged);
  }
  SavedWeights saved = {label["method"], Table(mesh.positions.size(), cage.positions.size())};
  std::memcpy(saved.weights.cells().data(), rest.data(), rest.size());
  return saved;
}

}  // namespace cevian
