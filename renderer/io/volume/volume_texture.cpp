// Volumes as engines take them. Alpha does not multiply the colours, which therefore reach on
// through the margin, where it is 0.

#include <fmt/format.h>

#include "renderer/io/bytes.h"
#include "renderer/io/image/image_file.h"
#include "renderer/io/output_file.h"
#include "renderer/io/volume/volume_file.h"

namespace cevian {
namespace {

using Texel = std::array<uint8_t, 4>;

Texel texelOf(std::span<const float> voxel) {
  const auto byteOf = [](double level) {
    return uint8_t(level > 0 ? std::min(level, 1.0) * 255 + 0.5 : 0);
  };
  return {byteOf(linearToSrgb(voxel[0])), byteOf(linearToSrgb(voxel[1])),
          byteOf(linearToSrgb(voxel[2])), byteOf(voxel.back())};
}

template <class Number = uint32_t>
std::string packed(std::initializer_list<size_t> numbers) {
  return std::string(rawBytesOf(std::vector<Number>(numbers.begin(), numbers.end())));
}

std::string ktxHeader(const VoxelGrid& grid) {
  constexpr size_t kSrgbRgba8 = 43;  // VK_FORMAT_R8G8B8A8_SRGB
  // A basic descriptor of the Khronos Data Format, version 2: the RGBA model with the primaries of
  // BT.709, sRGB's curve and straight alpha; blocks of one texel and four bytes; and four samples.
  constexpr size_t kBlockSize = 24 + 4 * 16, kLinearAlpha = 0x1F;
  std::string format = packed({4 + kBlockSize, 0, 2 | kBlockSize << 16}) +
                       packed<uint8_t>({1, 1, 2, 0}) + packed({0, sizeof(Texel), 0});
  for (size_t c = 0; c < 4; ++c)
    format += packed<uint8_t>({8 * c, 0, 7, c < 3 ? c : kLinearAlpha}) + packed({0, 0, 255});

  std::string pairs;  // They have to be in the order of their keys.
  const auto addPair = [&](const std::string& key, const std::string& value) {
    pairs += packed({key.size() + value.size() + 2}) + key + '\0' + value + '\0';
    pairs.append(-pairs.size() % 4, '\0');
  };
  addPair("KTXorientation", "ruo");
  addPair("KTXwriter", "Cevian");
  addPair("cevianPlace", fmt::format("low corner {} {} {}; voxel size {}", grid.low.x, grid.low.y,
                                     grid.low.z, grid.step));

  constexpr size_t kFormatOffset = 80 + 24;  // After the header, and the index of one level.
  const size_t width = grid.counts[0], height = grid.counts[1], depth = grid.counts[2];
  const size_t pairsOffset = kFormatOffset + format.size(),
               bytes = sizeof(Texel) * width * height * depth;
  // A type of one byte; no array, one face, one level, and no supercompression.
  return "\xABKTX 20\xBB\r\n\x1A\n" + packed({kSrgbRgba8, 1, width, height, depth, 0, 1, 1, 0}) +
         packed({kFormatOffset, format.size(), pairsOffset, pairs.size()}) +
         packed<uint64_t>({0, 0, pairsOffset + pairs.size(), bytes, bytes}) + format + pairs;
}

/// The original header, with blue in the first byte, is the one that all readers take. OpenImageIO
/// 2.4 refuses the later one, which could name sRGB, and reads only one layer with red first.
std::string ddsHeader(const VoxelGrid& grid) {
  // DDSD_CAPS, HEIGHT, WIDTH, PITCH, PIXELFORMAT and DEPTH; DDPF_RGB and ALPHAPIXELS;
  // DDSCAPS_TEXTURE and COMPLEX; and DDSCAPS2_VOLUME.
  constexpr size_t kFields = 0x80100F, kRgba = 0x41, kCaps = 0x1008, kVolume = 0x200000;
  const size_t width = grid.counts[0], height = grid.counts[1], depth = grid.counts[2];
  return "DDS " + packed({124, kFields, height, width, sizeof(Texel) * width, depth, 1}) +
         std::string(44, '\0') + packed({32, kRgba, 0, 32, 0xFF0000, 0xFF00, 0xFF, 0xFF000000}) +
         packed({kCaps, kVolume, 0, 0, 0});
}

/// A header, then the texels with x fastest, then y, then z.
class TextureWriter final : public PageWriter {
 public:
  TextureWriter(const VoxelGrid& grid, const std::filesystem::path& path)
      : file_(path), isDds_(extensionOf(path) == ".dds") {
    file_.write(isDds_ ? ddsHeader(grid) : ktxHeader(grid));
  }

