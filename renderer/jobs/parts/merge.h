#pragma once

#include "renderer/core/progress.h"
#include "renderer/jobs/parts/part_file.h"

namespace cevian {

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
