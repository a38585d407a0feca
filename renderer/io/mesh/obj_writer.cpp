#include <fmt/format.h>

#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/mesh/mtl_writer.h"
#include "renderer/io/mesh/obj_colors.h"
#include "renderer/io/output_file.h"

namespace cevian {

namespace {

std::string statementsBetween(const Mesh::Label& from, const Mesh::Label& to) {
  std::string text;
  if (to.object != from.object) text += "o " + to.object + "\n";
  if (to.group != from.group) text += "g " + to.group + "\n";
  // Some readers forget the material at the start of an object.
  if (to.material != from.material || (to.object != from.object && !to.material.empty()))
    text += "usemtl " + to.material + "\n";
  return text;
}

}  // namespace

void requireObjWritable(const std::filesystem::path& path) {
  if (extensionOf(path) != ".obj")
    throw InputError("cannot write '" + path.string() + "': end the name in .obj");
  requireWritable(path);
}

void writeObj(const Mesh& mesh, const std::filesystem::path& path) {
  OutputFile file(path);
  // OBJ cannot tint a texture: other programs would show the tints in its place.
  const bool hasColors = !mesh.colors.empty() && (!mesh.colorsAreTints || !mesh.libraries.empty());
  if (hasColors) file.write(fmt::format("# {}\n", kSrgbComment));
  const bool needsLibrary = mesh.libraries.empty() && !mesh.materials.empty();
  const std::filesystem::path ownLibrary = std::filesystem::path(path).replace_extension(".mtl");
  const std::vector<std::string> names =
      needsLibrary ? writeMtl(mesh.materials, ownLibrary) : std::vector<std::string>();
  for (const std::filesystem::path& library :
       needsLibrary ? std::vector{ownLibrary} : mesh.libraries)
    file.write("mtllib " + nameFrom(path, library) + "\n");
  const auto labelOf = [&](const Mesh::Face& face) {
    Mesh::Label label = face.label == kNone ? Mesh::Label{} : mesh.labels[face.label];
    if (needsLibrary)
      label.material = names[std::min<size_t>(face.material, mesh.materials.size())];
    return label;
  };
  const auto numbers = [](Vec3 v) { return fmt::format(" {} {} {}", v.x, v.y, v.z); };
  // The last digits would show only the rounding of the conversion there and back.
  const auto encoded = [](Color c) {
    return fmt::format(" {:.14g} {:.14g} {:.14g}", linearToSrgb(c.x), linearToSrgb(c.y),
                       linearToSrgb(c.z));
  };
  for (size_t i = 0; i < mesh.positions.size(); ++i) {
    file.write("v" + numbers(mesh.positions[i]) + (hasColors ? encoded(mesh.colors[i]) : "") +
               "\n");
  }
  for (const Vec2 uv : mesh.uvs) file.write(fmt::format("vt {} {}\n", uv.x, uv.y));
  for (const Vec3 normal : mesh.normals) file.write("vn" + numbers(normal) + "\n");

  Mesh::Face current;
  for (size_t face = 0, corner = 0; face < mesh.faces.size(); ++face) {
    const Mesh::Face& next = mesh.faces[face];
    if (face == 0 || next.label != current.label || next.material != current.material)
      file.write(statementsBetween(face == 0 ? Mesh::Label{} : labelOf(current), labelOf(next)));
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
