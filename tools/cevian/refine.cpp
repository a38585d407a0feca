#include <fmt/format.h>

#include "renderer/assets/fields/curves_field.h"
#include "renderer/io/image/image_file.h"
#include "renderer/io/image/number_image.h"
#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/output_file.h"
#include "renderer/jobs/convergence.h"
#include "renderer/jobs/field_pictures.h"
#include "tools/cevian/command.h"
#include "tools/cevian/field_arguments.h"

namespace cevian {
namespace {

/// Speed only. With so many curves, it pays to skip the coarse steps if no output shows them.
constexpr size_t kManyCurves = 16;
/// Each step has 1.4 times the vertices of the last, so the largest budget takes fewer than these.
constexpr int kMostSteps = 64;

class Refine final : public Command {
  Usage usage() override {
    return field_.addedTo(
        {"refine",
         "Draw the field between curves, refined until it meets a tolerance",
         {"cevian refine curves.yaml --size 1024 --tolerance 1e-4 -o field.exr --stats stats.json",
          "cevian refine drawing.svg -o field.png --show-vertices --snapshots steps/%02d.png",
          "cevian refine hills.yaml -o map.png --contours 20 --mesh hills.obj",
          "cevian refine logo.svg --inflate 1 -o colors.png --normal-map normals.png"},
         {text("curves", "CURVES", "A curves file (.yaml) or a drawing (.svg)", curves_).required(),
          text("-o,--output", "OUT", "The image", output_).required(), picture_.sizeArgument(),
          picture_.boundsArgument(),
          integer("--contours", "Draw this many contour lines of the first channel", 1, 1000,
                  contours_),
          flag("--show-vertices", "Draw the sample points over the picture", showsVertices_),
          text("--snapshots", "OUT", "An image for each step, numbered from 0 at %02d", snapshots_),
          text("--lic", "OUT", "An image of the streamlines of the first two channels", lic_),
          text("--mesh", "OUT.obj",
               "The first channel, or what --inflate raises, as a height field", mesh_),
          text("--normal-map", "OUT", "An image of that height field's normals", normalMap_),
          number("--height", "H", "The height for a value of 1 (default: 1)", {}, height_),
          integer("--resolution", "The mesh's triangles along its longer side (default: 200)", 2,
                  kHighestResolution, resolution_),
          text("--plot", "OUT.svg", "A plot of the error over the vertices", plot_),
          text("--stats", "OUT.json", "Vertices, error estimate and time, by step", stats_)}},
        Keys{"values"} + kPaletteKeys + kMethodKeys + kCurvesKeys);
  }

  void run(const Console& console) override {
    planOutputs();
    const PixelGrid square = picture_.gridFor({{0, 0}, {1, 1}, false});
    const CurvesFields fields = field_.curvesFields(
        curves_, {Purpose::kImage, 0.5 * square.width * square.height, console.warner()}, console);
    const CurvesField& field = *fields.data;
    if (!lic_.empty() && field.channels() < 2) {
      throw InputError({curves_}, "--lic needs two channels, but the data have one");
    }
    const Box2& bounds = field.domain().cover().bounds();
    const Vec2 margin = Vec2{1, 1} * (0.01 * bounds.diagonal());
    FieldCanvas canvas(picture_.gridFor({bounds.low - margin, bounds.high + margin, false}),
                       field.domain().cover());
    if (std::ranges::any_of(std::array{output_, snapshots_, lic_, normalMap_}, isSmoothed))
      canvas.addEdges(field.domain());
    if (canvas.points().rows() == 0)
      console.warner()("no pixel of the picture is inside the curves");

    // Where the field comes from elsewhere, the polygon is only for show.
    const double tolerance = field_.tolerance.value_or(kImageTolerance);
    Convergence course = {field.isRefined() ? tolerance : std::max(tolerance, 1e-4),
                          canvas.pixels().size()};
    const DomainRefiner refiner =
        field.file().located([&] { return refine(field, canvas, course, console); });
    if (field.isRefined() && !course.hasConverged()) field.warnOfShortfall(refiner.errorEstimate());
    const Table values = field.isRefined() ? refiner.values() : field.evaluate(canvas.points());

    writePicture(field, canvas, values, refiner, output_);
    if (!lic_.empty())
      writeImage(canvas.streamlines(values, field_.palette, isSmoothed(lic_)), lic_);
    writeHeights(fields, canvas, console);
    if (!plot_.empty()) writeText(course.svgPlot(), plot_);
    if (!stats_.empty()) writeText(course.json(), stats_);
    console.noteAtEnd(field.isRefined()
                          ? fmt::format("Wrote {}: {} vertices, estimated error {:.2g}", output_,
                                        refiner.vertexCount(), refiner.errorEstimate())
                          : "Wrote " + output_);
  }

  /// Pictures of floats keep the values at the pixels' centres.
  static bool isSmoothed(const std::filesystem::path& path) {
    return !path.empty() && !holdsData(path);
  }

