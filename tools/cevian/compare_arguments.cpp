#include "tools/cevian/compare_arguments.h"

#include <fmt/format.h>

#include <ostream>

#include "renderer/io/image/image_file.h"
#include "renderer/io/output_file.h"
#include "renderer/io/words.h"

namespace cevian {

Command::Usage CompareArguments::addedTo(Command::Usage usage) {
  usage.arguments.insert(
      usage.arguments.end(),
      {number("--threshold", "T", "The largest error that a pixel passes with (default: 0)",
              kNotNegative, threshold_),
       {"--allow", "N|P%", "So many pixels may fail, or this share of them (default: 0)",
        [this](const std::string& word) { takeAllowance(word); }},
       number("--hard-threshold", "T", "No pixel may differ by more, whatever else is allowed",
              kNotNegative, criteria_.hardThreshold),
       text("--mask", "IMAGE", "Leave out the pixels where this image is black", mask_),
       flag("--ignore-hidden", "Leave out the colours under an alpha of 0",
            criteria_.ignoresHidden),
       flag("--perceptual", "Fail only the colours that a person could tell apart", isPerceptual_),
       text("--junit", "OUT.xml", "Also write the results for a CI server", junit_),
       flag("--json", "Print the figures as JSON", asJson_)});
  return usage;
}

void CompareArguments::takeAllowance(const std::string& word) {
  const bool isShare = word.ends_with('%');
  const double amount =
      parseNumber(std::string_view(word).substr(0, word.size() - (isShare ? 1 : 0))).value_or(-1);
  if (!(amount >= 0 && (isShare ? amount <= 100 : amount == std::floor(amount) && amount < 1e18)))
    throw InputError("expected a whole number of pixels, or a share such as 0.5%, but found " +
                     inQuotes(word));
  criteria_.allowedPixels = isShare ? 0 : size_t(amount);
  criteria_.allowedShare = isShare ? amount / 100 : 0;
}

void CompareArguments::prepare(Criteria::Test byDefault, const std::string& page) {
  page_ = page;
  for (const std::string& path : {page_, junit_}) {
    if (!path.empty()) Transaction::planOutput(path);
  }
  criteria_.test = isPerceptual_ ? Criteria::Test::kPerceptual : byDefault;
  criteria_.threshold = threshold_.value_or(0);
  if (!mask_.empty()) criteria_.mask = std::make_shared<Image>(readImage({mask_}).linearColors());
}

ReportEntry CompareArguments::entryFor(std::string name, const std::array<std::string, 2>& captions,
                                       const std::function<Finding(Wanted)>& compare) const {
  try {
    const Finding finding = compare(page_.empty() ? Wanted::kFigures : Wanted::kPictures);
    return {std::move(name), finding.comparison, false, viewerOf(finding.evidence, captions)};
  } catch (const InputError& error) {
    return {std::move(name), {criteria_, error.what()}, true};
  }
}

void CompareArguments::print(const Report& report, const Console& console) const {
  if (asJson_) {
    console.results << toJson(report) << '\n';
    return;
  }
  for (const ReportEntry& entry : report)
    console.results << entry.name << ": " << verdictOf(entry.comparison) << '\n';
  console.results << fmt::format("{} of {} images differ\n", countFailures(report), report.size());
}

int CompareArguments::finish(const Report& report, const std::string& suite,
                             const Console& console) const {
  if (!page_.empty()) writeText(toHtml(report), page_);
  if (!junit_.empty()) writeText(toJunit(report, suite), junit_);
  int status = countFailures(report) == 0 ? kSuccess : kImagesDiffer;
  for (const ReportEntry& entry : report) {
    if (!entry.isError) continue;
    const std::string cause = entry.comparison.describe();
    console.messages << "error: " << (cause.find(entry.name) == cause.npos ? entry.name + ": " : "")
                     << cause << '\n';
    status = kBadInput;
  }
  return status;
}

std::string verdictOf(const Comparison& comparison) {
  return (comparison.passed() ? "pass: " : "FAIL: ") + comparison.describe();
}

bool isHtmlPath(const std::string& path) {
  return extensionOf(path) == ".html" || extensionOf(path) == ".htm";
}

}  // namespace cevian
