// Our side of the slice benchmark: times one thread, and leaves sample points for the peer.

#include <fmt/core.h>
#include <tbb/global_control.h>

#include "interp/simd/targets.h"
#include "renderer/fields/slice.h"
#include "renderer/files/table_file.h"
#include "tools/benchmarks/timing.h"

namespace cevian {
namespace {

constexpr int kSize = 1024;
constexpr size_t kSamples = 4000;

void save(const Table& table, const std::filesystem::path& path) {
  OutputFile file(path);
  writeRows(table, file);
  file.commit();
}

void run(const std::string& mesh, const std::filesystem::path& folder) {
  const tbb::global_control oneThread(tbb::global_control::max_allowed_parallelism, 1);
  Assets assets([](const std::string&) {});
  const auto data = std::make_shared<SurfaceData>(
      assets.model({mesh}), DataSource{{{folder / "values.csv"}}, {}, {}}, assets);
  const InteriorField exact(data, {}), fast(data, {.tolerance = kImageTolerance});
  const Box3& box = data->model().bounds();
  const SliceView view = {
      axisSliceFrame(2),
      PixelGrid::around({{box.low.x, box.low.y}, {box.high.x, box.high.y}, false}, kSize),
      {3, std::nullopt}};
  Image slice(1, 1, {});
  const double sliceSeconds =
      secondsFor([&] { slice = cutSlice(fast, view, box.center().z, ignoreProgress); });

  std::vector<std::pair<int, int>> inside;
  for (int y = 0; y < slice.height(); ++y) {
    for (int x = 0; x < slice.width(); ++x) {
      if (slice.pixel(x, y)[3] > 0) inside.emplace_back(x, y);
    }
  }
  Table points(0, 3), fastValues(0, 3), exactValues;
  for (size_t i = 0; i < kSamples; ++i) {
    const auto [x, y] = inside[i * inside.size() / kSamples];
    points.append({view.grid.center(x, y).x, view.grid.center(x, y).y, box.center().z});
    fastValues.append({slice.color(x, y).x, slice.color(x, y).y, slice.color(x, y).z});
  }
  const double exactSeconds = secondsFor([&] { exactValues = exact.evaluate(points); });
  save(points, folder / "points.csv");
  save(exactValues, folder / "exact.csv");
  save(fastValues, folder / "fast.csv");
  fmt::print(R"({{"simd": "{}", "inside": {}, "fast_rate": {}, "exact_rate": {}}})",
             simdTargets()[0], inside.size(), double(inside.size()) / sliceSeconds,
             kSamples / exactSeconds);
}

}  // namespace
}  // namespace cevian

int main(int count, char** words) {
  try {
    if (count != 3) throw std::invalid_argument("usage: time_slice MESH FOLDER");
    cevian::run(words[1], words[2]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
