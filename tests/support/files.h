#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace cevian {

std::filesystem::path projectPath(const std::string& relative);

std::string readBytes(const std::filesystem::path& path);

/// A temporary folder.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::string path(const std::string& name) const { return folder_ / name; }
  /// Returns the path.
  std::string write(const std::string& name, std::string_view bytes) const;
  /// Sorted, hidden files included.
  std::vector<std::string> names() const;

 private:
  std::filesystem::path folder_;
};

/// The message of what `work` throws; "no error" otherwise.
std::string errorOf(const std::function<void()>& work);

testing::AssertionResult contains(const std::string& text, const std::string& part);

void failOnWarning(const std::string& warning);

}  // namespace cevian
