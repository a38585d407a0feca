// This folder holds the writers and readers of volume formats.
#pragma once

#include <array>
#include <filesystem>
#include <memory>

#include "interp/applications/sampling/grids.h"
#include "renderer/io/image/page.h"

namespace cevian {

struct VolumeLayout {
  VoxelGrid grid;
  /// The values that a voxel has. A page holds at least three.
  size_t channels = 3;
};

/// Throws InputError for an unknown format or a place that cannot be written.
void planVolume(const std::filesystem::path& path);
void planDensity(const std::filesystem::path& path);

/// Whether the format is one for engines, which holds 8-bit sRGB with the density as alpha.
bool isVolumeTexture(const std::filesystem::path& path);
/// Says how many voxels such a file has, and how a sheet lays them out.
std::string describeTexture(const VoxelGrid& grid, const std::filesystem::path& path);

// These take the pages of bake().

/// OpenVDB, Mitsuba's grid, TIFF, NumPy's array or a texture, by the extension.
std::unique_ptr<PageWriter> openVolume(const VolumeLayout& layout,
                                       const std::filesystem::path& path);
std::unique_ptr<PageWriter> openVdb(const VolumeLayout& layout, const std::filesystem::path& path);
/// KTX2, DDS, or a PNG with the layers side by side.
std::unique_ptr<PageWriter> openVolumeTexture(const VoxelGrid& grid,
                                              const std::filesystem::path& path);

/// Mitsuba's format has room for one grid, so its density is a file of its own.
std::unique_ptr<PageWriter> openDensity(const VoxelGrid& grid, const std::filesystem::path& path);

// These give a page for each layer, by rising z, with the most y in its top row.

std::unique_ptr<PageReader> readVolPages(const InputFile& file);
/// OpenVDB's grids have no bounds of their own, so two files are read over the box that holds the
/// voxels of both. The grid "color" gives R, G and B, and the others give channels of their names.
std::array<std::unique_ptr<PageReader>, 2> readVdbPages(const InputFile& first,
                                                        const InputFile& second);

}  // namespace cevian
