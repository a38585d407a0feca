#include <fmt/format.h>
#include <fmt/ranges.h>

#include "renderer/io/image/page.h"
#include "renderer/io/image/tiles.h"
#include "renderer/jobs/parts/part_file.h"

namespace cevian {
namespace {

void requireAll(const std::vector<InputFile>& files, const InputFile& given) {
  constexpr size_t kMostNamed = 20;
  std::vector<std::string> missing;
  for (size_t index = 0; index < files.size(); ++index) {
    if (files[index].path.empty()) missing.push_back(fmt::format("{}/{}", index + 1, files.size()));
  }
  if (missing.empty()) return;
  const size_t count = missing.size();
  missing.resize(std::min(count, kMostNamed));
  throw InputError(
      fmt::format("the job of '{}' is missing part{} {}{}", given.path.string(),
                  count > 1 ? "s" : "", fmt::join(missing, ", "),
                  count > kMostNamed ? fmt::format(" and {} more", count - kMostNamed) : ""));
}

}  // namespace

PartSet::PartSet(const std::vector<InputFile>& files) {
  const PartLabel first = readPartLabel(files.at(0));
  product_ = first.product;
  files_.resize(first.share.count);
  for (const InputFile& file : files) {
    const PartLabel label = readPartLabel(file);
    if (const std::optional<std::string> mismatch = first.mismatchOf(label)) {
      throw InputError(file.at(), fmt::format("this part is from another job than '{}': {}",
                                              files[0].path.string(), *mismatch));
    }
    InputFile& place = files_[label.share.index];
    if (!place.path.empty()) {
      throw InputError(file.at(),
                       fmt::format("part {}/{} is repeated: '{}' is the same part",
                                   label.share.index + 1, label.share.count, place.path.string()));
    }
    place = file;
  }
  requireAll(files_, files[0]);
}

void PartSet::merge(PageWriter& pages, const Progress& progress) const {
  if (product_.kind == Product::Kind::kPicture) return pages.add(mergeTiles(progress));
  // One file is open at a time, however many there are.
  const Share any = {0, int(files_.size())};
  std::vector<int> taken(files_.size());
  for (int first = 0; first < product_.pages; first += product_.unit) {
    const size_t owner = any.ownerOf(first / product_.unit);
    PagedFile file(files_[owner]);
    for (int page = first; page < std::min(product_.pages, first + product_.unit); ++page) {
      pages.add(file.page(taken[owner]++, product_.width, product_.height, product_.channels));
      progress(1.0 / product_.pages);
    }
  }
}

Image PartSet::mergeTiles(const Progress& progress) const {
  std::optional<Image> whole;
  for (Share share = {0, int(files_.size())}; share.index < share.count; ++share.index) {
    Image part =
        PagedFile(files_[share.index]).page(0, product_.width, product_.height, product_.channels);
    progress(1.0 / share.count);
    if (!whole) {
      whole = std::move(part);
      continue;
    }
    forEachTile(part, product_.unit, ignoreProgress, share, [&](const Tile& tile) {
      for (int y = tile.top; y < tile.top + tile.height; ++y) {
        std::copy_n(part.pixel(tile.left, y).data(), tile.width * part.channels(),
                    whole->pixel(tile.left, y).data());
      }
    });
  }
  return std::move(whole).value();
}

}  // namespace cevian
