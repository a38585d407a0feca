// This folder holds the jobs that need no rays, such as slices, bakes and plots.
#pragma once

#include "interp/applications/sampling/pixel_grid.h"
#include "renderer/assets/fields/field_channels.h"
#include "renderer/assets/fields/interior_field.h"
#include "renderer/core/progress.h"
#include "renderer/core/share.h"

namespace cevian {

/// The frames of slices have the image's right as tangent and its up as bitangent.
Frame axisSliceFrame(int axis);
Frame obliqueSliceFrame(Vec3 unitNormal);

/// Around the mesh, in the frame's coordinates.
Box3 extentIn(const Frame& frame, const Mesh& mesh);

inline constexpr int kSliceTileSide = 128;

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
