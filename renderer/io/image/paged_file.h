// OpenEXR and TIFF files of several float images.

#pragma once

#include <memory>

#include "renderer/io/image/page.h"
#include "renderer/io/input_file.h"

namespace cevian {

/// For `pages` images of one size and the same channels, and at least one.
std::unique_ptr<PageWriter> openPagedFile(const std::filesystem::path& path, int pages,
                                          const std::string& description);

class PagedFile {
 public:
  /// Throws InputError, as does page().
  explicit PagedFile(InputFile file);
  ~PagedFile();

  std::string description() const;
  /// The page has to be of this size, and to have these channels in some order.
  Image page(int index, int width, int height, const std::vector<std::string>& channels);

 private:
  struct Reader;

  [[noreturn]] void fail(const std::string& cause) const;

  InputFile file_;
  std::unique_ptr<Reader> reader_;
};

}  // namespace cevian
