#include <fmt/format.h>

#include <ostream>

#include "renderer/io/output_file.h"
#include "renderer/jobs/compare/report.h"
#include "tools/cevian/command.h"

namespace cevian {
namespace {

class Diff final : public Command {
 public:
  Usage usage() override {
    return {"diff",
            "Compare two images, or two folders of images; exit status 1 if they differ",
            {"cevian diff expected.exr actual.exr --threshold 0.01 -o heat.png",
             "cevian diff expected/ actual/ -o report.html --json"},
            {text("first", "A", "An image or a folder", first_).required(),
             text("second", "B", "Another", second_).required(),
             number("--threshold", "T", "The largest error that passes (default: 0)", kNotNegative,
                    threshold_),
             text("-o,--output", "OUT", "A heat map of two images, or a report (.html)", output_),
             flag("--json", "Print the figures as JSON", asJson_)}};
  }

  int run(const Console& console) override {
    const bool isReport = extensionOf(output_) == ".html" || extensionOf(output_) == ".htm";
    const bool areFolders =
        std::filesystem::is_directory(first_) || std::filesystem::is_directory(second_);
    if (!output_.empty()) {
      if (areFolders && !isReport)
        throw InputError("the report on two folders needs a name that ends in .html");
      isReport ? requireWritable(output_) : requireImageWritable(output_);
    }
    Report report(threshold_.value_or(0), isReport);
    if (areFolders) {
      compareFolders(report, console);
    } else {
      const Comparison comparison =
          report.add({std::filesystem::path(second_).filename(), first_, second_});
      if (!output_.empty() && !isReport) writeHeatMap(comparison, console);
      console.results << (asJson_ ? toJson(comparison) : verdict(comparison)) << '\n';
    }
    if (isReport) writeText(report.html(), output_);
    return report.failures() == 0 ? kSuccess : kImagesDiffer;
  }

 private:
  static std::string verdict(const Comparison& comparison) {
    return (comparison.passed() ? "pass: " : "FAIL: ") + comparison.describe();
  }

  void writeHeatMap(const Comparison& comparison, const Console& console) const {
    const std::optional<Image> map = comparison.heatMap();
    map ? writeImage(*map, output_)
        : console.warner()("there is no heat map, since the images do not match up");
  }

  void compareFolders(Report& report, const Console& console) const {
    for (const std::string& path : {first_, second_}) {
      if (!std::filesystem::is_directory(path))
        throw InputError("'" + path + "' is not a folder; give two folders or two images");
    }
    const std::vector<ImagePair> pairs = pairImages(first_, second_);
    if (pairs.empty()) throw InputError("neither folder holds an image");
    std::string lines;
    {
      ProgressBar bar(console);
      for (const ImagePair& pair : pairs) {
        lines += pair.name + ": " + verdict(report.add(pair)) + "\n";
        bar.part()(1.0 / double(pairs.size()));
      }
    }
    console.results << (asJson_ ? report.json()
                                : fmt::format("{}{} of {} images differ", lines, report.failures(),
                                              pairs.size()))
                    << '\n';
  }

  std::string first_, second_, output_;
  std::optional<double> threshold_;
  bool asJson_ = false;
};

}  // namespace

std::unique_ptr<Command> diffCommand() {
  return std::make_unique<Diff>();
}

}  // namespace cevian
