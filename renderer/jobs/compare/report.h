#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "renderer/jobs/compare/comparison.h"

namespace cevian {

/// What there is to see of a comparison, for the page that differs most.
struct Evidence {
  std::array<std::optional<Image>, 2> pictures;  ///< Linear, and multiplied by any alpha.
  bool areFloats = false;
  std::optional<HeatMap> heatMap;
};

enum class Wanted { kFigures, kHeatMap, kPictures };

struct Finding {
  Comparison comparison;
  Evidence evidence = {};
};

using ReaderPair = std::array<std::unique_ptr<PageReader>, 2>;

/// Opens two pictures or volumes. Throws InputError if either cannot be read in full.
ReaderPair openPair(const InputFile& first, const InputFile& second);

/// Compares all pages, of which it holds only two pairs at a time. Throws InputError for what
/// cannot be read, or cannot be compared by these criteria.
Finding compareFiles(const ReaderPair& readers, const Criteria& criteria, Wanted wanted);

/// Shows the first page of a file that has nothing to be compared with, on side 0 or 1.
Evidence evidenceOfOne(PageReader& reader, int side);

/// Lists the pictures and volumes in either of two folders and below, by their relative paths.
std::vector<std::string> comparableFilesIn(const std::filesystem::path& first,
                                           const std::filesystem::path& second);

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
