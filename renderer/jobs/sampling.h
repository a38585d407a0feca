// This folder holds the jobs that need no rays, such as slices, bakes and plots.
#pragma once

#include "interp/applications/sampling/grids.h"
#include "interp/applications/sampling/slice.h"
#include "renderer/assets/fields/field_channels.h"
#include "renderer/assets/fields/surface_data.h"
#include "renderer/core/job.h"
#include "renderer/io/image/page.h"

namespace cevian {

struct SliceView {
  Frame frame;
  PixelGrid grid;
  FieldChannels channels;
  bool withPositions = false;

  std::vector<std::string> channelNames() const;
};

/// The field on the plane at `offset` along the frame's normal; transparent outside the mesh.
Image cutSlice(const InteriorField& field, const SliceView& view, double offset,
               const Progress& progress, Share share = {});

struct BakeView {
  VoxelGrid grid;
  int margin;
  FieldChannels channels;

  /// Those of `channels`, with "A" at 1 where a voxel has values; then "density".
  std::vector<std::string> channelNames() const;
  /// The layers that are worked on together.
  int slabDepth() const;
};

/// Hands over a page for each layer of the share's slabs, by rising z. Its top row has the most y.
void bake(const InteriorField& field, const BakeView& view, Share share, PageWriter& pages,
          const Progress& progress);

}  // namespace cevian
