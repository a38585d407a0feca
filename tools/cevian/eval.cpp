#include "tools/cevian/field_arguments.h"
#include "tools/cevian/point_job.h"

namespace cevian {
namespace {

class Eval final : public Command {
 public:
  Usage usage() override {
    return {"eval",
            "Write the interpolated data at each point",
            {"cevian eval fruit.obj --values colors.csv --points points.csv -o out.csv",
             "cevian eval curves.yaml --points points.csv --gradient -o gradients.csv"},
            {job_.domainArgument(), job_.pointsArgument(), job_.outputArgument(),
             job_.gradientArgument(), field_.valuesArgument(), field_.textureArgument(),
             field_.propertyArgument(), field_.interpolateArgument(), field_.layersArgument(),
             field_.shellsArgument(Shells::kTogether), field_.nestedArgument(),
             field_.weldArgument(), field_.vertexColorsArgument(), field_.methodArgument(),
             field_.betaArgument(), field_.timeLimitArgument(), field_.toleranceArgument("0"),
             field_.budgetArgument(), field_.regionsArgument()}};
  }

  int run(const Console& console) override {
    const Purpose purpose = job_.prepare(console);
    isCurvesPath(job_.domain) ? runOnCurves(purpose, console) : runOnMesh(purpose, console);
    return kSuccess;
  }

 private:
  void runOnMesh(const Purpose& purpose, const Console& console) const {
    const auto data = field_.surfaceData(job_.domain, {}, purpose.warn);
    if (job_.wantsGradients && data->isTextured()) {
      throw InputError({job_.domain}, "--gradient needs values or vertex colours, not a texture");
    }
    if (job_.wantsGradients && !field_.layers.empty())
      throw InputError("a field with --layers has no --gradient");
    const InteriorField field(data, optionsFor(field_, purpose));
    write(field, &field.field(), console);
  }

  void runOnCurves(const Purpose& purpose, const Console& console) {
    if (!field_.texture.empty() || field_.interpolate || !field_.properties.empty())
      throw InputError("--texture, --property and --interpolate need a mesh, not a curves file");
    if (!field_.layers.empty()) throw InputError("--layers needs a mesh, not a curves file");
    // The gradient of a refined polygon's field converges far more slowly than the field.
    if (job_.wantsGradients && method() == kMeanValue) field_.tolerance = 0;
    const CurvesField field = field_.curvesField(job_.domain, purpose, console);
    write(field, field.fixed(), console);
  }

  template <class Values>
  void write(const Values& values, const Interpolant* field, const Console& console) const {
    const auto rowsFor = [&](const Table& points) {
      return job_.wantsGradients ? field->gradients(points) : values.evaluate(points);
    };
    job_.run(values.channels(), method(), rowsFor, console);
  }

  std::string method() const { return field_.method.value_or(std::string(kDefaultMethod)); }

  PointJob job_;
  FieldArguments field_;
};

}  // namespace

std::unique_ptr<Command> evalCommand() {
  return std::make_unique<Eval>();
}

}  // namespace cevian
