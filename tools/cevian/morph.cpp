#include "interp/applications/flatten/morph.h"
#include "interp/math/monitor.h"
#include "renderer/assets/model.h"
#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/output_file.h"
#include "tools/cevian/command.h"

namespace cevian {
namespace {

class MorphCommand final : public Command {
  Usage usage() override {
    return {
        "morph",
        "Turn one planar mesh into another, without folds",
        {"cevian morph calm.obj whirl.obj --frames 25 -o frame_%03d.obj"},
        {text("from", "A.obj", "A planar mesh with a convex border", from_).required(),
         text("to", "B.obj", "The same with its inner vertices moved", to_).required(),
         integer("--frames", "How many to write, A and B among them", 2, 100000, frames_)
             .required(),
         text("-o,--output", "OUT_%03d.obj", "The frames, numbered from 0", output_).required()}};
  }

  void run(const Console& console) override {
    const int frames = frames_.value_or(2);
    for (int i = 0; i < frames; ++i) planObj(numberedPath(output_, i, frames));
    const Model from(readMesh({from_}, console.warner()));
    const Mesh to = readMesh({to_}, console.warner());
    requireSameFaces(from.mesh(), to);
    warnOfLosses(from.mesh(), output_, console.warner());
    const Morph morph = prepare(from, to);
    Mesh frame = from.mesh();
    const Warn warn = onceEach(console.warner());
    ProgressBar bar(console);
    for (int i = 0; i < frames; ++i) {
      const double time = double(i) / (frames - 1);
      frame.positions = morph.at(time);
      for (size_t v = 0; v < std::min(frame.colors.size(), to.colors.size()); ++v)
        frame.colors[v] = mix(from.mesh().colors[v], to.colors[v], time);
      writeObj(frame, numberedPath(output_, i, frames), warn);
      bar.part()(1.0 / frames);
    }
    console.noteAtEnd("Wrote " + numberedPath(output_, 0, frames).string() + " to " +
                      numberedPath(output_, frames - 1, frames).string());
  }

  static Morph prepare(const Model& from, const Mesh& to) {
    try {
      return {from.mesh().positions, to.positions, from.faces().triangles()};
    } catch (const Morph::TargetError& error) {
      const std::optional<size_t> triangle = error.element();
      const bool isInOrder = to.cornerVertices == from.mesh().cornerVertices;
      throw InputError(
          triangle && isInOrder ? to.locate(from.faces().faceOf(*triangle)) : Location{to.source},
          error.what());
    } catch (const DomainError& error) {
      from.blameTriangle(error);
    }
  }

  std::string from_, to_, output_;
  std::optional<int> frames_;
};

}  // namespace

const CommandMaker kMorphCommand = makeCommand<MorphCommand>;

}  // namespace cevian
