#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "renderer/io/image/image_file.h"
#include "renderer/jobs/field_pictures.h"
#include "tools/cevian/command.h"
#include "tools/cevian/field_arguments.h"

namespace cevian {
namespace {

/// Lets an argument be repeated, or list its values between commas. `keep` runs after each.
Argument listOf(Argument single, const std::function<void()>& keep) {
  single.use = Argument::Use::kRepeated;
  single.placeholder += ",...";
  single.take = [take = single.take, keep](const std::string& list) {
    std::istringstream words(list);
    for (std::string word; std::getline(words, word, ',');) {
      take(word);
      keep();
    }
  };
  return single;
}

class Plot final : public Command {
  Usage usage() override {
    return field_.addedTo(
        {"plot",
         "Draw vertices' coordinate functions, with methods side by side",
         {"cevian plot scenes/curves/comb.yaml --vertex 4 --method mean_value,max_entropy,harmonic "
          "-o plot.png",
          "cevian plot scenes/curves/comb.yaml --vertex 1,4 --outside -o outside.png"},
         {text("curves", "CURVES", "A curves file of polygons", curves_).required(),
          text("-o,--output", "OUT", "The image; .exr and .tif hold the values themselves", output_)
              .required(),
          listOf(integer("--vertex", "A row for each, counted from 1 through the file (default: 1)",
                         1, INT_MAX, vertex_),
                 [this] { vertices_.push_back(vertex_.value_or(1) - 1); }),
          listOf(field_.flagFor("method"), [this] { methods_.push_back(field_.method); }),
          integer("--contours", "Lines between 0 and 1 (default: 9)", 0, 1000, contours_),
          flag("--outside", "Draw around the domain too, where the method is defined",
               showsOutside_),
          picture_.sizeArgument(), picture_.boundsArgument()}},
        {"tolerance", "beta", "time_limit"});
  }

  void run(const Console& console) override {
    planImage(output_);
    if (!isCurvesPath(curves_))
      throw InputError({curves_},
                       "plot draws polygons in the plane; for a mesh, use slice with --values");
    const CurvesFile file = readCurves(InputFile{curves_}, console.warner());
    const PolygonSet& domain = file.polygons();
    if (vertices_.empty()) vertices_ = {0};
    if (methods_.empty()) methods_.emplace_back();
    if (std::ranges::max(vertices_) >= domain.vertexCount()) {
      throw InputError({curves_},
                       fmt::format("there is no vertex {}; the last is {}",
                                   std::ranges::max(vertices_) + 1, domain.vertexCount()));
    }

    const Box2& bounds = domain.bounds();
    const Vec2 margin = Vec2{1, 1} * ((showsOutside_ ? 0.25 : 0.03) * bounds.diagonal());
    CoordinatePlot plot = {
        vertices_, {}, picture_.gridFor({bounds.low - margin, bounds.high + margin, false})};
    plot.contours = contours_.value_or(plot.contours);
    plot.showsOutside = showsOutside_;
    for (const std::optional<std::string>& method : methods_) {
      field_.method = method;
      plot.methods.push_back(
          field_.optionsFor(kForWeights, {Purpose::kTable, 0, console.warner()}));
    }
    const Image image = file.located([&] {
      ProgressBar bar(console);
      return holdsData(output_) ? plot.values(domain, bar.part())
                                : plot.draw(domain, bar.part(), console.warner());
    });
    writeImage(image, output_);
    console.noteAtEnd("Wrote " + output_);
  }

  std::string curves_, output_;
  std::vector<size_t> vertices_;
  std::vector<std::optional<std::string>> methods_;
  std::optional<int> vertex_, contours_;
  bool showsOutside_ = false;
  FieldArguments field_;
  PictureArguments picture_;
};

}  // namespace

const CommandMaker kPlotCommand = makeCommand<Plot>;

}  // namespace cevian
