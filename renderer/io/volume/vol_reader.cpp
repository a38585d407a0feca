#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>

#include "renderer/io/bytes.h"
#include "renderer/io/volume/volume_file.h"

namespace cevian {
namespace {

class VolPages final : public PageReader {
 public:
  explicit VolPages(const InputFile& file) : file_(file), stream_(file.path, std::ios::binary) {
    file.requireReadable();
    char header[48];
    if (!stream_.read(header, sizeof(header)) || std::string_view(header, 4) != "VOL\3")
      fail("it is not a Mitsuba grid of version 3");
    if (loadNumber<int32_t>(header + 4) != 1) fail("its voxels are not 32-bit floats");
    double samples = 1;
    for (int i = 0; i < 4; ++i) {
      samples *= counts_[i] = loadNumber<int32_t>(header + 8 + 4 * i);
      if (counts_[i] < 1 || counts_[i] > kLongestVolumeSide)
        fail("its header gives an impossible size");
    }
    for (int i = 0; i < 6; ++i) bounds_[i] = loadNumber<float>(header + 24 + 4 * i);
    if (sizeof(header) + samples * sizeof(float) != double(std::filesystem::file_size(file.path)))
      fail("its length is not the one that its header announces");
  }

  std::string placement() const override {
    return fmt::format("the bounds {:g}", fmt::join(bounds_, " "));
  }

  std::optional<Page> next() override {
    const auto [width, height, depth, count] = counts_;
    if (layer_ == depth) return std::nullopt;
    std::vector<std::string> channels(count, "Y");
    for (int c = 0; c < count && count > 1; ++c)
      channels[c] = c < 3 ? std::string(1, "RGB"[c]) : fmt::format("C{}", c + 1);
    Page page = Page::ofFloats(fmt::format("layer {}", ++layer_), width, height, channels);
    const size_t row = size_t(width) * count;
    for (int y = height - 1; y >= 0; --y) {
      if (!stream_.read(reinterpret_cast<char*>(&page.floats()[y * row]),
                        long(row * sizeof(float))))
        fail("it ends early");
    }
    return page;
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const { throw InputError(file_.at(), cause); }

  InputFile file_;
  std::ifstream stream_;
  std::array<int32_t, 4> counts_;  ///< Along x, y and z, and of channels.
  std::array<float, 6> bounds_;
  int layer_ = 0;
};

}  // namespace

std::unique_ptr<PageReader> readVolPages(const InputFile& file) {
  return std::make_unique<VolPages>(file);
}

}  // namespace cevian
