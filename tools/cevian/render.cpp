#include "renderer/engine/render.h"

#include "renderer/io/image/image_file.h"
#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/transaction.h"
#include "renderer/reader/scene.h"
#include "tools/cevian/field_arguments.h"
#include "tools/cevian/job_output.h"

namespace cevian {
namespace {

class Render final : public Command {
  Usage usage() override {
    return field_.addedTo(
        output_.withParts(
            {"render",
             "Render a YAML scene, or a model in a studio",
             {"cevian render scenes/showcase.yaml -o showcase.png",
              "cevian render melon.glb --section cut.jpg --cut x -o melon.png",
              "cevian render scene.yaml -o draft.exr --samples 4 --set objects.0.shading=phong"},
             {text("scene", "SCENE|MODEL", "A scene file, or a mesh in any format", scene_)
                  .required(),
              output_.outputArgument("The image: .png, .jpg, .exr or .tif"),
              choice("--cut", "Cut a model in half across this axis", {"x", "y", "z"}, cut_),
              integer("--samples", "Samples per pixel (default: the scene's)", 1, kMostSamples,
                      samples_),
              texts("--set", "KEY=VALUE",
                    "Change a key of the scene, such as image.width=400; repeatable", settings_),
              flag("--progressive",
                   "Write a first picture quickly, and replace it with better ones",
                   isProgressive_)}}),
        kDataKeys + kMeshKeys + kMethodKeys + Keys{"regions"}, true);
  }

  void run(const Console& console) override {
    if (isProgressive_ && output_.isPart())
      throw InputError("give --progressive or --part, not both");
    output_.prepare(Product::Kind::kPicture);
    // Whoever gives a model a number of samples means that many, unless they also name a noise.
    if (samples_ && isMeshPath(scene_)) settings_.insert(settings_.begin(), "image.noise=0");
    if (samples_) settings_.push_back("image.samples=" + std::to_string(*samples_));
    Scene scene = makeScene(console.warner());
    if (!holdsData(output_.path()) && (!scene.image.aovs.empty() || scene.image.hasVariance)) {
      console.note("The extra outputs are left out: they need an .exr file.");
      scene.image.aovs.clear();
      scene.image.hasVariance = false;
    }
    const Product product = {.width = scene.image.width,
                             .height = scene.image.height,
                             .channels = channelNamesOf(scene),
                             .viewChannels = viewChannelsOf(scene),
                             .unit = kRenderTileSide,
                             .tone = scene.image.tone};
    output_.write(product, console, [&](PageWriter& pages) {
      ProgressBar bar(console);
      if (!isProgressive_) return pages.add(render(scene, bar.part(), output_.share()));
      renderProgressively(
          scene,
          [&](const Image& image) {
            pages.add(image);
            Transaction::commit();
          },
          bar.part());
    });
  }

  Scene makeScene(const Warn& warn) const {
    const SceneOverrides overrides = {settings_, field_.given};
    field_.requireOneSource();
    if (isMeshPath(scene_))
      return stageModel(scene_, cut_ ? std::optional((*cut_)[0] - 'x') : std::nullopt, overrides,
                        warn);
    field_.refuseDataFlags();
    if (cut_) throw InputError("--cut is for a model; in a scene, an object has the key 'cut'");
    return readScene({scene_}, overrides, warn);
  }

  std::string scene_;
  std::optional<std::string> cut_;
  std::optional<int> samples_;
  std::vector<std::string> settings_;
  bool isProgressive_ = false;
  FieldArguments field_;
  JobOutput output_;
};

}  // namespace

const CommandMaker kRenderCommand = makeCommand<Render>;

}  // namespace cevian
