// This folder holds the shares of a job that is spread over machines, and their merging.
#pragma once

#include "renderer/core/job.h"
#include "renderer/io/input_file.h"
#include "renderer/jobs/parts/product.h"

namespace cevian {

/// What a part's file says about itself.
struct PartLabel {
  Share share;
  /// The command and the options that shape its result.
  std::string settings;
  /// A digest of the files that it read.
  std::string inputs;
  Product product;

  /// How `other` is from another job, or nothing.
  std::optional<std::string> mismatchOf(const PartLabel& other) const;
};

/// Throws InputError unless a part can be written there.
void planPart(const std::filesystem::path& path);

/// Takes the pages of the label's share.
std::unique_ptr<PageWriter> openPart(const PartLabel& label, const std::filesystem::path& path);

/// Throws InputError for a file that is no part.
PartLabel readPartLabel(const InputFile& file);

/// Whether the file is this very part, and can be read to its end.
bool isFinishedPart(const PartLabel& label, const std::filesystem::path& path);

/// All parts of one job.
class PartSet {
 public:
  /// The files may come in any order. Throws InputError for parts that are missing, repeated or
  /// from another job.
  explicit PartSet(const std::vector<InputFile>& files);

  const Product& product() const { return product_; }
  /// Hands over the pages of the whole job.
  void merge(PageWriter& pages, const Progress& progress) const;

 private:
  Image mergeTiles(const Progress& progress) const;

  Product product_;
  std::vector<InputFile> files_;  ///< By their place in the job.
};

}  // namespace cevian
