// This folder holds the jobs that need no rays, such as slices, bakes and plots.
#pragma once

#include "interp/applications/sampling/slice.h"
#include "renderer/assets/fields/field_channels.h"
#include "renderer/assets/fields/surface_data.h"
#include "renderer/core/job.h"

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

}  // namespace cevian
