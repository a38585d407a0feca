#include "renderer/assets/assets.h"

#include <fmt/format.h>
#include "interp/math/monitor.h"
#include "renderer/io/mesh/mesh_file.h"

namespace cevian {
namespace {

std::string identityOf(const InputFile& file) {
  std::error_code error;
  const std::filesystem::path resolved = std::filesystem::canonical(file.path, error);
  // To a glTF file, the same picture may mean other colours.
  return (error ? file.path : resolved).string() + (file.ignoresTags ? "/as stored" : "");
}

}  // namespace

Assets::Assets(Warn warn) : warn_(std::move(warn)), warnOnce_(onceEach(warn_)) {}

std::shared_ptr<const Model> Assets::model(const InputFile& file, const FieldRequest& request,
                                           Use use) {
  auto& model = models_[{identityOf(file), request.solidOptions(use),
                         request.solidOptions(use, true), request.vertexColors}];
  if (model) return model;
  Mesh mesh = readMesh(file, warnOnce_, request.vertexColors);
  const SolidOptions options = request.solidOptions(use, mesh.isWindingMeant);
  return model = std::make_shared<Model>(std::move(mesh), warnOnce_, options);
}

std::shared_ptr<const Model> Assets::shape(const std::string& name, const FieldRequest& request,
                                           Use use) {
  auto& model = shapes_[{name, request.solidOptions(use), {}, {}}];
  if (!model) model = std::make_shared<Model>(makeShape(name), Warn(), request.solidOptions(use));
  return model;
}

void Assets::warnOfColors(const Mesh& mesh) const {
  cevian::warnOfColors(mesh, warnOnce_);
}

std::shared_ptr<const Texture> Assets::opacity(const InputFile& file) {
  auto& texture = opacities_[identityOf(file)];
  if (!texture) texture = std::make_shared<Texture>(Texture::alphaOf(file));
  return texture;
}

std::shared_ptr<const Texture> Assets::numbers(const InputFile& file) {
  auto& texture = numbers_[identityOf(file)];
  if (!texture) texture = std::make_shared<Texture>(Texture::numbersOf(file));
  return texture;
}

std::shared_ptr<const Texture> Assets::texture(const InputFile& file, Color tint) {
  auto& texture = textures_[fmt::format("{} {} {} {}", identityOf(file), tint.x, tint.y, tint.z)];
  if (!texture) texture = std::make_shared<Texture>(file, tint);
  return texture;
}

}  // namespace cevian
