#include <fmt/format.h>

#include <map>

#include "renderer/engine/render.h"
#include "renderer/io/image/image_file.h"
#include "tools/cevian/compare_arguments.h"

namespace cevian {
namespace {

/// With fewer samples a pixel's variance is too uncertain to test with.
constexpr int kLeastTestSamples = 16;

class SceneTest final : public Command {
 public:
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

  int run(const Console& console) override {
    if (scenes_.empty()) throw InputError("give at least one scene file");
    if (isExact_ && compare_.isPerceptual())
      throw InputError("give --exact or --perceptual, not both");
    if (!output_.empty() && !isHtmlPath(output_))
      throw InputError("the report needs a name that ends in .html");
    requireOwnGoldens();
    compare_.prepare(isExact_ ? Criteria::Test::kThreshold : Criteria::Test::kWithinNoise, output_);
    Report report;
    for (ProgressBar bar(console); const std::string& scene : scenes_) {
      report.push_back(compare_.entryFor(scene, {goldenOf(scene), "now"}, [&](Wanted wanted) {
        return check(scene, wanted, bar.part(1.0 / double(scenes_.size())), console);
      }));
    }
    if (updates_ && countFailures(report) == 0 && !compare_.wantsJson()) {
      console.note(fmt::format("Wrote {} golden image{} to {}", report.size(),
                               report.size() > 1 ? "s" : "", goldens_));
    } else {
      compare_.print(report, console);
    }
    return compare_.finish(report, "cevian.test", console);
  }

 private:
  std::filesystem::path goldenOf(const std::filesystem::path& scene) const {
    return goldens_ / scene.filename().replace_extension(".exr");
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

  Image renderForTest(const std::string& file, const Progress& progress, const Warn& warn) const {
    Scene scene = readScene({file}, {settings_}, warn);
    ImageSettings& image = scene.image;
    image.hasVariance = true;
    image.samples = samples_.value_or(std::max(image.samples, kLeastTestSamples));
    if (size_) {
      const double scale = double(*size_) / std::max(image.width, image.height);
      for (int* side : {&image.width, &image.height})
        *side = std::max(1, int(std::lround(*side * scale)));
      requireImageSize(image.width, image.height, {file});
    }
    return render(scene, progress);
  }

  Finding check(const std::string& scene, Wanted wanted, const Progress& progress,
                const Console& console) const {
    const std::filesystem::path golden = goldenOf(scene);
    if (updates_) requireImageWritable(golden);
    const Image image = renderForTest(scene, progress, console.warner());
    if (updates_) writeImage(image, golden);
    if (std::filesystem::exists(golden))
      return compareFiles({readPages({golden}), pagesOf(image)}, compare_.criteria(), wanted);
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

std::unique_ptr<Command> testCommand() {
  return std::make_unique<SceneTest>();
}

}  // namespace cevian
