#pragma once

#include <string>
#include <vector>

#include "renderer/jobs/compare/file_pair.h"

namespace cevian {

/// The outcome for one pair of files.
struct ReportEntry {
  std::string name;
  Comparison comparison;
  /// Whether the pair could not be compared at all. The comparison's mismatch then says why.
  bool isError = false;
  std::string viewer = "";  ///< From viewerOf().
};

using Report = std::vector<ReportEntry>;

size_t countFailures(const Report& report);

std::string toJson(const Comparison& comparison);
std::string toJson(const Report& report);
std::string toJunit(const Report& report, const std::string& suite);

/// Makes one page that holds its pictures and its script, with the failures first.
std::string toHtml(const Report& report);
/// Encodes the pictures for that page, which is much smaller than keeping them.
std::string viewerOf(const Evidence& evidence, const std::array<std::string, 2>& captions);

/// Makes any bytes, such as a file's name, into plain text for HTML and XML.
std::string escapeMarkup(const std::string& text);

}  // namespace cevian
