#include <fmt/core.h>

#include "renderer/files/output_file.h"
#include "renderer/mesh/mesh_file.h"

namespace cevian {

void requireObjWritable(const std::filesystem::path& path) {
  if (extensionOf(path) != ".obj")
    throw InputError("cannot write '" + path.string() + "': end the name in .obj");
  requireWritable(path);
}

void writeObj(const Mesh& mesh, const std::filesystem::path& path) {
  OutputFile file(path);
  const auto numbers = [](Vec3 v) { return fmt::format(" {} {} {}", v.x, v.y, v.z); };
  for (size_t i = 0; i < mesh.positions.size(); ++i) {
    file.write("v" + numbers(mesh.positions[i]) +
               (mesh.colors.empty() ? "" : numbers(mesh.colors[i])) + "\n");
  }
  for (const Vec2 uv : mesh.uvs) file.write(fmt::format("vt {} {}\n", uv.x, uv.y));
  for (const Vec3 normal : mesh.normals) file.write("vn" + numbers(normal) + "\n");

  Mesh::Face current;
  for (size_t face = 0, corner = 0; face < mesh.faces.size(); ++face) {
    const Mesh::Face& next = mesh.faces[face];
    if (next.smoothingGroup != current.smoothingGroup)
      file.write(fmt::format("s {}\n", next.smoothingGroup));
    current = next;
    std::string line = "f";
    for (const size_t end = corner + mesh.faceSizes[face]; corner < end; ++corner) {
      const uint32_t uv = mesh.cornerUvs[corner], normal = mesh.cornerNormals[corner];
      line += fmt::format(" {}", mesh.cornerVertices[corner] + 1);
      if (uv != kNone) line += fmt::format("/{}", uv + 1);
      if (normal != kNone) line += fmt::format("{}/{}", uv == kNone ? "/" : "", normal + 1);
    }
    file.write(line + "\n");
  }
  file.commit();
}

}  // namespace cevian
