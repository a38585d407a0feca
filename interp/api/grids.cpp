#include "interp/api/domains.h"
#include "interp/api/host_arrays.h"
#include "interp/applications/sampling/slice.h"
#include "interp/applications/sampling/voxels.h"
#include "interp/math/batch.h"

using namespace cevian;
using namespace cevian::api;

namespace {

/// No array holds a grid with a longer side, and its counts still fit an int.
constexpr size_t kLongestGridSide = 1 << 20;

Box3 extentOf(const HostShape& shape, const Frame& frame) {
  if (shape.polygons) return inSpace(shape.polygons->bounds());
  return extentIn(frame, shape.positions, shape.solid("").givenFaces().cornerVertices());
}

int checkedSize(size_t size) {
  if (size < 1 || size > kLongestGridSide)
    throw std::invalid_argument("the size must be from 1 to 1048576");
  return int(size);
}

Slice sliceOf(const HostShape& shape, const cevian_slice* given) {
  const auto [size, axis, numbers, at] = required(given, "slice");
  const Vec3 normal = {numbers[0], numbers[1], numbers[2]};
  if (axis < 0 || axis > 2 || !isFinite(normal) || (at != nullptr && !std::isfinite(*at)))
    throw std::invalid_argument("a slice needs an axis from 0 to 2, and finite numbers");
  const Frame frame = shape.polygons     ? axisSliceFrame(2)
                      : normal == Vec3{} ? axisSliceFrame(axis)
                                         : obliqueSliceFrame(normalized(normal));
  const Box3 box = extentOf(shape, frame);
  return {frame,
          PixelGrid::around({{box.low.x, box.low.y}, {box.high.x, box.high.y}, false},
                            checkedSize(size)),
          at != nullptr && !shape.polygons ? *at : box.center().z};
}

/// A negative margin becomes the default.
VoxelGrid voxelsOf(const HostShape& shape, size_t size, int& margin) {
  shape.solid("voxels need");
  if (margin < 0) margin = defaultMarginFor(checkedSize(size));
  if (2 * int64_t{margin} >= checkedSize(size))
    throw std::invalid_argument("the size must be more than twice the margin");
  return VoxelGrid::around(extentOf(shape, axisSliceFrame(2)), int(size), margin);
}

VoxelGrid voxelsOf(const HostShape& shape, double side, int& margin) {
  shape.solid("voxels need");
  if (margin < 0) margin = kDefaultMargin;
  if (size_t(margin) > kLongestGridSide) throw std::invalid_argument("the margin is too wide");
  return voxelsOfSide(extentOf(shape, axisSliceFrame(2)), side, margin, int(kLongestGridSide));
}

cevian_grid gridOf(std::array<int, 3> counts, Vec3 first, std::array<Vec3, 3> steps) {
  cevian_grid grid = {};
  for (int i = 0; i < 3; ++i) {
    grid.counts[i] = counts[i];
    grid.first[i] = first[i];
    for (int axis = 0; axis < 3; ++axis) grid.steps[i][axis] = steps[i][axis];
  }
  return grid;
}

/// Writes a grid's samples into the host's arrays.
struct HostSamples final : VoxelSink {
  HostSamples(const cevian_field& field, std::array<int, 3> sides, const cevian_output* valueRows,
              const cevian_output* densityRows)
      : counts(sides),
        channels(field.field->channels()),
        values(valueRows, rowOf(0, 0, sides[2]), channels),
        density(densityRows, rowOf(0, 0, sides[2]), 1) {}

  size_t rowOf(int i, int j, int k) const { return (size_t(k) * counts[1] + j) * counts[0] + i; }
  void set(size_t row, std::span<const double> own, double share) const {
    values.setRow(row, own);
    density.setRow(row, {&share, 1});
  }

