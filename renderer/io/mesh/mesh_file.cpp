#include "renderer/io/mesh/mesh_file.h"

namespace cevian {
namespace {

struct MeshFormat {
  std::string extension;
  Mesh (*read)(const InputFile&, const Warn&, VertexColors);
};

const std::vector<MeshFormat>& meshFormats() {
  static const std::vector<MeshFormat> formats = {{".obj", readObj},   {".ply", readPly},
                                                  {".off", readOff},   {".stl", readStl},
                                                  {".gltf", readGltf}, {".glb", readGltf}};
  return formats;
}

}  // namespace

Mesh readMesh(const InputFile& file, const Warn& warn, VertexColors colors) {
  file.requireReadable();
  const auto format =
      std::ranges::find(meshFormats(), extensionOf(file.path), &MeshFormat::extension);
  if (format == meshFormats().end()) {
    std::string known;
    for (const MeshFormat& each : meshFormats()) known += " " + each.extension;
    throw InputError(file.mention, "'" + file.path.string() +
                                       "' is not a mesh format that Cevian reads:" + known);
  }
  Mesh mesh = format->read(file, warn, colors);
  mesh.requireRoomFor(double(mesh.positions.size()), 0);
  if (mesh.faces.empty()) throw InputError(file.at(), "the mesh has no faces");
  return mesh;
}

bool isMeshPath(const std::filesystem::path& path) {
  return std::ranges::count(meshFormats(), extensionOf(path), &MeshFormat::extension) > 0;
}

}  // namespace cevian
