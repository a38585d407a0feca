#include "interp/methods/family.h"
#include "tools/cevian/field_arguments.h"
#include "tools/cevian/point_job.h"

namespace cevian {
namespace {

class Eval final : public Command {
  Usage usage() override {
    return field_.addedTo(
        {"eval",
         "Write the interpolated data at each point",
         {"cevian eval fruit.obj --values colors.csv --points points.csv -o out.csv",
          "cevian eval curves.yaml --points points.csv --gradient -o gradients.csv"},
         job_.arguments()},
        kDataKeys + kMeshKeys + kMethodKeys + kCurvesKeys);
  }

  void run(const Console& console) override {
    job_.isScene = field_.sceneField.has_value();
    const Purpose purpose = job_.prepare(console);
    job_.isInPlane() ? runOnCurves(purpose, console) : runOnMesh(purpose, console);
  }

  void runOnMesh(const Purpose& purpose, const Console& console) {
    if (field_.inflate) throw InputError("--inflate needs a curves file, not a mesh");
    const auto data = field_.surfaceData(job_.domain, purpose.warn);
    if (job_.wantsGradients && data->carried().isTextured()) {
      throw InputError({job_.domain}, "--gradient needs values or vertex colours, not a texture");
    }
    if (job_.wantsGradients && data->hasLayers())
      throw InputError("a field with --layers, a section or a swatch has no --gradient");
    const MethodOptions options = field_.optionsFor(kForFields, purpose);
    job_.run(*data->makeField(options), options.method, console);
  }

  void runOnCurves(const Purpose& purpose, const Console& console) {
    if (field_.texture || field_.given.find("interpolate") != nullptr || !field_.properties.empty())
      throw InputError("--texture, --property and --interpolate need a mesh, not a curves file");
    for (const std::string& key : kInsideKeys) {
      if (field_.given.find(key) != nullptr)
        throw InputError(field_.flagFor(key).name + " needs a mesh, not a curves file");
    }
    // The gradient of a refined polygon's field converges far more slowly than the field.
    if (job_.wantsGradients &&
        (!field_.method || field_.inflate || findFamily(*field_.method).hasMeanValueWeights))
      field_.tolerance = 0;
    const auto field = field_.curvesFields(job_.domain, purpose, console).heights;
    job_.run(*field, field->options().method, console);
  }

  PointJob job_;
  FieldArguments field_;
};

}  // namespace

const CommandMaker kEvalCommand = makeCommand<Eval>;

}  // namespace cevian
