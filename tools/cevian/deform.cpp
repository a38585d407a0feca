#include "interp/math/monitor.h"
#include "renderer/assets/caged_mesh.h"
#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/output_file.h"
#include "tools/cevian/command.h"
#include "tools/cevian/field_arguments.h"

namespace cevian {
namespace {

class DeformCommand final : public Command {
  Usage usage() override {
    return field_.addedTo(
        {"deform",
         "Move a mesh along with a cage around it",
         {"cevian deform horse.ply --cage cage.obj --to rearing.obj -o horse.obj",
          "cevian deform horse.ply --cage cage.obj --to gallop/*.obj -o horse_%03d.obj",
          "cevian deform horse.ply --cage cage.obj --method harmonic --save-weights horse.weights"},
         {text("mesh", "MESH", "What is to move", mesh_).required(),
          text("--cage", "CAGE", "A closed mesh around it", cage_).required(),
          texts("--to", "MOVED_CAGE",
                "The cage with its vertices moved; several give numbered outputs", poses_)
              .listed(),
          text("-o,--output", "OUT.obj", "The mesh to write", output_),
          text("--save-weights", "FILE", "Save the weights, which serve every pose", save_),
          text("--weights", "FILE", "Use saved weights", load_)}},
        kMeshKeys + kMethodKeys);
  }

  void run(const Console& console) override {
    if (poses_.empty() != output_.empty() || (poses_.empty() && save_.empty()))
      throw InputError("give --to and -o, or --save-weights; see --help");
    for (size_t i = 0; i < poses_.size(); ++i) planObj(outputFor(i));
    if (!save_.empty()) Transaction::planOutput(save_);
    Assets assets(console.warner());
    const auto cage = assets.model({cage_}, field_, kForWeights);
    for (const std::string& pose : poses_)
      requirePoseOf(cage->mesh(), assets.model({pose})->mesh());
    const auto model = assets.model({mesh_}, field_);
    if (!output_.empty()) warnOfLosses(model->mesh(), output_, console.warner());
    CagedMesh caged(model, cage, field_, console.warner());
    if (!load_.empty()) caged.load({load_});
    const Warn warn = onceEach(console.warner());
    if (poses_.size() > 1) caged.bind();
    if (!save_.empty()) {
      caged.save(save_);
      console.noteAtEnd("Wrote " + save_);
    }
    for (size_t i = 0; i < poses_.size(); ++i) {
      writeObj(caged.posed(assets.model({poses_[i]})->mesh()), outputFor(i), warn);
      console.noteAtEnd("Wrote " + outputFor(i).string());
    }
  }

  std::filesystem::path outputFor(size_t pose) const {
    return poses_.size() > 1 || hasNumberPattern(output_)
               ? numberedPath(output_, int(pose), int(poses_.size()))
               : std::filesystem::path(output_);
  }

  std::string mesh_, cage_, output_, save_, load_;
  std::vector<std::string> poses_;
  FieldArguments field_;
};

}  // namespace

const CommandMaker kDeformCommand = makeCommand<DeformCommand>;

}  // namespace cevian