  void writeHeights(const CurvesFields& fields, const FieldCanvas& canvas,
                    const Console& console) const {
    const CurvesField& heights = *fields.heights;
    if (fields.data != fields.heights && mesh_.empty() && normalMap_.empty())
      console.warner()("--inflate shows only in --mesh and --normal-map");
    if (!mesh_.empty()) {
      const CurvesField* colors = fields.data != fields.heights ? fields.data.get() : nullptr;
      writeObj(heightMesh(heights, height_.value_or(1), resolution_.value_or(kDefaultResolution),
                          colors, paletteFor(*fields.data)),
               mesh_, console.warner());
    }
    if (normalMap_.empty()) return;
    const Table gradients =
        heights.file().located([&] { return heights.gradients(canvas.points()); });
    writeNumbers(canvas.normalMap(gradients, height_.value_or(1), isSmoothed(normalMap_)),
                 normalMap_);
  }

  void planOutputs() const {
    planImage(output_);
    for (int step = 0; step < kMostSteps && !snapshots_.empty(); ++step)
      planImage(snapshotPath(step));
    if (!lic_.empty()) planImage(lic_);
    if (!mesh_.empty()) planObj(mesh_);
    if (!normalMap_.empty()) planImage(normalMap_);
    if (mesh_.empty() && resolution_) throw InputError("--resolution needs --mesh");
    if (mesh_.empty() && normalMap_.empty() && height_)
      throw InputError("--height needs --mesh or --normal-map");
    if (!plot_.empty() && extensionOf(plot_) != ".svg")
      throw InputError("--plot: end the name in .svg");
    for (const std::string& path : {plot_, stats_}) {
      if (!path.empty()) Transaction::planOutput(path);
    }
  }

  std::filesystem::path snapshotPath(size_t step) const {
    return numberedPath(snapshots_, int(step), kMostSteps);
  }

  DomainRefiner refine(const CurvesField& field, const FieldCanvas& canvas, Convergence& course,
                       const Console& console) const {
    const auto start = ProgressBar::Clock::now();
    ProgressBar bar(console);
    using Start = CurveRefiner::Start;
    const bool skipsSteps = field.domain().curveCount() >= kManyCurves && snapshots_.empty() &&
                            plot_.empty() && stats_.empty();
    DomainRefiner refiner = field.refinerAt(canvas.points().cells(), course.tolerance,
                                            skipsSteps ? Start::kNearTheEnd : Start::kCoarse);
    for (double done = 0;;) {
      const std::chrono::duration<double> elapsed = ProgressBar::Clock::now() - start;
      if (!snapshots_.empty())
        writePicture(field, canvas, refiner.values(), refiner, snapshotPath(course.steps.size()));
      course.steps.push_back({refiner.vertexCount(), refiner.errorEstimate(), elapsed.count()});
      const auto vertices = double(refiner.vertexCount()), budget = double(field.vertexBudget());
      if (course.hasConverged() || vertices >= budget) return refiner;
      // The error falls with the square of the vertices.
      const double share = std::max(
          {done, vertices / budget, std::sqrt(course.tolerance / refiner.errorEstimate())});
      bar.part()(share - done);
      done = share;
      refiner.refineTo(course.tolerance, size_t(std::min(budget, std::ceil(1.4 * vertices))));
      if (double(refiner.vertexCount()) == vertices && refiner.errorEstimate() > course.tolerance)
        return refiner;
    }
  }

  void writePicture(const CurvesField& field, const FieldCanvas& canvas, const Table& values,
                    const DomainRefiner& refiner, const std::filesystem::path& path) const {
    const Palette palette = paletteFor(field);
    // Lines and dots would spoil raw values, so they ask for colours.
    Image image =
        canvas.paint(values,
                     contours_ || showsVertices_
                         ? FieldChannels(field.channels(), palette)
                         : channelsFor(field_.palette, holdsData(path), field.channels(), palette),
                     isSmoothed(path));
    if (contours_) canvas.drawContours(values, field.domain().range(0), *contours_, image);
    if (showsVertices_) canvas.drawVertices(refiner.polygons(), image);
    // JPEG has no alpha, and black around a drawing would hide its black shapes.
    const bool isJpeg = extensionOf(path) == ".jpg" || extensionOf(path) == ".jpeg";
    if (isJpeg && extensionOf(field.file().location().file) == ".svg") putOnWhitePage(image);
    writeImage(image, path);
  }

  /// Data that are not colours, such as vectors, are stretched to fit.
  Palette paletteFor(const CurvesField& field) const {
    std::vector<Vec2> ranges(field.channels());
    for (size_t c = 0; c < ranges.size(); ++c) ranges[c] = field.domain().range(c);
    const Palette fitted = field_.palette.fittedTo(ranges.size(), ranges[0]);
    return field.file().hasColors() ? fitted : fitted.stretchedOver(ranges);
  }

  std::string curves_, output_, snapshots_, lic_, mesh_, normalMap_, plot_, stats_;
  std::optional<int> contours_, resolution_;
  std::optional<double> height_;
  bool showsVertices_ = false;
  FieldArguments field_;
  PictureArguments picture_;
};

}  // namespace

const CommandMaker kRefineCommand = makeCommand<Refine>;

}  // namespace cevian
