#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "renderer/io/image/color_profile.h"
#include "renderer/io/image/image.h"
#include "renderer/io/input_file.h"

namespace cevian {

/// One rectangle of samples from a file, in a type that loses none of their digits: a picture, a
/// part, a frame, a reduced copy or a layer of a volume.
struct Page {
  std::string name;  ///< Says which of its file's pages it is, such as "part 2".
  /// The size of the picture. Only OpenEXR can store a rectangle other than this.
  int shownWidth = 0, shownHeight = 0;
  /// The stored rectangle, from the picture's top left corner. There are zeros around it.
  int64_t left = 0, top = 0;
  int width = 0, height = 0;
  std::vector<std::string> channels;
  /// Whether the file holds integers. They span 0 to 1, and their colours are sRGB.
  bool isEncoded = false;
  bool isPremultiplied = false;
  /// Row after row from the top, with the channels of a pixel adjacent.
  std::variant<std::vector<uint8_t>, std::vector<uint16_t>, std::vector<float>, std::vector<double>>
      samples = {};
  /// What its colours mean, unless they are sRGB integers or linear floats.
  ColorProfile::Pointer profile = nullptr;

  /// Makes a page of zeros in single precision.
  static Page ofFloats(std::string name, int width, int height, std::vector<std::string> channels) {
    Page page = {std::move(name), width, height, 0, 0, width, height, std::move(channels)};
    page.samples = std::vector<float>(size_t(width) * height * page.channels.size());
    return page;
  }
  std::vector<float>& floats() { return std::get<std::vector<float>>(samples); }
};

/// Reads the pages of a file in turn. Faults throw InputError.
class PageReader {
 public:
  virtual ~PageReader() = default;

  /// Returns nothing after the last page.
  virtual std::optional<Page> next() = 0;
  /// For a volume, says in words where its voxels lie.
  virtual std::string placement() const { return ""; }
};

/// Reads every part, page, frame and reduced copy of a picture, or refuses the file.
std::unique_ptr<PageReader> readPages(const InputFile& file);
/// Gives an image in memory as one page.
std::unique_ptr<PageReader> pagesOf(const Image& image);

/// Whether the file starts as a picture does, or has a picture's extension.
bool seemsToBePicture(const std::filesystem::path& path);

/// Takes the images of an output one by one, so that they need not fit in memory together. Faults
/// throw InputError.
class PageWriter {
 public:
  virtual ~PageWriter() = default;
  virtual void add(const Image& page) = 0;
  /// Call this after the last page. If it is never called, no file is left behind.
  virtual void finish() = 0;
};

/// An OpenEXR or TIFF file, for `pages` float images of one size and the same channels, and at
/// least one.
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
