#include <cstring>

#include "renderer/io/image/page.h"
#include "renderer/io/table_file.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

/// A .vol file, read by the byte positions in Mitsuba's manual.
struct VolFile {
  explicit VolFile(const std::string& path) : bytes(readBytes(path)) {}

  template <class Number>
  Number at(size_t firstByte) const {
    Number number;
    std::memcpy(&number, &bytes.at(firstByte + 2) - 3, 4);
    return number;
  }
  int count(int axis) const { return at<int32_t>(9 + 4 * axis); }
  int channels() const { return at<int32_t>(21); }
  Vec3 corner(size_t firstByte) const {
    return {at<float>(firstByte), at<float>(firstByte + 4), at<float>(firstByte + 8)};
  }
  Vec3 center(int x, int y, int z) const {
    return corner(25) + (corner(37) - corner(25)) *
                            Vec3{(x + 0.5) / count(0), (y + 0.5) / count(1), (z + 0.5) / count(2)};
  }
  double value(int x, int y, int z, int channel = 0) const {
    return at<float>(49 + 4 * (((z * count(1) + y) * count(0) + x) * channels() + channel));
  }
  Vec3 color(int x, int y, int z) const {
    return {value(x, y, z, 0), value(x, y, z, 1), value(x, y, z, 2)};
  }
  void forEachVoxel(const std::function<void(int, int, int)>& work) const {
    for (int i = 0; i < count(0) * count(1) * count(2); ++i)
      work(i % count(0), i / count(0) % count(1), i / count(0) / count(1));
  }

  std::string bytes;
};

/// An octahedron with unequal axes, off the origin, whose data are its positions.
class Bake : public testing::Test {
 protected:
  std::string bake(const std::string& name, std::vector<std::string> options = {}) const {
    options.insert(options.begin(),
                   {"bake", mesh, "--values", values, "--size", "46", "-o", folder.path(name)});
    const Outcome outcome = runCevian(options);
    EXPECT_EQ(outcome.status, 0) << outcome.messages;
    return folder.path(name);
  }
  /// In voxels. Outside, the distance is at least this.
  static double heightOf(Vec3 point) {
    const Vec3 p = point - Vec3{5, 0, 1}, normal = {1, 1 / 1.5, 0.5};
    return (dot(max(p, -p), normal) - 1) / length(normal) / 0.1;
  }

  Scratch folder;
  std::string values =
      folder.write("values.csv", "4 0 1\n6 0 1\n5 -1.5 1\n5 1.5 1\n5 0 -1\n5 0 3\n");
  std::string mesh =
      folder.write("solid.obj",
                   "v 4 0 1\nv 6 0 1\nv 5 -1.5 1\nv 5 1.5 1\nv 5 0 -1\nv 5 0 3\n"
                   "f 2 4 6\nf 4 1 6\nf 1 3 6\nf 3 2 6\nf 4 2 5\nf 1 4 5\nf 3 1 5\nf 2 3 5\n");
};

TEST_F(Bake, AVolFileHasMitsubasLayoutAndAMargin) {
  const VolFile file(bake("out.vol", {"--density", folder.path("density.vol")})),
      density(folder.path("density.vol"));
  ASSERT_EQ(file.bytes.substr(0, 8), std::string("VOL\3\1\0\0\0", 8));
  ASSERT_EQ((std::array{file.count(0), file.count(1), file.count(2), file.channels()}),
            (std::array{26, 36, 46, 3}));
  ASSERT_EQ(file.bytes.size(), 48U + 26 * 36 * 46 * 3 * 4);
  ASSERT_EQ(density.bytes.size(), 48U + 26 * 36 * 46 * 4);
  EXPECT_LT(length(file.corner(25) - Vec3{3.7, -1.8, -1.3}), 1e-6);
  double volume = 0;
  file.forEachVoxel([&](int x, int y, int z) {
    const double height = heightOf(file.center(x, y, z));
    const bool hasValues = file.color(x, y, z) != Vec3{};
    ASSERT_TRUE(!hasValues || length(file.color(x, y, z) - file.center(x, y, z)) < 1e-5);
    ASSERT_FALSE(hasValues && height > 4);
    ASSERT_EQ(density.value(x, y, z) > 0.5, height < 0);
    volume += density.value(x, y, z) * 1e-3;
    // A trilinear look-up that finds any density reads these, too.
    for (int i = 0; i < 27 && density.value(x, y, z) > 0; ++i)
      ASSERT_NE(file.color(x + i % 3 - 1, y + i / 3 % 3 - 1, z + i / 9 - 1), Vec3{});
  });
  EXPECT_NEAR(volume, 4, 0.04);
}

