#include "renderer/jobs/compare/report.h"

#include <fmt/format.h>

#include <set>

#include "interp/math/batch.h"
#include "renderer/io/volume/volume_file.h"

namespace cevian {
namespace {

using Pages = std::array<std::optional<Page>, 2>;

void requireMaskFits(const Page& page, const Criteria& criteria) {
  const Image* mask = criteria.mask.get();
  if (mask == nullptr || (mask->width() == page.shownWidth && mask->height() == page.shownHeight))
    return;
  throw InputError(fmt::format("the mask has {}x{} pixels, and the image {}x{}", mask->width(),
                               mask->height(), page.shownWidth, page.shownHeight));
}

/// Pages that do not match up are each shown by themselves.
void takePictures(const Pages& pages, Evidence& evidence) {
  const Criteria plain;
  for (int side = 0; side < 2; ++side) {
    const std::optional<Page>&own = pages[side], &other = pages[1 - side];
    if (!own) continue;
    const bool areAlike = other && !PagePair(*own, *other, plain).mismatch();
    const PagePair pair(*own, areAlike ? *other : *own, plain);
    evidence.pictures[side] = pair.firstPicture();
    evidence.areFloats = evidence.areFloats || !pair.isEncoded();
  }
}

}  // namespace

ReaderPair openPair(const InputFile& first, const InputFile& second) {
  const auto isVdb = [](const InputFile& file) { return extensionOf(file.path) == ".vdb"; };
  if (isVdb(first) && isVdb(second)) return readVdbPages(first, second);
  const auto open = [&](const InputFile& file) {
    if (isVdb(file)) throw InputError(file.at(), "a .vdb file can be compared only with another");
    return extensionOf(file.path) == ".vol" ? readVolPages(file) : readPages(file);
  };
  return {open(first), open(second)};
}

Finding compareFiles(const ReaderPair& readers, const Criteria& criteria, Wanted wanted) {
  Finding finding = {{criteria}};
  Comparison& total = finding.comparison;
  Pages shown;
  while (!total.mismatch) {
    // Decoding is most of the work, and a file's decoder mostly runs on one thread.
    Pages pages;
    forEachChunk(2, 1, [&](size_t side, size_t /*end*/) { pages[side] = readers[side]->next(); });
    const auto& [first, second] = pages;
    if (!first && !second) break;
    std::optional<HeatMap> heatMap;
    Comparison own;
    if (!first || !second) {
      own.mismatch = fmt::format("only the {} file has {}", first ? "first" : "second",
                                 first ? first->name : second->name);
    } else {
      const PagePair pair(*first, *second, criteria);
      if (total.pages == 0 && !pair.mismatch()) requireMaskFits(*first, criteria);
      own = comparePages(pair, criteria, wanted == Wanted::kFigures ? nullptr : &heatMap);
      if (own.worst) own.worst->page = first->name;
      if (own.mismatch && total.pages > 0) *own.mismatch += " in " + first->name;
    }
    if (total.pages == 0 || own.mismatch ||
        (own.worst && (!total.worst || own.worst->rank > total.worst->rank))) {
      finding.evidence.heatMap = std::move(heatMap);
      if (wanted == Wanted::kPictures) shown = std::move(pages);
    }
    total.add(own);
    total.mismatch = own.mismatch;
  }
  const std::string places[] = {readers[0]->placement(), readers[1]->placement()};
  if (!total.mismatch && !places[0].empty() && !places[1].empty() && places[0] != places[1])
    total.mismatch =
        fmt::format("the volumes are placed differently: {}; and {}", places[0], places[1]);
  if (!total.mismatch && total.pixels == 0)
    throw InputError("the mask is black all over, so nothing would be compared");
  takePictures(shown, finding.evidence);
  return finding;
}

Evidence evidenceOfOne(PageReader& reader, int side) {
  Pages pages;
  pages[side] = reader.next();
  Evidence evidence;
  takePictures(pages, evidence);
  return evidence;
}

std::vector<std::string> comparableFilesIn(const std::filesystem::path& first,
                                           const std::filesystem::path& second) {
  namespace fs = std::filesystem;
  std::set<std::string> names;
  for (const fs::path& folder : {first, second}) {
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(
             folder, fs::directory_options::follow_directory_symlink)) {
      const std::string extension = extensionOf(entry.path());
      if (!entry.is_directory() &&
          (extension == ".vol" || extension == ".vdb" || seemsToBePicture(entry.path())))
        names.insert(entry.path().lexically_relative(folder));
    }
  }
  return {names.begin(), names.end()};
}

}  // namespace cevian
