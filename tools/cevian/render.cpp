#include "renderer/integrate/render.h"

#include "renderer/image/image_file.h"
#include "tools/cevian/command.h"
#include "tools/cevian/field_arguments.h"

namespace cevian {
namespace {

class Render final : public Command {
 public:
  Usage usage() override {
    return {"render",
            "Render a YAML scene",
            {"cevian render scenes/showcase.yaml -o showcase.png",
             "cevian render scene.yaml -o draft.exr --samples 4 --set objects.0.shading=phong"},
            {text("scene", "SCENE.yaml", "The scene file", scene_).required(),
             text("-o,--output", "OUT", "The image: .png, .jpg, .exr or .tif", output_).required(),
             integer("--samples", "Samples per pixel (default: the scene's)", 1, kMostSamples,
                     samples_),
             texts("--set", "KEY=VALUE",
                   "Change a key of the scene, such as image.width=400; repeatable", settings_),
             flag("--progressive", "Write a first picture quickly, and replace it with better ones",
                  isProgressive_),
             field_.methodArgument(), field_.betaArgument(), field_.timeLimitArgument(),
             field_.toleranceArgument("each field's own")}};
  }

  int run(const Console& console) override {
    requireImageWritable(output_);
    if (samples_) settings_.push_back("image.samples=" + std::to_string(*samples_));
    Scene scene = readScene({scene_}, {settings_, field_}, console.warner());
    if (!holdsData(output_) && !scene.image.aovs.empty()) {
      console.note("The extra outputs are left out: they need an .exr file.");
      scene.image.aovs.clear();
    }
    const auto write = [&](const Image& image) {
      holdsData(output_) ? writeImage(image, output_)
                         : writeImage(forViewing(image, scene), output_);
    };
    if (isProgressive_) {
      renderProgressively(scene, write, ProgressBar(console).part());
    } else {
      write(render(scene, ProgressBar(console).part()));
    }
    console.note("Wrote " + output_);
    return kSuccess;
  }

 private:
  std::string scene_, output_;
  std::optional<int> samples_;
  std::vector<std::string> settings_;
  bool isProgressive_ = false;
  FieldArguments field_;
};

}  // namespace

std::unique_ptr<Command> renderCommand() {
  return std::make_unique<Render>();
}

}  // namespace cevian
