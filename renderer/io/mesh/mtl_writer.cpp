#include "renderer/io/mesh/mtl_writer.h"

#include <fmt/format.h>

#include "renderer/io/mesh/mtl_reader.h"
#include "renderer/io/mesh/side_files.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

class MtlWriter {
 public:
  MtlWriter(const std::filesystem::path& obj, const Warn& warn) : beside_(obj), warn_(warn) {}

  WrittenLibrary write(std::span<const MeshMaterial> materials) && {
    std::vector<std::string> names;
    std::set<std::string> taken;
    for (const MeshMaterial& material : materials) {
      std::string name = material.name.empty() ? fmt::format("material_{}", names.size())
                                               : onOneLine(material.name);
      while (!taken.insert(name).second) name += '_';
      text_ += "newmtl " + names.emplace_back(name) + "\n";
      addColor(material);
      if (material.library && !material.name.empty()) addUnusedStatements(material);
    }
    return {beside_.writeLibrary(text_), names};
  }

 private:
  using Content = PortablePicture::Content;

  void addMap(const std::string& statement, const InputFile& file, Content content) {
    const auto [copy, isNew] = copies_.try_emplace({file.path, content});
    if (const auto picture = isNew ? pictureToPassOn(file, content, true, warn_) : std::nullopt)
      copy->second = beside_.writePicture(*picture);
    if (!copy->second.empty()) text_ += onOneLine(statement + " " + copy->second) + "\n";
  }

  void addColor(const MeshMaterial& material) {
    const Color color = material.texture ? material.tint : material.color;
    text_ += fmt::format("Kd {} {} {}\n", color.x, color.y, color.z);
    if (!material.texture) return;
    std::string statement = "map_Kd";
    if (material.wraps == std::array{Wrap::kClamp, Wrap::kClamp}) statement += " -clamp on";
    if (material.uvScale != Vec2{1, 1})
      statement += fmt::format(" -s {} {} 1", material.uvScale.x, material.uvScale.y);
    if (material.uvOffset != Vec2{})
      statement += fmt::format(" -o {} {} 0", material.uvOffset.x, material.uvOffset.y);
    addMap(statement, *material.texture, Content::kColors);
  }

  void addUnusedStatements(const MeshMaterial& material) {
    const auto [library, isNew] = libraries_.try_emplace(material.library->path);
    if (isNew) library->second = readUnusedStatements(*material.library);
    for (const auto& [text, picture, isColor] : library->second[material.name]) {
      if (picture) {
        addMap(text, *picture, isColor ? Content::kColors : Content::kData);
      } else {
        text_ += onOneLine(text) + "\n";
      }
    }
  }

  SideFiles beside_;
  const Warn& warn_;
  std::string text_;
  /// The name of each picture's copy. It is empty for a file that is not passed on.
  std::map<std::pair<std::filesystem::path, Content>, std::string> copies_;
  std::map<std::filesystem::path, std::map<std::string, std::vector<MtlStatement>>> libraries_;
};

}  // namespace

std::string onOneLine(std::string text) {
  std::ranges::replace_if(
      text, [](uint8_t c) { return c < ' ' || c == 0x7F; }, '_');
  text = trim(text);
  if (text.ends_with('\\')) text.back() = '_';
  return text;
}

WrittenLibrary writeMtl(std::vector<MeshMaterial> materials, const std::filesystem::path& obj,
                        const Warn& warn) {
  materials.emplace_back();
  return MtlWriter(obj, warn).write(materials);
}

}  // namespace cevian
