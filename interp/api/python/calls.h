// This folder holds the Python package. Its native module only hands Python's objects to the
// functions of cevian.h; shapes, defaults and documentation are in the Python files.
#pragma once

#include <cevian.h>
#include <nanobind/nanobind.h>

#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace cevian::python {

namespace nb = nanobind;

using Progress = std::optional<nb::callable>;

/// An object's options, and what the library tells their callbacks.
class Channel {
 public:
  /// `options` has the attributes of the Python class Options.
  explicit Channel(nb::handle options);

  const cevian_options* options() const { return &options_; }
  void issueWarnings();

 private:
  std::optional<std::string> method_;
  cevian_options options_ = CEVIAN_OPTIONS_INIT;
  std::mutex mutex_;  ///< Any of the library's threads may warn.
  std::vector<std::string> warnings_;
};

/// Makes the call without the GIL, and raises its failure, or Ctrl-C, or else issues the warnings
/// of the channel, which may be null.
void run(const std::function<cevian_status()>& call, Channel* channel, const Progress& progress);

}  // namespace cevian::python