  void add(const Image& page) override {
    std::vector<Texel> row(page.width());
    for (int y = page.height() - 1; y >= 0; --y) {
      for (int x = 0; x < page.width(); ++x) {
        row[x] = texelOf(page.pixel(x, y));
        if (isDds_) std::swap(row[x][0], row[x][2]);
      }
      file_.write(rawBytesOf(row));
    }
  }

  void finish() override { file_.finish(); }

 private:
  OutputFile file_;
  bool isDds_;
};

/// The columns and the rows of a sheet's layers.
std::array<int, 2> tilesOf(const VoxelGrid& grid) {
  const int columns = int(std::ceil(std::sqrt(grid.counts[2])));
  return {columns, (grid.counts[2] + columns - 1) / columns};
}

class LayerSheetWriter final : public PageWriter {
 public:
  LayerSheetWriter(const VoxelGrid& grid, std::filesystem::path path)
      : path_(std::move(path)), columns_(tilesOf(grid)[0]), sheet_(blankSheet(grid, path_)) {}

  void add(const Image& page) override {
    const int left = added_ % columns_ * page.width(), top = added_ / columns_ * page.height();
    const SrgbTable& srgb = SrgbTable::get();
    for (int y = 0; y < page.height(); ++y) {
      for (int x = 0; x < page.width(); ++x) {
        const Texel texel = texelOf(page.pixel(x, y));
        const std::span<float> pixel = sheet_.pixel(left + x, top + y);
        // An Image's colours are multiplied by alpha. This one rounds to 0, but keeps them.
        pixel[3] = std::max(0.25F, float(texel[3])) / 255;
        for (int c = 0; c < 3; ++c) pixel[c] = srgb.decode(float(texel[c]) / 255) * pixel[3];
      }
    }
    ++added_;
  }

  void finish() override { writeImage(sheet_, path_); }

 private:
  static Image blankSheet(const VoxelGrid& grid, const std::filesystem::path& path) {
    const int width = tilesOf(grid)[0] * grid.counts[0], height = tilesOf(grid)[1] * grid.counts[1];
    requireImageSize(width, height, {path});
    requireMemory(double(sizeof(Texel) + 4 * sizeof(float)) * width * height, "the sheet", {path});
    return {width, height, {"R", "G", "B", "A"}};
  }

  std::filesystem::path path_;
  int columns_, added_ = 0;
  Image sheet_;
};

}  // namespace

bool isVolumeTexture(const std::filesystem::path& path) {
  const std::string extension = extensionOf(path);
  return extension == ".ktx2" || extension == ".dds" || extension == ".png";
}

std::string describeTexture(const VoxelGrid& grid, const std::filesystem::path& path) {
  std::string text =
      fmt::format("It has {} by {} by {} voxels", grid.counts[0], grid.counts[1], grid.counts[2]);
  if (extensionOf(path) == ".png")
    text += fmt::format(", with its layers in {} columns and {} rows", tilesOf(grid)[0],
                        tilesOf(grid)[1]);
  return text;
}

std::unique_ptr<PageWriter> openVolumeTexture(const VoxelGrid& grid,
                                              const std::filesystem::path& path) {
  if (extensionOf(path) == ".png") return std::make_unique<LayerSheetWriter>(grid, path);
  return std::make_unique<TextureWriter>(grid, path);
}

}  // namespace cevian
