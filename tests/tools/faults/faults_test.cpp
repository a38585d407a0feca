#include <gtest/gtest.h>
#include <sys/resource.h>
#include <csignal>
#include "renderer/io/image/image_file.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

/// While it lives, writing past this size fails, as on a full disk.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(size_t bytes) {
    std::signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit = {bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  ~FileSizeLimit() { setrlimit(RLIMIT_FSIZE, &before_); }

 private:
  rlimit before_ = {};
};

class Faults : public testing::Test {
 protected:
  Scratch folder;
  const std::string cube = folder.write("cube.obj", cubeObj()),
                    values = folder.write("cube.csv", cubeCsv());
};

TEST_F(Faults, AFullDiskLeavesTheEarlierOutputWhole) {
  const std::string photo = projectPath("tests/data/golden/curves_contours.png"),
                    curves = projectPath("scenes/warp/upright.yaml");
  const std::vector<std::string> slice = {"slice", cube, "--values", values, "--size", "200"},
                                 bake = {"bake", cube, "--values", values, "--size", "16"},
                                 warp = {"warp", photo, "--from", curves, "--to", curves};
  for (auto [words, name] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {slice, "a.png"},
           {slice, "a.jpg"},
           {slice, "a.exr"},
           {slice, "a.tif"},
           {bake, "b.vdb"},
           {bake, "b.vol"},
           {bake, "b.tif"},
           {warp, "c.png"},
           {warp, "c.jpg"},
           {warp, "c.exr"},
           {warp, "c.tif"},
           {{"coords", cube, "--points", values}, "d.csv"},
           {{"deform", cube, "--cage", cube, "--to", cube}, "e.obj"}}) {
    words.insert(words.end(), {"-o", folder.path(name)});
    ASSERT_EQ(runCevian(words).status, 0) << name;
    const std::string whole = readBytes(folder.path(name));
    const std::vector<std::string> names = folder.names();
    for (const size_t room : {size_t{0}, whole.size() / 2, whole.size() - 1}) {
      const Outcome outcome = (FileSizeLimit(room), runCevian(words));
      EXPECT_TRUE(contains(outcome.messages, "cannot write '" + folder.path(name))) << room;
      EXPECT_TRUE(readBytes(folder.path(name)) == whole) << name << " with room for " << room;
      EXPECT_EQ(folder.names(), names);
    }
  }
}

TEST_F(Faults, AnUnwritableOutputIsFoundBeforeTheInputIsRead) {
  for (const std::string output : {"/proc/out", "/dev/null/out"}) {
    for (std::vector<std::string> words : std::vector<std::vector<std::string>>{
             {"render", "gone.yaml", ".png"},
             {"slice", "gone.obj", ".png"},
             {"bake", "gone.obj", ".vdb"},
             {"refine", "gone.yaml", ".png"},
             {"eval", "gone.obj", "--points", "gone.csv", ".csv"},
             {"flatten", "gone.obj", ".obj"},
             {"morph", "gone.obj", "gone.obj", "--frames", "2", ".obj"},
             {"deform", "gone.obj", "--cage", "a.obj", "--to", "b.obj", ".obj"},
             {"warp", "gone.png", "--from", "a.yaml", "--to", "b.yaml", ".png"}}) {
      words.back().insert(0, output);
      words.insert(words.end() - 1, "-o");
      EXPECT_TRUE(contains(runCevian(words).messages, "cannot write")) << words[0];
    }
  }
}

TEST_F(Faults, AnInterruptionLeavesNoTemporaryFile) {
  folder.write("out.vol", "earlier");
  // A shell without job control would make its child ignore SIGINT.
  EXPECT_EQ(
      runShell(
          "env --default-signal=INT cevian bake cube.obj --values cube.csv --size 1500 -o out.vol "
          "&\n"
          "until [ -n \"$(find . -name '.cevian-*' -size +1)\" ]; do kill -0 $!; sleep 0.02; done\n"
          "kill -INT $!\nwait $! || [ $? = 130 ]",
          folder),
      0);
  EXPECT_EQ(folder.names(), (std::vector<std::string>{"cube.csv", "cube.obj", "out.vol"}));
  EXPECT_EQ(readBytes(folder.path("out.vol")), "earlier");
}