TEST_F(Bake, ATiffFileHasAPageForEachLayer) {
  const VolFile expected(bake("out.vol"));
  PagedFile file({bake("out.tif")});
  for (int z = 0; z < 46; ++z) {
    const Image page = file.page(z, 26, 36, {"R", "G", "B", "A"});
    for (int i = 0; i < 26 * 36; ++i) {
      const int x = i % 26, y = i / 26;
      ASSERT_EQ(page.color(x, 35 - y), expected.color(x, y, z));
      ASSERT_EQ(page.pixel(x, 35 - y)[3], heightOf(expected.center(x, y, z)) < 0 ? 1 : 0);
    }
  }
}

TEST_F(Bake, OpenVdbsReaderReturnsWhatEvalGives) {
  folder.write("values.csv", "0 0 1\n1 0 1\n0 1 0\n0 0 0\n1 1 0\n0.5 0 1\n");
  ASSERT_EQ(runShell(CEVIAN_TEST_PYTHON " '" + projectPath("tests/tools/print_vdb.py").string() +
                         "' '" + bake("out.vdb") + "' >voxels.csv",
                     folder),
            0);
  const Table voxels = readTable({folder.path("voxels.csv")});
  ASSERT_EQ(runShell("cut -d' ' -f1-3 voxels.csv >points.csv", folder), 0);
  ASSERT_EQ(runCevian({"eval", mesh, "--values", values, "--points", folder.path("points.csv"),
                       "-o", folder.path("exact.csv")})
                .status,
            0);
  const Table exact = readTable({folder.path("exact.csv")});
  size_t inside = 0;
  for (size_t i = 0; i < voxels.rows(); ++i) {
    for (size_t c = 0; c < 3; ++c) ASSERT_NEAR(voxels(i, 3 + c), exact(i, c), 1e-3);
    ASSERT_EQ(voxels(i, 6) > 0.5, heightOf({voxels(i, 0), voxels(i, 1), voxels(i, 2)}) < 0);
    inside += voxels(i, 6) > 0.5 ? 1 : 0;
  }
  EXPECT_NEAR(double(inside), 4000, 80);
  EXPECT_LT(voxels.rows(), 26U * 36 * 46 / 3);
}

TEST_F(Bake, RefusesAWrongCallAndLeavesNoFile) {
  const std::pair<std::vector<std::string>, std::string> calls[] = {
      {{"-o", folder.path("out.jpg")}, ".vdb, .vol or .tif"},
      {{"-o", folder.path("out.dds"), "--size", "8", "--voxel-size", "1"}, "either"},
      {{"-o", folder.path("out.dds"), "--voxel-size", "1e-300"}, "more than 4096"},
      {{"-o", folder.path("out.vol"), "--size", "6", "--margin", "3"}, "twice --margin"},
      {{"-o", folder.path("out.vol"), "--density", folder.path("out.vol")}, "another name"},
      {{"-o", folder.path("out.vol"), "--size", "5000"}, "4096"}};
  for (auto [words, cause] : calls) {
    words.insert(words.begin(), {"bake", mesh, "--values", values});
    const Outcome outcome = runCevian(words);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_TRUE(contains(outcome.messages, cause));
  }
  EXPECT_EQ(folder.names().size(), 2U);
}

}  // namespace
}  // namespace cevian
