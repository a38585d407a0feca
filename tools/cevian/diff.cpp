#include <ostream>

#include "renderer/io/image/image_file.h"
#include "renderer/io/transaction.h"
#include "tools/cevian/compare_arguments.h"

namespace cevian {
namespace {

class Diff final : public Command {
  Usage usage() override {
    return compare_.addedTo(
        {"diff",
         "Compare two images or volumes, or two folders of them; exit status 1 if they differ",
         {"cevian diff expected.exr actual.exr --threshold 0.01 --allow 0.1% -o heat.png",
          "cevian diff seed1.exr seed2.exr --within-noise",
          "cevian diff expected/ actual/ -o report.html --junit results.xml"},
         {text("first", "A", "An image, a volume or a folder", first_).required(),
          text("second", "B", "Another", second_).required(),
          text("-o,--output", "OUT", "A heat map of two images, or a report (.html)", output_),
          flag("--within-noise", "Fail only what the images' variance channels cannot explain",
               isWithinNoise_)}});
  }

  void run(const Console& console) override {
    if (isWithinNoise_ && compare_.isPerceptual())
      throw InputError("give --within-noise or --perceptual, not both");
    const bool areFolders =
        std::filesystem::is_directory(first_) || std::filesystem::is_directory(second_);
    if (wantsHeatMap()) {
      if (areFolders) throw InputError("the report on two folders needs a name that ends in .html");
      planImage(output_);
    }
    compare_.prepare(isWithinNoise_ ? Criteria::Test::kWithinNoise : Criteria::Test::kThreshold,
                     wantsHeatMap() ? "" : output_);
    status = compare_.finish(areFolders ? compareFolders(console) : compareTwo(console),
                             "cevian.diff", console);
  }

  bool wantsHeatMap() const { return !output_.empty() && !isHtmlPath(output_); }

  Report compareTwo(const Console& console) const {
    for (const std::string& path : {first_, second_}) Transaction::noteInput(path);
    const ReportEntry entry = compare_.entryFor(
        std::filesystem::path(second_).filename(), {first_, second_}, [&](Wanted wanted) {
          Finding finding = compareFiles(openPair({first_}, {second_}), compare_.criteria(),
                                         wantsHeatMap() ? Wanted::kHeatMap : wanted);
          if (!wantsHeatMap()) return finding;
          const std::optional<HeatMap>& map = finding.evidence.heatMap;
          map ? writeImage(map->draw(), output_)
              : console.warner()("there is no heat map, since the images do not match up");
          return finding;
        });
    if (!entry.isError)
      console.results << (compare_.wantsJson() ? toJson(entry.comparison)
                                               : verdictOf(entry.comparison))
                      << '\n';
    return {entry};
  }

  Report compareFolders(const Console& console) const {
    namespace fs = std::filesystem;
    for (const std::string& path : {first_, second_}) {
      if (!fs::is_directory(path))
        throw InputError("'" + path + "' is not a folder; give two folders or two images");
    }
    const std::vector<std::string> names = comparableFilesIn(first_, second_);
    if (names.empty()) throw InputError("neither folder holds an image");
    for (const std::string& name : names) {
      for (const fs::path folder : {first_, second_}) Transaction::noteInput(folder / name);
    }
    Report report;
    for (ProgressBar bar(console); const std::string& name : names) {
      const fs::path first = fs::path(first_) / name, second = fs::path(second_) / name;
      report.push_back(compare_.entryFor(name, {first, second}, [&](Wanted wanted) {
        const auto isThere = [](const fs::path& path) {
          return fs::exists(fs::symlink_status(path));
        };
        if (isThere(first) && isThere(second))
          return compareFiles(openPair({first}, {second}), compare_.criteria(), wanted);
        const int side = isThere(first) ? 0 : 1;
        Finding finding = {{compare_.criteria(), side == 0 ? "missing from the second folder"
                                                           : "missing from the first folder"}};
        if (wanted == Wanted::kPictures) {
          const InputFile only = {side == 0 ? first : second};
          finding.evidence = evidenceOfOne(*openPair(only, only)[0], side);
        }
        return finding;
      }));
      bar.part()(1.0 / double(names.size()));
    }
    compare_.print(report, console);
    return report;
  }

  std::string first_, second_, output_;
  bool isWithinNoise_ = false;
  CompareArguments compare_;
};

}  // namespace

const CommandMaker kDiffCommand = makeCommand<Diff>;

}  // namespace cevian
