// Our side of the benchmarks inside a mesh. Usage: time_fields MESH VALUES.csv JOB... For each job,
// it prints the name, the points a second, and the largest error over the range. The exact and the
// scattered job leave their points beside VALUES.csv, for the peers.

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <cevian.hpp>
#include <random>

#include "interp/fields/make_field.h"
#include "interp/geometry/solid/cross_section.h"
#include "renderer/io/table_file.h"
#include "renderer/io/words.h"
#include "renderer/jobs/sampling.h"
#include "tools/benchmarks/timing.h"

namespace cevian {
namespace {

constexpr int kSliceSize = 1024, kBakeSize = 256, kBakeMargin = 3, kCutSize = 2048;
constexpr double kCacheMegabytes = 256;
constexpr size_t kSamples = 2000, kScattered = 100000;

void save(const Table& table, const std::filesystem::path& path) {
  OutputFile file(path);
  writeRows(table, file);
  file.finish();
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

  void finish() override {}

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

/// A field in the shared library, as a host has it.
v2::Field hostedField(const SurfaceData& data, double cacheMegabytes) {
  const Mesh& mesh = data.model().mesh();
  const Table& rows = data.carried().corners.values;
  return {
      v2::Domain::mesh({&mesh.positions[0].x, mesh.positions.size(), 3}, mesh.cornerVertices),
      {rows.cells().data(), rows.rows(), 3},
      {.tolerance = kImageTolerance, .onCallingThread = true, .cacheMegabytes = cacheMegabytes}};
}

void evaluateOneByOne(const v2::Field& field, const Table& points, Table& values) {
  for (size_t i = 0, count = points.rows(); i < count; ++i)
    field.evaluatePoint(points.row(i).data(), values.row(i).data());
}

/// The inside pixels of a cut through the middle, row by row.
Table scanlinesInside(const ClosedMesh& solid) {
  const Box3& box = solid.bounds();
  const PixelGrid grid =
      PixelGrid::around({{box.low.x, box.low.y}, {box.high.x, box.high.y}, false}, kCutSize);
  const CrossSection section(solid, {box.center(), {0, 0, 1}}, 0);
  Table points(0, 3);
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x) {
      const Vec3 point = {grid.center(x, y).x, grid.center(x, y).y, box.center().z};
      if (section.contains(point)) points.append({point.x, point.y, point.z});
    }
  }
  return points;
}

/// Evenly through the solid, in a random order.
Table scatteredInside(const ClosedMesh& solid, size_t count) {
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> unit;
  const auto anywhere = [&] {
    return solid.bounds().low +
           solid.bounds().size() * Vec3{unit(engine), unit(engine), unit(engine)};
  };
  std::vector<Vec3> found;
  while (found.size() < count) {
    const Vec3 onPlane = anywhere();
    const CrossSection section(solid, {onPlane, {0, 0, 1}}, 0);
    for (size_t attempt = 0; attempt < 1000; ++attempt) {
      const Vec3 point = {anywhere().x, anywhere().y, onPlane.z};
      if (section.contains(point)) found.push_back(point);
    }
  }
  std::ranges::shuffle(found, engine);
  Table points(0, 3);
  for (const Vec3 point : std::span(found).first(count)) points.append({point.x, point.y, point.z});
  return points;
}

FieldRequest requestFor(const std::filesystem::path& values) {
  FieldRequest request;
  request.values = {values};
  return request;
}

/// The default method of a field.
MethodOptions within(double tolerance) {
  return FieldDescription{.tolerance = tolerance}.methodOptions(kForFields, false);
}

class Jobs {
 public:
  Jobs(const std::string& mesh, const std::filesystem::path& values)
      : mesh_(mesh),
        values_(values),
        assets_([](const std::string&) {}),
        data_(std::make_shared<SurfaceData>(assets_.model({mesh}), requestFor(values), assets_)),
        exact_(data_, within(0)) {}

  /// A job is its kind, the tolerance and the threads, as in "slice,1e-3,2".
  void run(const std::string& job) const {
    const std::vector<std::string_view> parts = split(job, ',');
    const std::string_view kind = parts.at(0);
    MethodOptions options = within(parseNumber(parts.at(1)).value());
    if (kind == "exact") options.method = kMeanValue;  // As VTK has it, also in a crossing mesh.
    const InteriorField field(data_, options);
    Samples samples = {kind == "slice"  ? kSliceSize * kSliceSize / 2 / kSamples
                       : kind == "bake" ? kBakeSize * kBakeSize * kBakeSize / 6 / kSamples
                                        : 1};
    const double seconds = tbb::task_arena(int(parseInteger(parts.at(2)).value())).execute([&] {
      return kind == "slice"  ? timeSlice(field, samples)
             : kind == "bake" ? timeBake(field, samples)
                              : timePoints(kind, field, samples);
    });
    if (kind == "exact") {
      save(samples.points, values_.parent_path() / "points.csv");
      save(samples.values, values_.parent_path() / "exact.csv");
    }
    fmt::print("{} {} {}\n", job, double(samples.inside) / seconds, largestError(samples));
  }

