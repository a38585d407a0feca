#include "tests/support/files.h"

#include <algorithm>
#include <fstream>
#include <random>
#include <sstream>

namespace cevian {

namespace fs = std::filesystem;

fs::path projectPath(const std::string& relative) {
  return fs::path(CEVIAN_SOURCE_DIR) / relative;
}

std::string readBytes(const fs::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

Scratch::Scratch()
    : folder_(fs::temp_directory_path() /
              ("cevian-test-" + std::to_string(std::random_device()()))) {
  fs::create_directories(folder_);
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

std::string Scratch::write(const std::string& name, std::string_view bytes) const {
  fs::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << bytes;
  return path(name);
}

std::vector<std::string> Scratch::names() const {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(folder_))
    names.push_back(entry.path().filename());
  std::ranges::sort(names);
  return names;
}

std::string errorOf(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "no error";
}

testing::AssertionResult contains(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "\"" << part << "\" is not in \"" << text << "\"";
}

void failOnWarning(const std::string& warning) {
  ADD_FAILURE() << warning;
}

}  // namespace cevian
