#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "renderer/jobs/compare/comparison.h"

namespace cevian {

struct ImagePair {
  std::string name;
  /// Empty where one folder lacks the file.
  std::optional<std::filesystem::path> first, second;
};

/// The images in two folders and below, paired by their relative paths.
std::vector<ImagePair> pairImages(const std::filesystem::path& first,
                                  const std::filesystem::path& second);

/// The comparisons of several pairs, as JSON or as one HTML page that holds its pictures.
class Report {
 public:
  Report(double threshold, bool withPictures)
      : threshold_(threshold), withPictures_(withPictures) {}

  /// Reads and compares the pair.
  Comparison add(const ImagePair& pair);

  size_t failures() const;
  std::string json() const;
  std::string html() const;

 private:
  struct Entry {
    std::string name;
    Comparison comparison;
    std::string figures;  ///< In HTML.
  };

  double threshold_;
  bool withPictures_;
  std::vector<Entry> entries_;
};

std::string toJson(const Comparison& comparison);

}  // namespace cevian
