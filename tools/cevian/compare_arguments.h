#pragma once

#include <functional>

#include "renderer/jobs/compare/report.h"
#include "tools/cevian/command.h"

namespace cevian {

/// The options that `diff` and `test` share, and the reports that they write.
class CompareArguments {
 public:
  /// Adds the options to a command's own.
  Command::Usage addedTo(Command::Usage usage);

  /// Reads the mask, and checks that the reports can be written. `page` is the name of the HTML
  /// report, or empty for none.
  void prepare(Criteria::Test byDefault, const std::string& page);
  const Criteria& criteria() const { return criteria_; }
  bool isPerceptual() const { return isPerceptual_; }
  bool wantsJson() const { return asJson_; }

  /// Runs one comparison for the report. If it throws InputError, the entry is an error, so that
  /// one bad file does not hide how the others fared.
  ReportEntry entryFor(std::string name, const std::array<std::string, 2>& captions,
                       const std::function<Finding(Wanted)>& compare) const;
  /// Prints a line for each entry, or the JSON.
  void print(const Report& report, const Console& console) const;
  /// Writes the report files, and returns the exit status.
  int finish(const Report& report, const std::string& suite, const Console& console) const;

 private:
  void takeAllowance(const std::string& word);

  Criteria criteria_;
  std::optional<double> threshold_;
  std::string mask_, junit_, page_;
  bool isPerceptual_ = false, asJson_ = false;
};

/// "pass: " or "FAIL: ", and the figures.
std::string verdictOf(const Comparison& comparison);

bool isHtmlPath(const std::string& path);

}  // namespace cevian
