#include "renderer/io/mesh/side_files.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "renderer/io/digest.h"
#include "renderer/io/output_file.h"

namespace cevian {

SideFiles::SideFiles(const std::filesystem::path& model) : folder_(model.parent_path()) {
  // This leaves room for the digest and the ending, within the 255 bytes that a name may have.
  constexpr size_t kLongestStart = 200;
  const std::string name = model.filename();
  start_ = name.substr(0, kLongestStart);
  std::ranges::replace_if(
      start_, [](uint8_t c) { return c >= 128 || (std::isalnum(c) == 0 && c != '.' && c != '-'); },
      '_');
  if (start_.starts_with('-')) start_[0] = '_';  // In an MTL, it would start an option.
  // Names that have become alike are told apart again.
  if (start_ != name) start_ += "." + digestOf(name);
  start_ += '.';
}

void SideFiles::plan() const {
  Transaction::planOutputsFrom(folder_ / start_, [](const std::string& ending) {
    const size_t digits = std::min(ending.find_first_not_of("0123456789"), ending.size());
    const std::string rest = ending.substr(digits);
    return digits == 0 ? rest == "mtl" || rest == "bin"
                       : rest == ".png" || rest == ".jpg" || rest == ".exr" || rest == ".ktx2";
  });
}

std::string SideFiles::writePicture(std::string_view bytes, const std::string& extension) {
  return write(bytes, std::to_string(pictures_++) + "." + extension);
}

std::string SideFiles::write(std::string_view bytes, const std::string& ending) const {
  writeText(bytes, folder_ / (start_ + ending));
  return start_ + ending;
}

std::optional<PortablePicture> pictureToPassOn(const InputFile& file,
                                               PortablePicture::Content content, bool mayHoldFloats,
                                               const Warn& warn) {
  try {
    return PortablePicture(file, content, mayHoldFloats);
  } catch (const InputError& error) {
    warn(std::string(error.what()) + "; the output goes without this map");
    return std::nullopt;
  }
}

InputFile colorPicture(const std::string& name, const Image& image) {
  return {name + ".png", {}, std::make_shared<std::string>(encodePng(image))};
}

InputFile dataPicture(const std::string& name, const Image& image, int bits) {
  return {name + ".png", {}, std::make_shared<std::string>(encodeDataPng(image, bits))};
}

void warnOfLack(const Location& source, const std::set<std::string>& lost, const Warn& warn) {
  if (!lost.empty())
    warn(source.describe(fmt::format("the output will lack its {}", fmt::join(lost, ", "))));
}

}  // namespace cevian
