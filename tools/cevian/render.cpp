#include "renderer/integrate/render.h"

#include "renderer/image/image_file.h"
#include "tools/cevian/field_arguments.h"
#include "tools/cevian/job_output.h"

namespace cevian {
namespace {

class Render final : public Command {
 public:
  Usage usage() override {
    return output_.withParts(
        {"render",
         "Render a YAML scene",
         {"cevian render scenes/showcase.yaml -o showcase.png",
          "cevian render scene.yaml -o draft.exr --samples 4 --set objects.0.shading=phong"},
         {text("scene", "SCENE.yaml", "The scene file", scene_).required(),
          output_.outputArgument("The image: .png, .jpg, .exr or .tif"),
          integer("--samples", "Samples per pixel (default: the scene's)", 1, kMostSamples,
                  samples_),
          texts("--set", "KEY=VALUE",
                "Change a key of the scene, such as image.width=400; repeatable", settings_),
          flag("--progressive", "Write a first picture quickly, and replace it with better ones",
               isProgressive_),
          field_.methodArgument(), field_.betaArgument(), field_.timeLimitArgument(),
          field_.toleranceArgument("each field's own")}});
  }

  int run(const Console& console) override {
    if (isProgressive_ && output_.isPart())
      throw InputError("give --progressive or --part, not both");
    output_.prepare(Product::Kind::kPicture);
    if (samples_) settings_.push_back("image.samples=" + std::to_string(*samples_));
    Scene scene = readScene({scene_}, {settings_, field_}, console.warner());
    if (!holdsData(output_.path()) && !scene.image.aovs.empty()) {
      console.note("The extra outputs are left out: they need an .exr file.");
      scene.image.aovs.clear();
    }
    const Product product = {Product::Kind::kPicture, scene.image.width,     scene.image.height, 1,
                             channelNamesOf(scene),   viewChannelsOf(scene), kRenderTileSide};
    output_.write(product, console, [&](PageWriter& pages) {
      ProgressBar bar(console);
      if (!isProgressive_) return pages.add(render(scene, bar.part(), output_.share()));
      renderProgressively(
          scene, [&](const Image& image) { pages.add(image); }, bar.part());
    });
    return kSuccess;
  }

 private:
  std::string scene_;
  std::optional<int> samples_;
  std::vector<std::string> settings_;
  bool isProgressive_ = false;
  FieldArguments field_;
  JobOutput output_;
};

}  // namespace

std::unique_ptr<Command> renderCommand() {
  return std::make_unique<Render>();
}

}  // namespace cevian
