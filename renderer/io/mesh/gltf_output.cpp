#include "renderer/io/mesh/gltf_output.h"

#include <fmt/format.h>

#include "renderer/io/bytes.h"
#include "renderer/io/mesh/gltf_references.h"
#include "renderer/io/output_file.h"

namespace cevian {
namespace {

constexpr int kNoTarget = 0, kArrayBuffer = 34962, kIndexBuffer = 34963, kUnsignedInt = 5125,
              kFloat = 5126;

std::string wordOf(size_t number) {
  return std::string(rawBytesOf(std::array{uint32_t(number)}));
}

/// glTF's factors multiply maps, so without its map a material would glow or be metal all over.
void dropMaps(Json& owner, const std::function<bool(size_t texture)>& isLost) {
  for (auto member = owner.begin(); member != owner.end();) {
    const std::string key = member.key();
    if (!isGltfMap(key, *member) || !isLost(member->at("index"))) {
      if (member->is_object() && key != "extras") dropMaps(*member, isLost);
      ++member;
      continue;
    }
    member = owner.erase(member);
    if (key == "emissiveTexture") owner["emissiveFactor"] = {0, 0, 0};
    if (key == "metallicRoughnessTexture") owner["metallicFactor"] = 0;
  }
}

std::set<std::string> namesIn(const Json& root, const char* list) {
  std::set<std::string> names;
  for (const Json& name : root.value(list, Json::array())) {
    if (name.is_string()) names.insert(name.get<std::string>());
  }
  return names;
}

}  // namespace

GltfOutput::GltfOutput(std::filesystem::path path, const std::optional<InputFile>& document,
                       Warn warn)
    : path_(std::move(path)), beside_(path_), warn_(std::move(warn)) {
  if (document) {
    root_ = document_.emplace(*document).root();
    firstMaterials_[document->path] = 0;
    takePictures(*document_);
    for (const char* list : {"buffers", "images", "extensionsUsed", "extensionsRequired"})
      root_.erase(list);
  }
  root_["asset"].update({{"version", "2.0"}, {"generator", "Cevian"}});
}

size_t GltfOutput::add(const std::string& list, Json item) {
  root_[list].push_back(std::move(item));
  return root_[list].size() - 1;
}

size_t GltfOutput::addView(std::string_view bytes, int target) {
  const size_t index =
      add("bufferViews", target == kNoTarget ? Json::object() : Json{{"target", target}});
  views_[index] = bytes;
  return index;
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
                           {"type", columns == 1 ? "SCALAR" : fmt::format("VEC{}", columns)},
                           {"min", least},
                           {"max", most}});
}

size_t GltfOutput::addIndices(std::span<const uint32_t> indices) {
  return add("accessors", {{"bufferView", addView(rawBytesOf(indices), kIndexBuffer)},
                           {"componentType", kUnsignedInt},
                           {"count", indices.size()},
                           {"type", "SCALAR"}});
}

size_t GltfOutput::addTexture(const InputFile& picture, PortablePicture::Content content,
                              const Json& sampler) {
  pictures_.push_back({picture, content});
  return add("textures", {{"sampler", add("samplers", sampler)}});
}

void GltfOutput::takePictures(GltfFile& in) {
  required_.merge(namesIn(in.root(), "extensionsRequired"));
  for (const Json& texture : in.root().value("textures", Json::array())) {
    Picture& picture = pictures_.emplace_back();
    const Json source = imageOfTexture(texture);
    if (source.is_null()) continue;
    picture.file = in.image(source);
    picture.image = in.item("images", source);
    for (const char* key : {"uri", "bufferView", "mimeType"}) picture.image.erase(key);
  }
}

size_t GltfOutput::firstMaterialOf(const InputFile& library) {
  const auto [known, isNew] = firstMaterials_.try_emplace(library.path, root_["materials"].size());
  if (!isNew) return known->second;
  GltfFile in(library);
  Json other = in.root();
  takePictures(in);
  for (const char* list : {"samplers", "textures", "materials"}) {
    const size_t first = root_[list].size();
    forEachReference(other, list, [&](Json& index) { index = first + index.get<size_t>(); });
  }
  // A material's metadata are a packet of its own file's.
  const std::string xmp = "KHR_xmp_json_ld";
  for (const Json& packet :
       other.value(Json::json_pointer("/extensions/" + xmp + "/packets"), Json()))
    root_["extensions"][xmp]["packets"].push_back(packet);
  forEachMember(other["materials"], [&](const std::string& key, Json& value) {
    if (key == xmp && value.contains("packet"))
      value["packet"] = value["packet"].get<size_t>() + root_["extensions"][xmp]["packets"].size() -
                        other["extensions"][xmp]["packets"].size();
  });
  for (const char* list : {"samplers", "textures", "materials"}) {
    for (const Json& item : other[list]) add(list, item);
  }
  return known->second;
}

