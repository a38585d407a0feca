#include "interp/fields/make_field.h"
#include "renderer/io/curves/curves_file.h"
#include "tools/cevian/field_arguments.h"
#include "tools/cevian/point_job.h"

namespace cevian {
namespace {

class Coords final : public Command {
  Usage usage() override {
    return field_.addedTo({"coords",
                           "Write the weight of every vertex at each point",
                           {"cevian coords cage.obj --points points.csv -o weights.csv",
                            "cevian coords polygons.yaml --points points.csv -o weights.csv"},
                           job_.arguments()},
                          Keys{"shells", "nested", "weld"} + kMethodKeys);
  }

  void run(const Console& console) override {
    const MethodOptions options = field_.optionsFor(kForWeights, job_.prepare(console));
    std::unique_ptr<Interpolant> coordinates;
    if (isCurvesPath(job_.domain)) {
      const CurvesFile file = readCurves(InputFile{job_.domain}, options.warn);
      file.located([&] { coordinates = makeCoordinates(file.polygons(), options); });
    } else {
      const auto model = Assets(options.warn).model({job_.domain}, field_, kForWeights);
      model->located([&] { coordinates = makeCoordinates(model->solid(), options); });
    }
    job_.run(*coordinates, options.method, console);
  }

  PointJob job_;
  FieldArguments field_;
};

}  // namespace

const CommandMaker kCoordsCommand = makeCommand<Coords>;

}  // namespace cevian
