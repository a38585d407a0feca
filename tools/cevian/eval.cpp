#include "renderer/files/output_file.h"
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
             "cevian eval curves.yaml --points points.csv -o out.csv"},
            {job_.domainArgument(), job_.pointsArgument(), job_.outputArgument(),
             field_.valuesArgument(), field_.textureArgument(), field_.methodArgument(),
             field_.toleranceArgument("0"), field_.budgetArgument()}};
  }

  int run(const Console& console) override {
    requireWritable(job_.output);
    isCurvesPath(job_.domain) ? runOnCurves(console) : runOnMesh(console);
    return kSuccess;
  }

 private:
  void runOnMesh(const Console& console) const {
    const InteriorField field = field_.meshField(job_.domain, {}, 0, console.warner());
    job_.run(
        3, field.channels(), [&](const Table& points) { return field.evaluate(points); }, console);
  }

  void runOnCurves(const Console& console) const {
    if (!field_.texture.empty()) throw InputError("--texture needs a mesh, not a curves file");
    const CurvesField field = field_.curvesField(job_.domain, 0, console.warner());
    job_.run(
        2, field.channels(), [&](const Table& points) { return field.evaluate(points); }, console);
  }

  PointJob job_;
  FieldArguments field_;
};

}  // namespace

std::unique_ptr<Command> evalCommand() {
  return std::make_unique<Eval>();
}

}  // namespace cevian
