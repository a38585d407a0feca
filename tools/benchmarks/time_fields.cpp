// Our side of the slice and bake benchmarks: times one thread, and leaves sample points for the
// peer.

#include <fmt/core.h>
#include <tbb/global_control.h>

#include "interp/simd/targets.h"
#include "renderer/fields/slice.h"
#include "renderer/files/table_file.h"
#include "renderer/volume/bake.h"
#include "tools/benchmarks/timing.h"

namespace cevian {
namespace {

constexpr int kSliceSize = 1024, kBakeSize = 256, kBakeMargin = 3;
constexpr size_t kSamples = 4000;

void save(const Table& table, const std::filesystem::path& path) {
  OutputFile file(path);
  writeRows(table, file);
  file.commit();
}

/// Counts the inside points of a job, and keeps every `stride`th with its values.
struct Samples {
  size_t stride, inside = 0;
  Table points{0, 3}, values{0, 3};

  void add(Vec3 point, Color value) {
    if (inside++ % stride != 0) return;
    points.append({point.x, point.y, point.z});
    values.append({value.x, value.y, value.z});
  }
};

/// With `samples` null, it drops the pages.
class VoxelSampler final : public PageWriter {
 public:
  VoxelSampler(const VoxelGrid& grid, Samples* samples) : grid_(grid), samples_(samples) {}

  void add(const Image& page) override {
    for (int y = 0; samples_ != nullptr && y < page.height(); ++y) {
      for (int x = 0; x < page.width(); ++x) {
        if (page.pixel(x, y).back() <= 0.5F) continue;
        samples_->add(grid_.center(x, page.height() - 1 - y, layer_), page.color(x, y));
      }
    }
    ++layer_;
  }

  void commit() override {}

 private:
  VoxelGrid grid_;
  Samples* samples_;
  int layer_ = 0;
};

double timeSlice(const InteriorField& field, Samples& samples) {
  const Box3& box = field.data().model().bounds();
  const SliceView view = {
      axisSliceFrame(2),
      PixelGrid::around({{box.low.x, box.low.y}, {box.high.x, box.high.y}, false}, kSliceSize),
      {3, std::nullopt}};
  Image slice(1, 1, {});
  const double seconds =
      secondsFor([&] { slice = cutSlice(field, view, box.center().z, ignoreProgress); });
  for (int y = 0; y < slice.height(); ++y) {
    for (int x = 0; x < slice.width(); ++x) {
      const Vec2 place = view.grid.center(x, y);
      if (slice.pixel(x, y)[3] > 0)
        samples.add({place.x, place.y, box.center().z}, slice.color(x, y));
    }
  }
  return seconds;
}

double timeBake(const InteriorField& field, Samples& samples) {
  const BakeView view = {VoxelGrid::around(field.data().model().bounds(), kBakeSize, kBakeMargin),
                         kBakeMargin,
                         {3, std::nullopt}};
  const auto bakeInto = [&](Samples* target) {
    VoxelSampler pages(view.grid, target);
    bake(field, view, {}, pages, ignoreProgress);
  };
  bakeInto(&samples);
  return secondsFor([&] { bakeInto(nullptr); });
}

void run(const std::string& mesh, const std::filesystem::path& folder) {
  const tbb::global_control oneThread(tbb::global_control::max_allowed_parallelism, 1);
  Assets assets([](const std::string&) {});
  const auto data = std::make_shared<SurfaceData>(
      assets.model({mesh}), DataSource{{{folder / "values.csv"}}, {}, {}}, assets);
  const InteriorField exact(data, {}), fast(data, {.tolerance = kImageTolerance});
  Samples slice = {kSliceSize * kSliceSize / 2 / kSamples};
  Samples volume = {kBakeSize * kBakeSize * kBakeSize / 8 / kSamples};
  const double sliceSeconds = timeSlice(fast, slice), bakeSeconds = timeBake(fast, volume);
  Table exactValues;
  const double exactSeconds = secondsFor([&] { exactValues = exact.evaluate(slice.points); });
  save(slice.points, folder / "points.csv");
  save(exactValues, folder / "slice_exact.csv");
  save(slice.values, folder / "slice.csv");
  save(exact.evaluate(volume.points), folder / "bake_exact.csv");
  save(volume.values, folder / "bake.csv");
  fmt::print(
      R"({{"simd": "{}", "pixels": {}, "voxels": {}, "exact": {}, "slice": {}, "bake": {}}})",
      simdTargets()[0], slice.inside, volume.inside, double(slice.points.rows()) / exactSeconds,
      double(slice.inside) / sliceSeconds, double(volume.inside) / bakeSeconds);
}

}  // namespace
}  // namespace cevian

int main(int count, char** words) {
  try {
    if (count != 3) throw std::invalid_argument("usage: time_fields MESH FOLDER");
    cevian::run(words[1], words[2]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
