#include "renderer/jobs/parts/part_file.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "renderer/core/names.h"
#include "renderer/io/image/page.h"
#include "renderer/io/output_file.h"

namespace cevian {
namespace {

using PartJson = nlohmann::json;
using Kind = Product::Kind;

constexpr int kPartVersion = 1, kMostPages = 100000;
const Names<Kind> kKindNames = {{"picture", Kind::kPicture},
                                {"stack", Kind::kStack},
                                {"sheet", Kind::kSheet},
                                {"volume", Kind::kVolume}};

PartJson toJson(const Product& product) {
  PartJson json = {{"kind", wordFor(product.kind, kKindNames)},
                   {"width", product.width},
                   {"height", product.height},
                   {"pages", product.pages},
                   {"channels", product.channels},
                   {"view_channels", product.viewChannels},
                   {"unit", product.unit},
                   {"exposure", product.tone.exposure},
                   {"neutral", product.tone.isNeutral}};
  if (product.kind == Kind::kVolume) {
    const VoxelGrid& grid = product.volume.grid;
    json["low"] = {grid.low.x, grid.low.y, grid.low.z};
    json["step"] = grid.step;
    json["values"] = product.volume.channels;
  }
  return json;
}

int countAt(const PartJson& json, const std::string& key, int most) {
  const double count = json.at(key).get<double>();
  if (!(count >= 1 && count <= most)) throw InputError("'" + key + "' is out of range");
  return int(count);
}

Product productFrom(const PartJson& json) {
  Product product;
  const std::optional<Kind> kind = valueOf(json.at("kind").get<std::string>(), kKindNames);
  if (!kind) throw InputError("its kind is unknown");
  product.kind = *kind;
  product.width = countAt(json, "width", kLongestImageSide);
  product.height = countAt(json, "height", kLongestImageSide);

  product.pages = countAt(json, "pages", product.kind == Kind::kPicture ? 1 : kMostPages);
  product.requireFits({});
  product.unit = countAt(json, "unit", kLongestImageSide);
  product.tone = {json.value("exposure", 0.0), json.value("neutral", false)};
  json.at("channels").get_to(product.channels);
  json.at("view_channels").get_to(product.viewChannels);
  const auto isChannel = [&](const std::string& name) {
    return std::ranges::count(product.channels, name) == 1;
  };
  const std::vector<std::string> first = {"R", "G", "B", "A"};
  bool isSound = product.channels.size() >= 4 &&
                 std::equal(first.begin(), first.end(), product.channels.begin()) &&
                 std::ranges::all_of(product.viewChannels, isChannel);
  if (product.kind == Kind::kVolume) {
    const auto low = json.at("low").get<std::array<double, 3>>();
    product.volume = {{{low[0], low[1], low[2]},
                       json.at("step").get<double>(),
                       {product.width, product.height, product.pages}},
                      size_t(countAt(json, "values", INT_MAX))};
    isSound &= product.channels.size() == std::max<size_t>(3, product.volume.channels) + 2;
  } else {
    isSound &= product.viewChannels.size() >= 3;
  }
  if (!isSound) throw InputError("its channels do not fit its kind");
  return product;
}

}  // namespace

std::optional<std::string> PartLabel::mismatchOf(const PartLabel& other) const {
  if (other.share.count != share.count) {
    return fmt::format("it is one of {} parts, not of {}", other.share.count, share.count);
  }
  if (other.settings != settings)
    return fmt::format("it was made by '{}', not by '{}'", other.settings, settings);
  if (other.inputs != inputs) return "its input files differ";
  if (toJson(other.product) != toJson(product)) return "its size or channels differ";
  return std::nullopt;
}

void planPart(const std::filesystem::path& path) {
  if (extensionOf(path) != ".exr")
    failToWrite(path, "end a part's name in .exr; 'cevian merge' then writes any format");
  Transaction::planOutput(path);
}

std::unique_ptr<PageWriter> openPart(const PartLabel& label, const std::filesystem::path& path) {
  const PartJson json = {{"cevian_part_version", kPartVersion},
                         {"part", label.share.index + 1},
                         {"parts", label.share.count},
                         {"settings", label.settings},
                         {"inputs", label.inputs},
                         {"product", toJson(label.product)}};
  const int pages = label.product.pagesOf(label.share);
  std::unique_ptr<PageWriter> file = openPagedFile(
      path, std::max(1, pages), json.dump(-1, ' ', true, PartJson::error_handler_t::replace));
  // A share may have no pages, but a file needs one.
  if (pages == 0) file->add(Image(1, 1, {"R", "G", "B", "A"}));
  return file;
}

PartLabel readPartLabel(const InputFile& file) {
  const PartJson json = PartJson::parse(PagedFile(file).description(), nullptr, false);
  if (!json.contains("cevian_part_version")) {
    throw InputError(file.at(), "this image is not a part; parts are made with --part K/N");
  }
  if (json["cevian_part_version"] != kPartVersion) {
    throw InputError(file.at(),
                     fmt::format("the part is of version {}, and this Cevian reads version {}",
                                 json["cevian_part_version"].dump(), kPartVersion));
  }
  try {
    const int count = countAt(json, "parts", kMostParts);
    return {{countAt(json, "part", count) - 1, count},
            json.at("settings"),
            json.at("inputs"),
            productFrom(json.at("product"))};
  } catch (const std::exception& error) {
    throw InputError(file.at(), std::string("the part's label is damaged: ") + error.what());
  }
}

bool isFinishedPart(const PartLabel& label, const std::filesystem::path& path) {
  try {
    const InputFile file = {.path = path, .isEarlierOutput = true};
    const PartLabel found = readPartLabel(file);
    if (found.share != label.share || label.mismatchOf(found)) return false;
    const Product& product = label.product;
    const int pages = product.pagesOf(label.share);
    if (pages > 0) PagedFile(file).page(pages - 1, product.width, product.height, product.channels);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace cevian
