// The list of coordinate families, and the limit on what one may cost.

#include <algorithm>
#include <iomanip>
#include <iterator>
#include <sstream>

#include "interp/methods/family.h"

namespace cevian {
namespace {

const std::vector<Family>& families() {
  static const std::vector<Family> all = [] {
    std::vector<Family> list = {boundedMeanValueFamily(),  meanValueFamily(),
                                wachspressFamily(),        discreteHarmonicFamily(),
                                positiveMeanValueFamily(), harmonicFamily()};
    std::ranges::copy(maxEntropyFamilies(), std::back_inserter(list));
    return list;
  }();
  return all;
}

std::string roughDuration(double seconds) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(0);
  if (seconds < 2) {
    text << std::defaultfloat << std::setprecision(2) << seconds << " seconds";
  } else if (seconds < 120) {
    text << seconds << " seconds";
  } else if (seconds < 7200) {
    text << seconds / 60 << " minutes";
  } else {
    text << seconds / 3600 << " hours";
  }
  return text.str();
}

}  // namespace

const Family& findFamily(std::string_view name) {
  for (const Family& family : families()) {
    if (family.name == name) return family;
  }
  throw MethodError("unknown method '" + std::string(name) + "'");
}

void requireAffordable(double seconds, const std::string& work, const MethodOptions& options) {
  if (options.timeLimit > 0 && seconds > options.timeLimit) {
    throw CostError(options.method + " would take about " + roughDuration(seconds) + " on " + work +
                    ", which is over the time limit of " + roughDuration(options.timeLimit) +
                    "; mean_value fits");
  }
}

std::vector<std::string> methodNames() {
  std::vector<std::string> names;
  for (const Family& family : families()) names.emplace_back(family.name);
  return names;
}

}  // namespace cevian
