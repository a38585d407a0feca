#include "renderer/io/image/photo.h"
#include "tools/cevian/command.h"
#include "tools/cevian/field_arguments.h"

namespace cevian {
namespace {

class WarpCommand final : public Command {
  Usage usage() override {
    return field_.addedTo(
        {"warp",
         "Move a picture along with polygons that are drawn on it",
         {"cevian warp photo.jpg --from before.yaml --to after.yaml -o warped.jpg",
          "cevian warp photo.png --from before.yaml --to after.yaml --pin-border -o warped.png"},
         {text("image", "IMAGE", "The picture", image_).required(),
          text("--from", "CURVES.yaml", "Polygons, in pixels from the top left corner", from_)
              .required(),
          text("--to", "CURVES.yaml", "Where their vertices go", to_).required(),
          text("-o,--output", "OUT", "The picture to write", output_).required(),
          flag("--pin-border", "Keep the picture's border where it is", pinsBorder_),
          choice("--outside", "What lies beyond the picture (default: empty)", {"empty", "edge"},
                 outside_)}},
        kMethodKeys);
  }

  void run(const Console& console) override {
    planPhoto(output_);
    const Warn warn = console.warner();
    const CurvesFile from = readPolygons(from_, warn), to = readPolygons(to_, warn);
    const Photo photo({image_});
    const Raster& source = photo.raster();
    const Vec2 size = {double(source.width), double(source.height)},
               used = min(size, to.polygons().bounds().size());
    const MethodOptions options =
        field_.optionsFor(kForWeights, {Purpose::kTable, used.x * used.y, warn});
    const PolygonMap backwards = to.located([&] {
      return PolygonMap(to.polygons(), from.polygons().polygons(), options,
                        pinsBorder_ ? std::optional(Box2{{}, size, false}) : std::nullopt);
    });
    Folds folds;
    const auto makeRows = [&](const PixelFormat& encoding, const BandSink& sink) {
      ProgressBar bar(console);
      folds = warpImage(source, backwards, {pinsBorder_ || outside_ == "edge", encoding},
                        [&](int first, int rows, std::span<const float> samples) {
                          sink(first, rows, samples);
                          bar.part()(rows / size.y);
                        });
    };
    photo.writeAlike(output_, makeRows, warn);
    if (folds.pixels > 0) warn(to.location().describe(folds.warning()));
    console.noteAtEnd("Wrote " + output_);
  }

  static CurvesFile readPolygons(const std::string& path, const Warn& warn) {
    if (extensionOf(path) == ".svg")
      throw InputError({path}, "a warp needs 'polygon' curves in a YAML file");
    CurvesFile file = readCurves(InputFile{path}, warn);
    file.polygons();
    return file;
  }

  std::string image_, from_, to_, output_;
  std::optional<std::string> outside_;
  bool pinsBorder_ = false;
  FieldArguments field_;
};

}  // namespace

const CommandMaker kWarpCommand = makeCommand<WarpCommand>;

}  // namespace cevian