 private:
  /// The seconds for a field from the mesh's arrays, or from its files.
  double timeSetUp(bool withReading) const {
    const Mesh& mesh = data_->model().mesh();
    const MethodOptions options = within(kImageTolerance);
    const std::vector<uint32_t> sizes(mesh.faces.size(), 3);
    return secondsFor([&] {
      if (withReading) {
        Assets assets([](const std::string&) {});
        const InteriorField field(
            std::make_shared<SurfaceData>(assets.model({mesh_}), requestFor(values_), assets),
            options);
        return;
      }
      const ClosedMesh solid(
          mesh.positions,
          std::make_shared<PolygonFaces>(mesh.positions, sizes, mesh.cornerVertices),
          data_->model().solidOptions());
      makeField(solid, data_->carried(), options);
    });
  }

  double secondsAt(std::string_view kind, const InteriorField& field, const Table& points,
                   Table& values) const {
    if (kind == "single" || kind == "cached") {
      const v2::Field hosted = hostedField(*data_, kind == "cached" ? kCacheMegabytes : 0);
      if (kind == "cached") evaluateOneByOne(hosted, points, values);
      return secondsFor([&] { evaluateOneByOne(hosted, points, values); });
    }
    if (kind == "scanlines") {
      double best = HUGE_VAL;
      for (int run = 0; run < 3; ++run) {
        const v2::Field hosted = hostedField(*data_, kCacheMegabytes);
        best = std::min(best, secondsOnce([&] { evaluateOneByOne(hosted, points, values); }));
      }
      return best;
    }
    if (kind != "setup" && kind != "reading")
      return secondsFor([&] { values = field.evaluate(points); });
    // So that the rate is of set-ups, and the error that of the field.
    values = field.evaluate(points);
    return timeSetUp(kind == "reading") * double(points.rows());
  }

  double timePoints(std::string_view kind, const InteriorField& field, Samples& samples) const {
    const ClosedMesh& solid = data_->model().solid();
    const Table points = kind == "scanlines" ? scanlinesInside(solid)
                         : kind == "scattered" || kind == "cached"
                             ? scatteredInside(solid, kScattered)
                         : kind == "single" ? scatteredInside(solid, kScattered / 5)
                                            : scatteredInside(solid, kSamples / 2);
    const size_t count = points.rows();
    Table values(count, 3);
    const double seconds = secondsAt(kind, field, points, values);
    if (kind == "scattered") save(points, values_.parent_path() / "scattered.csv");
    samples.stride = std::max<size_t>(1, count / kSamples);
    for (size_t i = 0; i < count; ++i)
      samples.add(pointAt(points.cells(), i), pointAt(values.cells(), i));
    return seconds;
  }

  /// A huge mesh gets fewer samples, as the exact values take so long.
  double largestError(const Samples& samples) const {
    const size_t stride = 1 + data_->model().mesh().faces.size() / 200000;
    Table points(0, 3);
    for (size_t i = 0; i < samples.points.rows(); i += stride) points.append(samples.points.row(i));
    const Table expected = exact_.evaluate(points);
    double largest = 0;
    const Vec2 ranges[] = {data_->range(0), data_->range(1), data_->range(2)};
    for (size_t cell = 0; cell < expected.cells().size(); ++cell) {
      const Vec2 range = ranges[cell % 3];
      const double error =
          std::abs(samples.values(cell / 3 * stride, cell % 3) - expected.cells()[cell]) /
          (range.y - range.x);
      if (!(error <= largest)) largest = error;
    }
    return largest;
  }

  std::filesystem::path mesh_, values_;
  Assets assets_;
  std::shared_ptr<const SurfaceData> data_;
  InteriorField exact_;
};

}  // namespace
}  // namespace cevian

int main(int count, char** words) {
  return cevian::exitStatusOf([&] {
    if (count < 4) throw std::invalid_argument("usage: time_fields MESH VALUES.csv JOB...");
    const cevian::Jobs jobs(words[1], words[2]);
    for (int i = 3; i < count; ++i) jobs.run(words[i]);
  });
}
