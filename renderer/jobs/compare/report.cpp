#include "renderer/jobs/compare/report.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

namespace cevian {
namespace {

using Json = nlohmann::ordered_json;

Json fieldsOf(const Comparison& comparison) {
  Json json = {{"passed", comparison.passed()}, {"threshold", comparison.criteria.threshold}};
  if (comparison.mismatch) {
    json["mismatch"] = *comparison.mismatch;
    return json;
  }
  json.update({{"max_error", comparison.largestError},
               {"rmse", comparison.rmse()},
               {"psnr", comparison.psnr()},
               {"pixels", comparison.pixels},
               {"pixels_over_threshold", comparison.failedPixels},
               {"nan_pixels", comparison.invalidPixels},
               {"pixels_over_hard_threshold", comparison.pixelsOverHardThreshold},
               {"pages", comparison.pages}});
  if (const std::optional<WorstPlace>& worst = comparison.worst)
    json["worst"] = {
        {"page", worst->page}, {"channel", worst->channel}, {"x", worst->x}, {"y", worst->y}};
  return json;
}

/// File names need not be UTF-8.
std::string print(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

size_t countFailures(const Report& report) {
  return std::ranges::count_if(report, [](const ReportEntry& e) { return !e.comparison.passed(); });
}

std::string toJson(const Comparison& comparison) {
  return print(fieldsOf(comparison));
}

std::string toJson(const Report& report) {
  Json images = Json::array();
  for (const ReportEntry& entry : report) {
    images.push_back({{"name", entry.name}});
    images.back().update(fieldsOf(entry.comparison));
  }
  const size_t failures = countFailures(report);
  return print({{"passed", failures == 0}, {"failures", failures}, {"images", images}});
}

std::string toJunit(const Report& report, const std::string& suite) {
  const size_t errors = std::ranges::count(report, true, &ReportEntry::isError);
  const std::string counts = fmt::format(R"(tests="{}" failures="{}" errors="{}")", report.size(),
                                         countFailures(report) - errors, errors);
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n<testsuite name=\"{1}\" "
      "{0}>\n",
      counts, suite);
  for (const ReportEntry& entry : report) {
    const std::string text = escapeMarkup(entry.comparison.describe());
    xml += fmt::format(R"(<testcase classname="{}" name="{}">)", suite, escapeMarkup(entry.name));
    xml += entry.comparison.passed() ? fmt::format("<system-out>{}</system-out>", text)
                                     : fmt::format(R"(<{0} message="{1}">{1}</{0}>)",
                                                   entry.isError ? "error" : "failure", text);
    xml += "</testcase>\n";
  }
  return xml + "</testsuite>\n</testsuites>\n";
}

std::string escapeMarkup(const std::string& text) {
  std::string escaped;
  // The way through JSON replaces what is not UTF-8.
  for (const char c : Json::parse(print(text)).get<std::string>()) {
    if (std::string_view("<>&\"'\t\n\r").find(c) != std::string_view::npos) {
      escaped += fmt::format("&#{};", int{c});
    } else if (static_cast<unsigned char>(c) < ' ') {
      escaped += "&#xFFFD;";  // XML has no way to write the other control characters.
    } else {
      escaped += c;
    }
  }
  // Nor can it hold the two last code points of the basic plane.
  for (const char* banned : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"}) {
    for (size_t at = 0; (at = escaped.find(banned, at)) != std::string::npos;)
      escaped[at + 2] = '\xBD';
  }
  return escaped;
}

}  // namespace cevian
