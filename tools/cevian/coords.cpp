#include "interp/coordinates.h"
#include "renderer/curves/curves_file.h"
#include "renderer/files/output_file.h"
#include "tools/cevian/field_arguments.h"
#include "tools/cevian/point_job.h"

namespace cevian {
namespace {

class Coords final : public Command {
 public:
  Usage usage() override {
    return {"coords",
            "Write the weight of every vertex at each point",
            {"cevian coords cage.obj --points points.csv -o weights.csv",
             "cevian coords polygons.yaml --points points.csv -o weights.csv"},
            {job_.domainArgument(), job_.pointsArgument(), job_.outputArgument(),
             field_.methodArgument(), field_.toleranceArgument("0; weights are always exact")}};
  }

  int run(const Console& console) override {
    requireWritable(job_.output);
    const std::string method = field_.options(0).method;
    const std::unique_ptr<Coordinates> coordinates =
        isCurvesPath(job_.domain)
            ? makeCoordinates(readCurves(InputFile{job_.domain}, console.warner()).polygons(),
                              method)
            : makeCoordinates(Assets(console.warner()).model({job_.domain})->solid(), method);
    job_.run(
        coordinates->dimension(), coordinates->vertexCount(),
        [&](const Table& points) { return coordinates->weights(points); }, console);
    return kSuccess;
  }

 private:
  PointJob job_;
  FieldArguments field_;
};

}  // namespace

std::unique_ptr<Command> coordsCommand() {
  return std::make_unique<Coords>();
}

}  // namespace cevian
