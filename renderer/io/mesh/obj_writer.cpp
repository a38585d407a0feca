#include <fmt/format.h>

#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/mesh/side_files.h"
#include "renderer/io/mesh/vertex_colors.h"
#include "renderer/io/output_file.h"
#include "renderer/io/words.h"

namespace cevian {

namespace {

/// Makes text safe as the end of a line of OBJ or MTL, where a line break would start a statement
/// and a final backslash would swallow one.
std::string onOneLine(std::string text) {
  std::ranges::replace_if(
      text, [](uint8_t c) { return c < ' ' || c == 0x7F; }, '_');
  text = trim(text);
  if (text.ends_with('\\')) text.back() = '_';
  return text;
}

struct WrittenLibrary {
  std::string fileName;
  std::vector<std::string> materialNames;
};

std::string mapOptionsOf(const MeshMaterial& material) {
  std::string statement;
  if (material.wraps == std::array{Wrap::kClamp, Wrap::kClamp}) statement += " -clamp on";
  if (material.uvScale != Vec2{1, 1})
    statement += fmt::format(" -s {} {} 1", material.uvScale.x, material.uvScale.y);
  if (material.uvOffset != Vec2{})
    statement += fmt::format(" -o {} {} 0", material.uvOffset.x, material.uvOffset.y);
  return statement;
}

/// Writes the materials beside an OBJ file, and one more for the faces that have none.
WrittenLibrary writeMtl(const Mesh& mesh, const std::filesystem::path& obj, const Warn& warn) {
  using Content = PortablePicture::Content;
  SideFiles beside(obj);
  std::string text;
  // The name of each picture's copy. It is empty for a file that is not passed on.
  std::map<std::pair<std::filesystem::path, Content>, std::string> copies;
  const auto addMap = [&](const std::string& statement, const InputFile& file, Content content) {
    const auto [copy, isNew] = copies.try_emplace({file.path, content});
    if (const auto picture = isNew ? pictureToPassOn(file, content, true, warn) : std::nullopt)
      copy->second = beside.writePicture(picture->bytes, picture->extension);
    if (!copy->second.empty()) text += onOneLine(statement + " " + copy->second) + "\n";
  };

  std::vector<MeshMaterial> materials = mesh.materials;
  materials.emplace_back();
  std::vector<std::string> names;
  std::set<std::string> taken;
  MtlStatements libraries;
  for (const MeshMaterial& material : materials) {
    std::string name =
        material.name.empty() ? fmt::format("material_{}", names.size()) : onOneLine(material.name);
    while (!taken.insert(name).second) name += '_';
    names.push_back(name);
    const std::span<const MtlStatement> statements = libraries.of(material);
    // The vertex colours from a glTF file have been multiplied by their material's.
    const bool isWhite = material.isFromGltf && !mesh.colors.empty() && !mesh.colorsAreTints;
    const bool hasOwnColor = std::ranges::count(statements, "kd", &MtlStatement::keyword) > 0;
    const Color color = isWhite                            ? grey(1)
                        : material.texture && !hasOwnColor ? material.tint
                                                           : material.color;
    text += fmt::format("newmtl {}\nKd {} {} {}\n", name, color.x, color.y, color.z);
    if (material.texture && statements.empty()) {
      addMap("map_Kd" + mapOptionsOf(material), *material.texture, Content::kColors);
      if (material.alphaCutoff > 0)
        addMap("map_d" + mapOptionsOf(material), *material.texture, Content::kColors);
    }
    if (material.roughness) text += fmt::format("Pr {}\n", *material.roughness);
    if (material.metallic) text += fmt::format("Pm {}\n", *material.metallic);
    // Programs are divided over which of the two names a normal map.
    for (const char* keyword : {"norm", "map_Bump"}) {
      if (material.normalMap) addMap(keyword, *material.normalMap, Content::kData);
    }
    for (const MtlStatement& statement : statements) {
      if (statement.keyword == "kd" || (statement.keyword == "map_kd" && !material.texture))
        continue;
      if (statement.picture) {
        addMap(statement.text, *statement.picture,
               statement.isColor ? Content::kColors : Content::kData);
      } else {
        text += onOneLine(statement.text) + "\n";
      }
    }
  }
  return {beside.writeLibrary(text), names};
}

std::string statementsBetween(const Mesh::Label& from, const Mesh::Label& to) {
  std::string text;
  if (to.object != from.object) text += "o " + onOneLine(to.object) + "\n";
  if (to.group != from.group) text += "g " + onOneLine(to.group) + "\n";
  // Some readers forget the material at the start of an object.
  if (to.material != from.material || (to.object != from.object && !to.material.empty()))
    text += "usemtl " + onOneLine(to.material) + "\n";
  return text;
}

/// How a file at `output` names the mesh's own libraries. It is empty if an OBJ cannot name them.
std::vector<std::string> libraryNamesFrom(const std::filesystem::path& output, const Mesh& mesh) {
  namespace fs = std::filesystem;
  std::vector<std::string> names;
  for (const fs::path& library : mesh.libraries) {
    std::error_code error;
    const fs::path relative =
        fs::relative(fs::absolute(library), fs::absolute(output).parent_path(), error);
    const std::string& name = names.emplace_back(error || relative.empty() ? library : relative);
    if (name != onOneLine(name) || name.starts_with('#') || name.find(" #") != name.npos) return {};
  }
  return names;
}

}  // namespace

void writeObj(const Mesh& mesh, const std::filesystem::path& path, const Warn& warn) {
  OutputFile file(path);
  // OBJ cannot tint a texture: other programs would show the tints in its place.
  const bool hasColors = !mesh.colors.empty() && !(mesh.colorsAreTints && mesh.hasGltfMaterials());
  if (hasColors) file.write(fmt::format("# {}\n", kSrgbComment));
  std::vector<std::string> libraries = libraryNamesFrom(path, mesh);
  const bool needsLibrary = libraries.empty() && !mesh.materials.empty();
  const WrittenLibrary own = needsLibrary ? writeMtl(mesh, path, warn) : WrittenLibrary();
  if (needsLibrary) libraries = {own.fileName};
  for (const std::string& library : libraries) file.write("mtllib " + library + "\n");
  const auto labelOf = [&](const Mesh::Face& face) {
    Mesh::Label label = face.label == kNone ? Mesh::Label{} : mesh.labels[face.label];
    if (needsLibrary)
      label.material = own.materialNames[std::min<size_t>(face.material, mesh.materials.size())];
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
  file.finish();
}

}  // namespace cevian
