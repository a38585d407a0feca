#include <fmt/format.h>

#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/mesh/obj_colors.h"
#include "renderer/io/output_file.h"

namespace cevian {

namespace {

std::string nameFrom(const std::filesystem::path& output, const std::filesystem::path& file) {
  std::error_code error;
  const std::filesystem::path relative = std::filesystem::relative(
      std::filesystem::absolute(file), std::filesystem::absolute(output).parent_path(), error);
  return error || relative.empty() ? file : relative;
}

std::string statementsBetween(const Mesh::Label& from, const Mesh::Label& to) {
  std::string text;
  if (to.object != from.object) text += "o " + to.object + "\n";
  if (to.group != from.group) text += "g " + to.group + "\n";
  if (to.material != from.material) text += "usemtl " + to.material + "\n";
  return text;
}

std::string materialName(size_t index) {
  return fmt::format("material_{}", index);
}

/// Writes the MTL file, with one more material for the faces that have none. Returns its path.
std::filesystem::path writeLibrary(const Mesh& mesh, std::filesystem::path path) {
  std::string text;
  for (size_t i = 0; i <= mesh.materials.size(); ++i) {
    const MeshMaterial material = i < mesh.materials.size() ? mesh.materials[i] : MeshMaterial{};
    const Color color = material.texture ? material.tint : material.color;
    text += fmt::format("newmtl {}\nKd {} {} {}\n", materialName(i), color.x, color.y, color.z);
    if (!material.texture) continue;
    std::filesystem::path picture = material.texture->path;
    if (material.texture->contents) {
      picture = path.parent_path() /
                fmt::format("{}_{}{}", path.stem().string(), materialName(i), extensionOf(picture));
      writeText(*material.texture->contents, picture);
    }
    const bool isClamped = material.wraps == std::array{Wrap::kClamp, Wrap::kClamp};
    text += (isClamped ? "map_Kd -clamp on " : "map_Kd ") + nameFrom(path, picture) + "\n";
  }
  writeText(text, path.replace_extension(".mtl"));
  return path;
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
  for (const std::filesystem::path& library :
       needsLibrary ? std::vector{writeLibrary(mesh, path)} : mesh.libraries)
    file.write("mtllib " + nameFrom(path, library) + "\n");
  const auto labelOf = [&](const Mesh::Face& face) {
    if (needsLibrary)
      return Mesh::Label{"", "",
                         materialName(std::min<size_t>(face.material, mesh.materials.size()))};
    return face.label == kNone ? Mesh::Label{} : mesh.labels[face.label];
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