Json GltfOutput::addImage(const Picture& picture) {
  if (!picture.file) return {};
  std::string bytes, extension = "ktx2";
  try {
    // We cannot decode KTX2, but need not in order to pass it on.
    bytes = picture.file->readBytes();
    if (!bytes.starts_with("\xABKTX 20\xBB\r\n\x1A\n")) bytes.clear();
  } catch (const InputError&) {
    bytes.clear();  // The warning follows.
  }
  if (bytes.empty()) {
    auto portable = pictureToPassOn(*picture.file, picture.content, false, warn_);
    if (!portable) return {};
    bytes = std::move(portable->bytes);
    extension = portable->extension;
  }
  Json image = picture.image;
  if (isBinary()) {
    image["bufferView"] = addView(bytes, kNoTarget);
    image["mimeType"] = "image/" + (extension == "jpg" ? "jpeg" : extension);
  } else {
    image["uri"] = beside_.writePicture(bytes, extension);
  }
  Json source = {{"source", add("images", image)}};
  if (extension != "ktx2") return source;
  required_.insert("KHR_texture_basisu");
  return {{"extensions", {{"KHR_texture_basisu", source}}}};
}

void GltfOutput::finishTextures() {
  const std::vector<size_t> kept = pruneGltfList(root_, "textures");
  std::map<std::pair<std::filesystem::path, PortablePicture::Content>, Json> sources;
  std::set<size_t> lost;
  for (size_t i = 0; i < kept.size(); ++i) {
    const Picture& picture = pictures_.at(kept[i]);
    const auto [source, isNew] =
        sources.try_emplace({picture.file.value_or(InputFile{}).path, picture.content});
    if (isNew) source->second = addImage(picture);
    Json& texture = root_["textures"][i];
    for (const char* key : {"source", "extensions"}) texture.erase(key);
    if (source->second.is_null()) {
      lost.insert(i);
    } else {
      texture.update(source->second);
    }
  }
  for (Json& material : root_["materials"]) {
    if (material.is_object())
      dropMaps(material, [&](size_t texture) { return lost.contains(texture); });
  }
  pruneGltfList(root_, "textures");
  pruneGltfList(root_, "samplers");
}

void GltfOutput::finishExtensions() {
  std::set<std::string> used;
  forEachMember(root_, [&](const std::string& key, const Json& value) {
    if (key != "extensions" || !value.is_object()) return;
    for (const auto& extension : value.items()) used.insert(extension.key());
  });
  // This one has no object. It allows the integers of the primitives that were left as they were.
  const std::string quantization = "KHR_mesh_quantization";
  for (const Json& accessor : root_["accessors"]) {
    if (required_.contains(quantization) && accessor.at("componentType") != kFloat &&
        accessor.at("type") != "SCALAR")
      used.insert(quantization);
  }
  for (const std::string& name : used) {
    add("extensionsUsed", name);
    if (required_.contains(name)) add("extensionsRequired", name);
  }
  if (!document_) return;
  for (const std::string& name : namesIn(document_->root(), "extensionsUsed")) {
    const bool isOnlyStorage = name == quantization || name.ends_with("_compression") ||
                               name.ends_with("_instancing") || name.find("_texture_") != name.npos;
    // Those of materials go only with materials that nothing shows.
    if (!used.contains(name) && !isOnlyStorage && !name.starts_with("KHR_materials_"))
      lose(inQuotes(name));
  }
  warnOfLack(document_->file().at(), lost_, warn_);
}

std::string GltfOutput::finishBuffer() {
  const std::vector<size_t> kept = pruneGltfList(root_, "bufferViews");
  std::string buffer;
  for (size_t i = 0; i < kept.size(); ++i) {
    const auto own = views_.extract(kept[i]);
    const std::string_view bytes =
        own ? std::string_view(own.mapped()) : document_.value().view(kept[i]);
    Json& view = root_["bufferViews"][i];
    view.erase("extensions");
    view.update({{"buffer", 0}, {"byteOffset", buffer.size()}, {"byteLength", bytes.size()}});
    buffer.append(bytes).append(-bytes.size() % 4, '\0');
  }
  add("buffers", {{"byteLength", buffer.size()}});
  if (!isBinary()) root_["buffers"][0]["uri"] = beside_.writeBuffer(buffer);
  return buffer;
}

void GltfOutput::finish() {
  // An animation may name a material by its index, within a string.
  if (root_["animations"].dump().find("\"/materials/") == std::string::npos)
    pruneGltfList(root_, "materials");
  finishTextures();
  pruneGltfList(root_, "accessors");
  const std::string buffer = finishBuffer();
  finishExtensions();
  // glTF allows no empty list.
  for (auto list = root_.begin(); list != root_.end();)
    list = list->empty() ? root_.erase(list) : std::next(list);
  std::string text = root_.dump(isBinary() ? -1 : 1, ' ', false, Json::error_handler_t::replace);
  if (!isBinary()) return writeText(text + "\n", path_);
  text.append(-text.size() % 4, ' ');
  constexpr size_t kHeaders = 12 + 8 + 8;
  const size_t size = kHeaders + text.size() + buffer.size();
  requireAtMost(double(size), UINT32_MAX, "bytes for a GLB file", {path_});
  OutputFile file(path_);
  file.write("glTF" + wordOf(2) + wordOf(size) + wordOf(text.size()) + "JSON" + text +
             wordOf(buffer.size()) + "BIN" + '\0');
  file.write(buffer);
  file.finish();
}

}  // namespace cevian