TEST_F(Faults, SizesPastTheLimitsAreRefused) {
  const auto refusal = [&](std::vector<std::string> words) {
    words.insert(words.end(), {"-o", folder.path("out.tif")});
    return runCevian(words).messages;
  };
  EXPECT_TRUE(contains(refusal({"slice", cube, "--values", values, "--size", "60000"}),
                       "an image can have"));
  EXPECT_TRUE(contains(refusal({"bake", cube, "--values", values, "--size", "5000"}), "4096"));
  std::string face = "v 0 0 0\nf";
  for (int i = 0; i <= 50000; ++i) face += " 1";
  EXPECT_TRUE(contains(refusal({"slice", folder.write("a.obj", face)}),
                       "a.obj:2: there are too many corners"));
  const std::string tetra = projectPath("tests/data/meshes/tetra.obj");
  EXPECT_TRUE(contains(
      refusal({"slice", tetra, "--texture", folder.write("a.ppm", "P6 16000 16000 255\nabc")}),
      "announces"));
}

TEST_F(Faults, FileNamesStayPlainTextInReports) {
  const std::string name = "<b>\"&%s\xFF.png";
  writeImage(Image(2, 2, {"R", "G", "B"}), folder.path("a/" + name));
  writeImage(Image(2, 3, {"R", "G", "B"}), folder.path("b/" + name));
  const Outcome outcome = runCevian(
      {"diff", folder.path("a"), folder.path("b"), "--json", "-o", folder.path("report.html")});
  EXPECT_TRUE(contains(outcome.results, R"(<b>\"&%s)"));
  EXPECT_TRUE(contains(readBytes(folder.path("report.html")), "&#60;b&#62;&#34;&#38;%s"));
  EXPECT_FALSE(contains(readBytes(folder.path("report.html")), "<b>\""));
}

TEST_F(Faults, AnOpenMeshIsCappedWithOneWarning) {
  const std::string text = cubeObj(),
                    open = folder.write("open.obj",
                                        "v 9 9 9\n" + cubeObj(1, 2).substr(0, text.rfind('f')));
  folder.write("open.csv", "7,7,7\n" + cubeCsv());
  const std::string scene =
      folder.write("a.yaml",
                   "image: {width: 20, height: 20, samples: 1, aovs: [albedo, position]}\nfields: "
                   "{f: {mesh: open.obj, values: open.csv}}\n"
                   "objects: [{mesh: open.obj, material: {color: {field: f}}, cut: {point: [0, 0, "
                   "0], normal: [0, 0, 1]}}]");
  const std::string warnings =
      runCevian({"render", scene, "-q", "-o", folder.path("a.exr")}).messages;
  EXPECT_TRUE(warnings.starts_with("warning: " + open + ": holes make up 1")) << warnings;
  EXPECT_EQ(std::ranges::count(warnings, '\n'), 1);
  const Image picture = readImage({folder.path("a.exr")}).image;
  EXPECT_LT(worstCovered(picture,
                         [&](int x, int y) {
                           return length(layerAt(picture, x, y, "albedo.R") -
                                         layerAt(picture, x, y, "P.X"));
                         }),
            2e-3);
}

TEST_F(Faults, ALocaleWithADecimalCommaChangesNothing) {
  folder.write("a.yaml", "curves: [{circle: {radius: 1.5}, values: ['0.25 + 0.5*x']}]");
  folder.write("p.csv", "0.5,0.25\n");
  ASSERT_EQ(runShell("cevian eval a.yaml --points p.csv --tolerance 0.001 -q -o plain.csv\n"
                     "localedef -i de_DE -f ISO-8859-1 ./de\nexport LOCPATH=$PWD LC_ALL=de\n"
                     "[ \"$(locale decimal_point)\" = , ]\n"
                     "cevian eval a.yaml --points p.csv --tolerance 0.001 -q -o german.csv",
                     folder),
            0);
  EXPECT_NEAR(std::stod(readBytes(folder.path("plain.csv"))), 0.5, 2e-3);
  EXPECT_EQ(readBytes(folder.path("german.csv")), readBytes(folder.path("plain.csv")));
}

TEST_F(Faults, InfoSaysWhatAMeshIs) {
  const std::string report =
      runCevian(
          {"info",
           folder.write("a.obj",
                        cubeObj() + cubeObj(0.5, 9) +
                            "v 0 0 0\nv 2 0 0\nv 2 0.1 0.2\nv 8 8 8\nf 17 18 19\nf 1 3 4 2\n")})
          .results;
  for (const char* part :
       {"20 (1 unused", "14 (1 triangles, 13 quads", "2 (1 cavities", "Orientation:        mixed",
        "turned over: 6", "duplicate faces left out: 1", "loose sheets left out: 1"})
    EXPECT_TRUE(contains(report, part));
  EXPECT_FALSE(contains(report, " 0 pairs"));
  EXPECT_TRUE(contains(runCevian({"info", cube}).results, " 0 pairs"));
}

}  // namespace

}  // namespace cevian
