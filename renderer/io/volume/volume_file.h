// This folder holds the writers of volume formats.
#pragma once

#include <filesystem>
#include <memory>

#include "renderer/io/image/page_writer.h"
#include "renderer/io/volume/voxel_grid.h"

namespace cevian {

struct VolumeLayout {
  VoxelGrid grid;
  /// The values that a voxel has. A page holds at least three.
  size_t channels = 3;
};

/// Throws InputError for an unknown format or a place that cannot be written.
void requireVolumeWritable(const std::filesystem::path& path);
void requireDensityWritable(const std::filesystem::path& path);

// These take the pages of bake().

/// OpenVDB, Mitsuba's grid or TIFF, by the extension.
std::unique_ptr<PageWriter> openVolume(const VolumeLayout& layout,
                                       const std::filesystem::path& path);
std::unique_ptr<PageWriter> openVdb(const VolumeLayout& layout, const std::filesystem::path& path);

/// Mitsuba's format has room for one grid, so its density is a file of its own.
std::unique_ptr<PageWriter> openDensity(const VoxelGrid& grid, const std::filesystem::path& path);

}  // namespace cevian
