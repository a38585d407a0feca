#include "renderer/io/mesh/mesh_file.h"

#include <fmt/ranges.h>

#include <map>

#include "interp/geometry/solid/shown_repairs.h"
#include "renderer/core/names.h"
#include "renderer/io/mesh/side_files.h"
#include "renderer/io/transaction.h"

namespace cevian {
namespace {

using MeshReader = Mesh (*)(const InputFile&, const Warn&, VertexColors);

const Names<MeshReader> kMeshFormats = {{".obj", readObj}, {".ply", readPly},   {".off", readOff},
                                        {".stl", readStl}, {".gltf", readGltf}, {".glb", readGltf}};

}  // namespace

Mesh readMesh(const InputFile& file, const Warn& warn, VertexColors colors) {
  file.requireReadable();
  const std::optional<MeshReader> read = valueOf(extensionOf(file.path), kMeshFormats);
  if (!read) {
    throw InputError(file.mention,
                     fmt::format("'{}' is not a mesh format that Cevian reads: {}",
                                 file.path.string(), fmt::join(wordsOf(kMeshFormats), " ")));
  }
  Mesh mesh = (*read)(file, warn, colors);
  mesh.requireRoomFor(double(mesh.positions.size()), 0);
  if (mesh.faces.empty()) throw InputError(file.at(), "the mesh has no faces");
  dropMissingTextures(mesh);
  return mesh;
}

bool isMeshPath(const std::filesystem::path& path) {
  return valueOf(extensionOf(path), kMeshFormats).has_value();
}

void dropMissingTextures(Mesh& mesh) {
  for (MeshMaterial& material : mesh.materials) {
    try {
      if (material.texture) material.texture->requireReadable();
    } catch (const InputError& error) {
      material.shortfall =
          fmt::format("has a plain colour in place of its texture ({})", error.what());
      material.texture.reset();
      material.alphaCutoff = 0;
    }
  }
}

void warnOfColors(const Mesh& mesh, const Warn& warn) {
  for (const std::string& fault : mesh.colorFaults) warn(fault);
  if (std::ranges::all_of(mesh.materials, &std::string::empty, &MeshMaterial::shortfall)) return;
  std::map<std::string_view, double> areas;
  double whole = 0;
  for (size_t face = 0, first = 0; face < mesh.faces.size(); first += mesh.faceSizes[face++]) {
    const auto at = [&](size_t corner) {
      return mesh.positions[mesh.cornerVertices[first + corner]];
    };
    Vec3 area;
    for (size_t i = 2; i < mesh.faceSizes[face]; ++i)
      area += cross(at(i - 1) - at(0), at(i) - at(0));
    whole += length(area);
    if (const uint32_t material = mesh.faces[face].material; material != kNone)
      areas[mesh.materials[material].shortfall] += length(area);
  }
  for (const auto& [shortfall, area] : areas) {
    if (!shortfall.empty() && area > 0)
      warn(Location{mesh.source}.describe(
          fmt::format("{} of the surface {}", asPercentage(area / whole), shortfall)));
  }
}

void warnOfLosses(const Mesh& mesh, const std::filesystem::path& output, const Warn& warn) {
  if (extensionOf(output) != ".obj") return;
  std::set<std::string> lost = mesh.unreadParts;
  lost.insert(mesh.unreadLooks.begin(), mesh.unreadLooks.end());
  for (const Mesh::Attribute& attribute : mesh.attributes) {
    if (attribute.name != "TEXCOORD_0" && attribute.name != "COLOR_0")
      lost.insert(inQuotes(attribute.name));
  }
  warnOfLack({mesh.source}, lost, warn);
}

void planObj(const std::filesystem::path& path) {
  if (extensionOf(path) != ".obj") failToWrite(path, "end the name in .obj");
  planModel(path);
}

void planModel(const std::filesystem::path& path) {
  const std::string extension = extensionOf(path);
  if (extension != ".glb" && extension != ".gltf" && extension != ".obj")
    failToWrite(path, "end the name in .glb, .gltf or .obj");
  Transaction::planOutput(path);
  if (extension != ".glb") SideFiles(path).plan();
}

}  // namespace cevian
