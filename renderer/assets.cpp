#include "renderer/assets.h"

#include <fmt/format.h>
#include "renderer/mesh/shapes.h"
#include "renderer/mesh_formats/mesh_file.h"

namespace cevian {
namespace {

std::string identityOf(const InputFile& file) {
  std::error_code error;
  const std::filesystem::path resolved = std::filesystem::canonical(file.path, error);
  return error ? file.path : resolved;
}

}  // namespace

std::shared_ptr<const Model> Assets::model(const InputFile& file) {
  auto& model = models_[identityOf(file)];
  if (!model) model = std::make_shared<Model>(readMesh(file, warn_), warn_);
  return model;
}

std::shared_ptr<const Model> Assets::shape(const std::string& name) {
  auto& model = shapes_[name];
  if (!model) model = std::make_shared<Model>(makeShape(name));
  return model;
}

std::shared_ptr<const Texture> Assets::texture(const InputFile& file, Color tint) {
  auto& texture = textures_[fmt::format("{} {} {} {}", identityOf(file), tint.x, tint.y, tint.z)];
  if (!texture) texture = std::make_shared<Texture>(file, tint);
  return texture;
}

}  // namespace cevian
