#include "renderer/io/mesh/gltf_output.h"

#include <fmt/format.h>

#include <numeric>

#include "renderer/io/bytes.h"
#include "renderer/io/output_file.h"

namespace cevian {
namespace {

constexpr int kNoTarget = 0, kArrayBuffer = 34962, kIndexBuffer = 34963, kUnsignedInt = 5125,
              kFloat = 5126;

std::string wordOf(size_t number) {
  return std::string(rawBytesOf(std::array{uint32_t(number)}));
}

}  // namespace

GltfOutput::GltfOutput(std::filesystem::path path, Warn warn)
    : path_(std::move(path)),
      beside_(path_),
      warn_(std::move(warn)),
      root_({{"asset", {{"version", "2.0"}, {"generator", "Cevian"}}}, {"scene", 0}}) {}

size_t GltfOutput::add(const std::string& list, Json item) {
  root_[list].push_back(std::move(item));
  return root_[list].size() - 1;
}

size_t GltfOutput::addView(std::string_view bytes, int target) {
  Json view = {{"buffer", 0}, {"byteOffset", buffer_.size()}, {"byteLength", bytes.size()}};
  if (target != kNoTarget) view["target"] = target;
  buffer_.append(bytes).append(-bytes.size() % 4, '\0');
  return add("bufferViews", view);
}

size_t GltfOutput::addFloats(std::span<const float> numbers, size_t columns) {
  std::vector<float> least(columns, HUGE_VALF), most(columns, -HUGE_VALF);
  for (size_t i = 0; i < numbers.size(); ++i) {
    if (!std::isfinite(numbers[i]))
      throw InputError({path_}, "a number is too large for glTF's single precision");
    least[i % columns] = std::min(least[i % columns], numbers[i]);
    most[i % columns] = std::max(most[i % columns], numbers[i]);
  }
  return add("accessors", {{"bufferView", addView(rawBytesOf(numbers), kArrayBuffer)},
                           {"componentType", kFloat},
                           {"count", numbers.size() / columns},
                           {"type", fmt::format("VEC{}", columns)},
                           {"min", least},
                           {"max", most}});
}

size_t GltfOutput::addIndices(std::span<const uint32_t> indices) {
  return add("accessors", {{"bufferView", addView(rawBytesOf(indices), kIndexBuffer)},
                           {"componentType", kUnsignedInt},
                           {"count", indices.size()},
                           {"type", "SCALAR"}});
}

std::optional<size_t> GltfOutput::addImage(const InputFile& file) {
  // Maps of data come only from glTF files, whose pictures have no profile to apply.
  const auto picture = pictureToPassOn(file, PortablePicture::Content::kColors, false, warn_);
  if (!picture) return std::nullopt;
  return add("images", isBinary() ? Json{{"bufferView", addView(picture->bytes, kNoTarget)},
                                         {"mimeType",
                                          picture->extension == "png" ? "image/png" : "image/jpeg"}}
                                  : Json{{"uri", beside_.writePicture(*picture)}});
}

std::optional<size_t> GltfOutput::addTexture(const InputFile& picture, const Json& sampler) {
  const auto [entry, isNew] = images_.try_emplace(picture.path);
  std::optional<size_t>& image = entry->second;
  if (isNew) image = addImage(picture);
  if (!image) return std::nullopt;
  Json texture = {{"source", *image}};
  if (!sampler.is_null()) texture["sampler"] = add("samplers", sampler);
  return add("textures", texture);
}

void GltfOutput::useExtension(const std::string& name) {
  Json& used = root_["extensionsUsed"];
  if (std::find(used.begin(), used.end(), name) == used.end()) used.push_back(name);
}

void GltfOutput::finish() {
  std::vector<size_t> nodes(root_["nodes"].size());
  std::iota(nodes.begin(), nodes.end(), 0);
  add("scenes", {{"nodes", nodes}});
  add("buffers", {{"byteLength", buffer_.size()}});
  if (!isBinary()) root_["buffers"][0]["uri"] = beside_.writeBuffer(buffer_);
  std::string text = root_.dump(isBinary() ? -1 : 1, ' ', false, Json::error_handler_t::replace);
  if (!isBinary()) return writeText(text + "\n", path_);
  text.append(-text.size() % 4, ' ');
  constexpr size_t kHeaders = 12 + 8 + 8;
  const size_t size = kHeaders + text.size() + buffer_.size();
  requireAtMost(double(size), UINT32_MAX, "bytes for a GLB file", {path_});
  OutputFile file(path_);
  file.write("glTF" + wordOf(2) + wordOf(size) + wordOf(text.size()) + "JSON" + text +
             wordOf(buffer_.size()) + "BIN" + '\0');
  file.write(buffer_);
  file.finish();
}

}  // namespace cevian
