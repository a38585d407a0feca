#include <fmt/format.h>

#include <map>
#include <set>

#include "renderer/engine/integrate/aovs.h"
#include "renderer/engine/render.h"
#include "renderer/io/image/image_file.h"
#include "renderer/io/transaction.h"
#include "renderer/reader/scene.h"
#include "tools/cevian/compare_arguments.h"

namespace cevian {
namespace {

/// With fewer samples a pixel's variance is too uncertain to test with.
constexpr int kLeastTestSamples = 16;
/// These have no noise, so they show a change of colour or shape even where little light falls.
constexpr Aov kAddedLayers[] = {Aov::kAlbedo, Aov::kNormal};

class SceneTest final : public Command {
  Usage usage() override {
    return compare_.addedTo(
        {"test",
         "Render scenes and compare them with their golden images; exit status 1 if any differs",
         {"cevian test scenes/*.yaml --goldens goldens --update",
          "cevian test scenes/*.yaml --goldens goldens -o report.html --junit results.xml"},
         {texts("scenes", "SCENE.yaml", "The scene files", scenes_).listed(),
          text("--goldens", "FOLDER", "Holds NAME.exr for each NAME.yaml", goldens_).required(),
          flag("--update", "Write the golden images anew, in place of comparing", updates_),
          text("-o,--output", "REPORT.html", "A report with the pictures", output_),
          integer("--size", "Scale each picture to this many pixels along its longer side", 1,
                  kLongestImageSide, size_),
          integer("--samples", "Samples per pixel (default: the scene's, and at least 16)",
                  kLeastTestSamples, kMostSamples, samples_),
          texts("--set", "KEY=VALUE",
                "Change a key of each scene, such as image.seed=2; repeatable", settings_),
          flag("--exact", "Compare by --threshold alone, and not within noise", isExact_)}});
  }

  void run(const Console& console) override {
    if (scenes_.empty()) throw InputError("give at least one scene file");
    if (isExact_ && compare_.isPerceptual())
      throw InputError("give --exact or --perceptual, not both");
    if (!output_.empty() && !isHtmlPath(output_))
      throw InputError("the report needs a name that ends in .html");
    requireOwnGoldens();
    compare_.prepare(isExact_ ? Criteria::Test::kThreshold : Criteria::Test::kWithinNoise, output_);
    // A scene that is listed twice is tested once.
    std::set<std::string> seen;
    std::erase_if(scenes_, [&](const std::string& scene) { return !seen.insert(scene).second; });
    Report report = updates_ ? planUpdate() : Report();
    if (report.empty()) report = checkAll(console);
    if (updates_ && countFailures(report) == 0 && !compare_.wantsJson()) {
      console.noteAtEnd(fmt::format("Wrote {} golden image{} to {}", report.size(),
                                    report.size() > 1 ? "s" : "", goldens_));
    } else {
      compare_.print(report, console);
    }
    status = compare_.finish(report, "cevian.test", console);
  }

  std::filesystem::path goldenOf(const std::filesystem::path& scene) const {
    return goldens_ / scene.filename().replace_extension(".exr");
  }

  Report checkAll(const Console& console) const {
    Report report;
    for (ProgressBar bar(console); const std::string& scene : scenes_) {
      const auto check = [&](Wanted wanted) {
        return this->check(scene, wanted, bar.part(1.0 / double(scenes_.size())), console);
      };
      report.push_back(compare_.entryFor(scene, {goldenOf(scene), "now"}, check));
      if (updates_ && report.back().isError) throw InputError(report.back().comparison.describe());
    }
    return report;
  }

  /// The goldens are renewed together or not at all, so each scene is read before any is rendered.
  /// Returns those that cannot be.
  Report planUpdate() const {
    Report faults;
    for (const std::string& scene : scenes_) planImage(goldenOf(scene));
    for (const std::string& scene : scenes_) {
      ReportEntry entry = compare_.entryFor(scene, {}, [&](Wanted /*wanted*/) {
        readForTest(scene, [](const std::string& /*warning*/) {});
        return Finding{};
      });
      if (entry.isError) faults.push_back(std::move(entry));
    }
    return faults;
  }

  void requireOwnGoldens() const {
    std::map<std::filesystem::path, std::string> owners;
    for (const std::string& scene : scenes_) {
      const std::string& owner = owners.try_emplace(goldenOf(scene), scene).first->second;
      if (owner == scene) continue;
      throw InputError(
          fmt::format("'{}' and '{}' would share the golden image '{}'; rename one, or test them "
                      "with different --goldens",
                      owner, scene, goldenOf(scene).string()));
    }
  }

  Scene readForTest(const std::string& file, const Warn& warn) const {
    Scene scene = readScene({file}, {settings_}, warn);
    ImageSettings& image = scene.image;
    image.hasVariance = true;
    // The comparison takes the pixels as independent, which those that stop together are not.
    image.noise = 0;
    image.samples = samples_.value_or(std::max(image.samples, kLeastTestSamples));
    if (size_) {
      const double scale = double(*size_) / std::max(image.width, image.height);
      for (int* side : {&image.width, &image.height})
        *side = std::max(1, int(std::lround(*side * scale)));
      requireImageSize(image.width, image.height, {file});
    }
    return scene;
  }

  Finding check(const std::string& scene, Wanted wanted, const Progress& progress,
                const Console& console) const {
    const std::filesystem::path golden = goldenOf(scene);
    const bool hasGolden = !updates_ && std::filesystem::exists(golden);
    const std::vector<std::string> stored =
        hasGolden ? readPages({golden})->next().value().channels : std::vector<std::string>();
    Scene read = readForTest(scene, console.warner());
    Criteria criteria = compare_.criteria();
    criteria.allowsRayRounding = true;
    for (const Aov layer : kAddedLayers) {
      if (std::ranges::count(read.image.aovs, layer) > 0) continue;
      read.image.aovs.push_back(layer);
      // A golden of 0.2 lacks these layers, and a person does not see them.
      for (const std::string& channel : aovChannelNames({layer})) {
        if (std::ranges::count(stored, channel) == 0 || compare_.isPerceptual())
          criteria.leftOut.push_back(channel);
      }
    }
    const Image image = render(read, progress);
    if (updates_) writeImage(image, golden);
    if (updates_ || hasGolden)
      return compareFiles({updates_ ? pagesOf(image) : readPages({golden}), pagesOf(image)},
                          criteria, wanted);
    return {{compare_.criteria(),
             fmt::format("the golden image '{}' is missing; --update writes it", golden.string())},
            wanted == Wanted::kPictures ? evidenceOfOne(*pagesOf(image), 1) : Evidence{}};
  }

  std::vector<std::string> scenes_, settings_;
  std::string goldens_, output_;
  std::optional<int> size_, samples_;
  bool updates_ = false, isExact_ = false;
  CompareArguments compare_;
};

}  // namespace

const CommandMaker kTestCommand = makeCommand<SceneTest>;

}  // namespace cevian