  void store(const VoxelRun& run, std::span<const double> own, const VoxelCover& cover) override {
    for (int i = run.begin; i < run.end; ++i) {
      set(rowOf(i, run.j, run.k), own.subspan((i - run.begin) * channels, channels),
          cover.density(cover.indexOf(i, run.j, run.k)));
    }
  }
  void endSlab(int /*first*/, int end, std::span<const std::vector<VoxelRun>> /*stored*/) override {
    reportFraction(double(end) / counts[2]);
  }

  std::array<int, 3> counts;
  size_t channels;
  HostOutput values, density;
};

/// `Size` is the number of voxels along the mesh, or the side of one.
template <class Size>
cevian_status findVoxelGrid(const cevian_domain* domain, Size size, int margin, cevian_grid* grid) {
  return guarded([&] {
    const VoxelGrid own = voxelsOf(*required(domain, "domain").shape, size, margin);
    required(grid, "grid") = gridOf(own.counts, own.center(0, 0, 0),
                                    {{{own.step, 0, 0}, {0, own.step, 0}, {0, 0, own.step}}});
  });
}

template <class Size>
cevian_status fillVoxels(const cevian_field* field, Size size, int margin,
                         const cevian_output* values, const cevian_output* density) {
  return guarded([&] {
    const VoxelGrid grid = voxelsOf(*required(field, "field").shape, size, margin);
    HostSamples out(*field, grid.counts, values, density);
    std::vector<int> firsts;
    for (int layer = 0; layer < grid.counts[2]; layer += kDeepestSlab) firsts.push_back(layer);
    field->runner.run([&] {
      sampleVoxels(*field->field, field->shape->solid(""), grid, margin, kDeepestSlab, firsts, out);
    });
  });
}

}  // namespace

cevian_status cevian_domain_slice_grid(const cevian_domain* domain, const cevian_slice* slice,
                                       cevian_grid* grid) {
  return guarded([&] {
    const Slice own = sliceOf(*required(domain, "domain").shape, slice);
    const double step = own.grid.bounds.size().x / own.grid.width;
    required(grid, "grid") = gridOf({own.grid.width, own.grid.height, 1}, own.center(0, 0),
                                    {own.frame.tangent * step, own.frame.bitangent * -step, {}});
  });
}

cevian_status cevian_field_slice(const cevian_field* field, const cevian_slice* slice,
                                 const cevian_output* values, const cevian_output* density) {
  return guarded([&] {
    const HostShape& shape = *required(field, "field").shape;
    const Slice own = sliceOf(shape, slice);
    const HostSamples out(*field, {own.grid.width, own.grid.height, 1}, values, density);
    const size_t tiles = own.grid.tileCount(kSliceTileSide);
    std::atomic<size_t> done = 0;
    field->runner.run([&] {
      const auto section = shape.polygons ? [&](Vec3 point) { return shape.contains(point); }
                                          : own.sectionOf(shape.solid(""));
      forEachChunk(tiles, 1, [&](size_t tile, size_t /*end*/) {
        own.sample(*field->field, section, own.grid.tile(tile, kSliceTileSide),
                   [&](int x, int y, auto row) { out.set(out.rowOf(x, y, 0), row, 1); });
        reportFraction(double(++done) / double(tiles));
      });
    });
  });
}

cevian_status cevian_domain_voxel_grid(const cevian_domain* domain, size_t size, int margin,
                                       cevian_grid* grid) {
  return findVoxelGrid(domain, size, margin, grid);
}

cevian_status cevian_domain_voxel_grid_of_side(const cevian_domain* domain, double side, int margin,
                                               cevian_grid* grid) {
  return findVoxelGrid(domain, side, margin, grid);
}

cevian_status cevian_field_voxels(const cevian_field* field, size_t size, int margin,
                                  const cevian_output* values, const cevian_output* density) {
  return fillVoxels(field, size, margin, values, density);
}

cevian_status cevian_field_voxels_of_side(const cevian_field* field, double side, int margin,
                                          const cevian_output* values,
                                          const cevian_output* density) {
  return fillVoxels(field, side, margin, values, density);
}
