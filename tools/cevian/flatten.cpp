#include "interp/applications/flatten/flatten.h"
#include <fmt/format.h>
#include "renderer/assets/model.h"
#include "renderer/io/mesh/mesh_file.h"
#include "tools/cevian/command.h"

namespace cevian {
namespace {

class FlattenCommand final : public Command {
  Usage usage() override {
    return {
        "flatten",
        "Give a disc-like mesh texture coordinates",
        {"cevian flatten mask.obj -o mask_uv.obj",
         "cevian flatten mask.obj --border square --weights shape_preserving -o mask_uv.obj"},
        {text("mesh", "MESH", "An open mesh without handles", mesh_).required(),
         text("-o,--output", "OUT.obj", "The mesh with its new uv", output_).required(),
         choice("--weights,--method", "How a vertex follows its neighbours (default: mean_value)",
                weightNames_, weights_),
         choice("--border", "Where the border goes (default: circle)", borderNames_, border_),
         flag("--flat", "Also move the vertices to (u, v, 0)", isFlat_)}};
  }

  void run(const Console& console) override {
    planObj(output_);
    const Model model(readMesh({mesh_}, console.warner()));
    warnOfLosses(model.mesh(), output_, console.warner());
    Flattening flat;
    try {
      flat = flatten(model.mesh().positions, model.faces().triangles(),
                     weights_.value_or(RingWeights::kMeanValue), border_.value_or(Border::kCircle));
    } catch (const DomainError& error) {
      model.blameTriangle(error);
    }
    writeObj(withUvs(model, flat), output_, console.warner());
    console.noteAtEnd(fmt::format(
        "Flipped triangles: {} of {}\nAngle distortion: median {:.3g}, worst {:.3g}\nArea "
        "distortion: median {:.3g}, worst {:.3g}\nHoles bridged: {}\nWrote {}",
        flat.flipped, flat.cornerUvs.size(), flat.angle.median, flat.angle.worst, flat.area.median,
        flat.area.worst, flat.bridgedHoles, output_));
    if (!flat.warning.empty()) console.warner()(Location{mesh_}.describe(flat.warning));
  }

  Mesh withUvs(const Model& model, const Flattening& flat) const {
    Mesh mesh = model.mesh();
    mesh.uvs = flat.uvs;
    for (size_t t = 0; t < flat.cornerUvs.size(); ++t) {
      for (int i = 0; i < 3; ++i)
        mesh.cornerUvs[model.faces().triangleCorners()[t][i]] = flat.cornerUvs[t][i];
    }
    if (!isFlat_) return mesh;
    for (size_t v = 0; v < mesh.positions.size(); ++v)
      mesh.positions[v] = {flat.uvs[v].x, flat.uvs[v].y, 0};
    mesh.normals.clear();
    std::ranges::fill(mesh.cornerNormals, kNone);
    return mesh;
  }

  const Names<RingWeights> weightNames_ = {{"mean_value", RingWeights::kMeanValue},
                                           {"uniform", RingWeights::kUniform},
                                           {"shape_preserving", RingWeights::kShapePreserving},
                                           {"discrete_harmonic", RingWeights::kDiscreteHarmonic}};
  const Names<Border> borderNames_ = {
      {"circle", Border::kCircle}, {"square", Border::kSquare}, {"own", Border::kOwn}};
  std::string mesh_, output_;
  std::optional<RingWeights> weights_;
  std::optional<Border> border_;
  bool isFlat_ = false;
};

}  // namespace

const CommandMaker kFlattenCommand = makeCommand<FlattenCommand>;

}  // namespace cevian
