#include "renderer/mesh_formats/mesh_file.h"

#include <fmt/format.h>

namespace cevian {
namespace {

struct MeshFormat {
  std::string extension;
  Mesh (*read)(const InputFile&, const Warn&);
};

const std::vector<MeshFormat>& meshFormats() {
  static const std::vector<MeshFormat> formats = {{".obj", readObj},   {".ply", readPly},
                                                  {".off", readOff},   {".stl", readStl},
                                                  {".gltf", readGltf}, {".glb", readGltf}};
  return formats;
}

/// Each face's vertices from its lowest on, and its number.
std::vector<std::pair<std::vector<uint32_t>, size_t>> sortedFaces(const Mesh& mesh) {
  std::vector<std::pair<std::vector<uint32_t>, size_t>> faces(mesh.faces.size());
  auto corner = mesh.cornerVertices.begin();
  for (size_t face = 0; face < faces.size(); corner += mesh.faceSizes[face++]) {
    faces[face] = {{corner, corner + mesh.faceSizes[face]}, face};
    std::vector<uint32_t>& ring = faces[face].first;
    std::rotate(ring.begin(), std::ranges::min_element(ring), ring.end());
  }
  std::ranges::sort(faces);
  return faces;
}

}  // namespace

Mesh readMesh(const InputFile& file, const Warn& warn) {
  file.requireReadable();
  const auto format =
      std::ranges::find(meshFormats(), extensionOf(file.path), &MeshFormat::extension);
  if (format == meshFormats().end()) {
    std::string known;
    for (const MeshFormat& each : meshFormats()) known += " " + each.extension;
    throw InputError(file.mention, "'" + file.path.string() +
                                       "' is not a mesh format that Cevian reads:" + known);
  }
  Mesh mesh = format->read(file, warn);
  mesh.requireRoomFor(double(mesh.positions.size()), 0);
  if (mesh.faces.empty()) throw InputError(file.at(), "the mesh has no faces");
  return mesh;
}

void requireSameFaces(const Mesh& mesh, const Mesh& other) {
  const auto requireEqual = [&](size_t expected, size_t found, std::string_view things) {
    if (found != expected)
      throw InputError({other.source}, fmt::format("it has {} {}, but {} has {}", found, things,
                                                   mesh.source, expected));
  };
  requireEqual(mesh.positions.size(), other.positions.size(), "vertices");
  requireEqual(mesh.faces.size(), other.faces.size(), "faces");
  if (mesh.faceSizes == other.faceSizes && mesh.cornerVertices == other.cornerVertices) return;
  const auto ours = sortedFaces(mesh), theirs = sortedFaces(other);
  for (size_t i = 0; i < ours.size(); ++i) {
    if (ours[i].first == theirs[i].first) continue;
    throw InputError(other.locate(theirs[i].second),
                     "its faces differ from those of " + mesh.source +
                         "; export both with the same vertex order");
  }
}

}  // namespace cevian
