#include "renderer/io/mesh/mtl_writer.h"

#include <fmt/format.h>

#include "renderer/io/mesh/mtl_reader.h"
#include "renderer/io/output_file.h"

namespace cevian {
namespace {

class MtlWriter {
 public:
  explicit MtlWriter(std::filesystem::path path) : path_(std::move(path)) {}

  std::vector<std::string> write(std::span<const MeshMaterial> materials) && {
    std::vector<std::string> names;
    for (const MeshMaterial& material : materials) {
      std::string name =
          material.name.empty() ? fmt::format("material_{}", names.size()) : material.name;
      while (std::ranges::count(names, name) > 0) name += '_';
      text_ += "newmtl " + names.emplace_back(name) + "\n";
      addColor(material, names.size() - 1);
      if (material.library && !material.name.empty()) addUnusedStatements(material);
    }
    writeText(text_, path_);
    return names;
  }

 private:
  std::string copyOf(const InputFile& picture, const std::string& stem) {
    const auto [copy, isNew] = copies_.try_emplace(
        picture.path,
        fmt::format("{}_{}{}", path_.stem().string(), stem, extensionOf(picture.path)));
    if (isNew) writeText(picture.readBytes(), path_.parent_path() / copy->second);
    return copy->second;
  }

  void addColor(const MeshMaterial& material, size_t number) {
    const Color color = material.texture ? material.tint : material.color;
    text_ += fmt::format("Kd {} {} {}\n", color.x, color.y, color.z);
    if (!material.texture) return;
    text_ +=
        material.wraps == std::array{Wrap::kClamp, Wrap::kClamp} ? "map_Kd -clamp on " : "map_Kd ";
    if (material.uvScale != Vec2{1, 1})
      text_ += fmt::format("-s {} {} 1 ", material.uvScale.x, material.uvScale.y);
    if (material.uvOffset != Vec2{})
      text_ += fmt::format("-o {} {} 0 ", material.uvOffset.x, material.uvOffset.y);
    text_ += material.texture->contents
                 ? copyOf(*material.texture, fmt::format("material_{}", number))
                 : nameFrom(path_, material.texture->path);
    text_ += "\n";
  }

  void addUnusedStatements(const MeshMaterial& material) {
    const auto [library, isNew] = libraries_.try_emplace(material.library->path);
    if (isNew) library->second = readUnusedStatements(*material.library);
    for (const auto& [text, picture] : library->second[material.name]) {
      text_ += text;
      // Nothing here needs this picture, so one that is missing keeps its name.
      std::error_code error;
      if (picture) {
        text_ += " " + (std::filesystem::is_regular_file(picture->path, error)
                            ? copyOf(*picture, fmt::format("map_{}", copies_.size()))
                            : picture->path.filename().string());
      }
      text_ += "\n";
    }
  }

  std::filesystem::path path_;
  std::string text_;
  std::map<std::filesystem::path, std::string> copies_;
  std::map<std::filesystem::path, std::map<std::string, std::vector<MtlStatement>>> libraries_;
};

}  // namespace

std::string nameFrom(const std::filesystem::path& output, const std::filesystem::path& file) {
  std::error_code error;
  const std::filesystem::path relative = std::filesystem::relative(
      std::filesystem::absolute(file), std::filesystem::absolute(output).parent_path(), error);
  return error || relative.empty() ? file : relative;
}

std::vector<std::string> writeMtl(std::vector<MeshMaterial> materials,
                                  const std::filesystem::path& path) {
  materials.emplace_back();
  return MtlWriter(path).write(materials);
}

}  // namespace cevian
