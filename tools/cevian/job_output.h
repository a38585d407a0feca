#pragma once

#include <map>

#include "renderer/io/digest.h"
#include "renderer/jobs/parts/product.h"
#include "tools/cevian/command.h"

namespace cevian {

/// The output of a command that can be split with --part: either the whole product, or a part.
class JobOutput {
 public:
  Argument outputArgument(std::string help);
  Argument densityArgument();
  /// Adds --part and --skip-finished, and keeps note of the options that shape the result.
  Command::Usage withParts(Command::Usage usage);

  bool isPart() const { return share_.has_value(); }
  Share share() const { return share_.value_or(Share{}); }
  const std::filesystem::path& path() const { return destination_.path; }

  /// Call this before reading any input. It checks that the output can be written.
  void prepare(Product::Kind kind, int pages = 1);
  /// `work` makes the pages of share(), unless they can be skipped.
  void write(const Product& product, const Console& console,
             const std::function<void(PageWriter&)>& work);

 private:
  Destination destination_;
  std::optional<Share> share_;
  bool skipsFinished_ = false;
  std::string command_;
  std::multimap<std::string, std::string> options_;
  std::optional<InputDigest> inputs_;
};

}  // namespace cevian
