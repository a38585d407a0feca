#include "renderer/io/volume/volume_file.h"

#include <fmt/format.h>

#include "renderer/io/bytes.h"
#include "renderer/io/image/page.h"
#include "renderer/io/output_file.h"
#include "renderer/io/table_file.h"

namespace cevian {
namespace {

namespace fs = std::filesystem;

/// Mitsuba's grid or NumPy's array: a header, then the voxels with x fastest and channels adjacent.
class VolWriter final : public PageWriter {
 public:
  /// An empty name stands for zeros.
  VolWriter(const VoxelGrid& grid, std::vector<std::string> channels, const fs::path& path)
      : file_(path), channels_(std::move(channels)) {
    if (isNpyPath(path)) {
      std::vector<size_t> shape(grid.counts.rbegin(), grid.counts.rend());
      if (channels_[0] != "density") shape.push_back(channels_.size());
      file_.write(npyHeader(sizeof(float), shape));
      return;
    }
    constexpr int32_t kFloatEncoding = 1;
    const Vec3 low = grid.low, high = low + grid.size();
    file_.write("VOL\3");
    file_.write(rawBytesOf(std::array{kFloatEncoding, grid.counts[0], grid.counts[1],
                                      grid.counts[2], int32_t(channels_.size())}));
    file_.write(rawBytesOf(std::array{float(low.x), float(low.y), float(low.z), float(high.x),
                                      float(high.y), float(high.z)}));
  }

  void add(const Image& page) override {
    const size_t stride = channels_.size();
    std::vector<float> row(page.width() * stride);
    for (int y = page.height() - 1; y >= 0; --y) {
      for (size_t c = 0; c < stride; ++c) {
        const std::optional<size_t> from = page.findChannel(channels_[c]);
        for (int x = 0; from && x < page.width(); ++x)
          row[x * stride + c] = page.pixel(x, y)[*from];
      }
      file_.write(rawBytesOf(row));
    }
  }

  void finish() override { file_.finish(); }

 private:
  OutputFile file_;
  std::vector<std::string> channels_;
};

/// Pages like those of a stack of slices.
class TiffWriter final : public PageWriter {
 public:
  TiffWriter(const VoxelGrid& grid, const fs::path& path)
      : file_(openPagedFile(path, grid.counts[2],
                            fmt::format("Cevian volume 1; low corner {} {} {}; voxel size {}",
                                        grid.low.x, grid.low.y, grid.low.z, grid.step))) {}

  void add(const Image& page) override {
    Image values = page.firstChannels(page.channels() - 1);
    for (int y = 0; y < page.height(); ++y) {
      for (int x = 0; x < page.width(); ++x)
        values.pixel(x, y)[3] = page.pixel(x, y).back() > 0.5F ? 1 : 0;
    }
    file_->add(values);
  }

  void finish() override { file_->finish(); }

 private:
  std::unique_ptr<PageWriter> file_;
};

}  // namespace

void planVolume(const fs::path& path) {
  const std::string extension = extensionOf(path);
  if (extension != ".vdb" && extension != ".vol" && extension != ".tif" && extension != ".tiff" &&
      !isNpyPath(path) && !isVolumeTexture(path))
    failToWrite(path,
                "end a volume's name in .vdb, .vol or .tif, in .npy, or in .ktx2, .dds or .png");
  Transaction::planOutput(path);
}

void planDensity(const fs::path& path) {
  if (extensionOf(path) != ".vol" && !isNpyPath(path))
    failToWrite(path, "end the density's name in .vol or .npy");
  Transaction::planOutput(path);
}

std::unique_ptr<PageWriter> openVolume(const VolumeLayout& layout, const fs::path& path) {
  if (extensionOf(path) == ".vdb") return openVdb(layout, path);
  if (isVolumeTexture(path)) return openVolumeTexture(layout.grid, path);
  const bool isVol = extensionOf(path) == ".vol";
  if (!isVol && !isNpyPath(path)) return std::make_unique<TiffWriter>(layout.grid, path);
  size_t count = layout.channels;
  if (isVol && count > 6) {
    failToWrite(
        path,
        fmt::format("the data have {} channels, and a .vol file holds at most 6; use .vdb or .tif",
                    count));
  }
  if (isVol && count != 1) count = count <= 3 ? 3 : 6;  // Mitsuba reads 1, 3 or 6.
  std::vector<std::string> channels = {"R", "G", "B"};
  for (size_t c = 3; c < count; ++c) channels.push_back("C" + std::to_string(c + 1));
  channels.resize(count);
  return std::make_unique<VolWriter>(layout.grid, std::move(channels), path);
}

std::unique_ptr<PageWriter> openDensity(const VoxelGrid& grid, const fs::path& path) {
  return std::make_unique<VolWriter>(grid, std::vector<std::string>{"density"}, path);
}

}  // namespace cevian
