#include "renderer/mesh/mesh_file.h"

namespace cevian {

Mesh readMesh(const InputFile& file, const Warn& warn) {
  file.requireReadable();
  if (extensionOf(file.path) != ".obj") {
    throw InputError(file.mention,
                     "'" + file.path.string() + "' is not a mesh format that Cevian reads: .obj");
  }
  Mesh mesh = readObj(file, warn);
  if (mesh.faces.empty()) throw InputError(file.at(), "the mesh has no faces");
  return mesh;
}

}  // namespace cevian
