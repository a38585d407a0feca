// Every command that writes, with each of its inputs in the way and each of its outputs failing.

#include <fmt/ranges.h>

#include <map>
#include <set>
#include <sstream>

#include "renderer/io/output_file.h"
#include "tests/support/domains.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

namespace fs = std::filesystem;

struct Job {
  /// Its outputs are in the folder "out", and its inputs in "in".
  std::string command;
  std::vector<std::string> inputs;
  size_t outputCount;
};

const std::vector<std::string> kObj = {"m.obj", "m.mtl", "skin.png", "bumps.png"},
                               kGltf = {"g.gltf", "g.gltf.bin", "g.gltf.0.png", "g.gltf.1.png",
                                        "g.gltf.2.png"};

std::vector<std::string> operator+(std::vector<std::string> first,
                                   const std::vector<std::string>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<Job> allJobs() {
  using Names = std::vector<std::string>;
  const std::string small = " --set image.width=8 --set image.height=8 --samples 1";
  return {{"render in/a.yaml -o out/a.exr", kObj + Names{"a.yaml", "sky.exr"}, 1},
          {"render in/g.gltf --cut x -o out/a.png" + small, kGltf, 1},
          {"slice in/m.obj --count 3 --size 8 -o out/%d.png", kObj, 3},
          {"slice in/m.obj --values in/v.csv --size 8 --part 1/2 -o out/a.exr",
           kObj + Names{"v.csv"}, 1},
          {"bake in/m.obj --texture in/a/1.png --size 8 -o out/a.vdb --density out/a.vol",
           kObj + Names{"a/1.png"}, 2},
          {"cut in/m.obj --normal 1,0,0 --size 32 -o out/a.obj", kObj, 5},
          {"cut in/m.obj --normal 1,0,0 --size 32 -o out/a.gltf", kObj, 5},
          {"cut in/g.gltf --normal 0,0,1 --size 64 -o out/a.glb", kGltf, 1},
          {"paint in/g.gltf --from in/m.obj --size 32 -o out/a.gltf", kObj + kGltf, 5},
          {"shade in/m.obj --size 64 -o out/a.glb", kObj, 1},
          {"merge in/p1.exr in/p2.exr -o out/%d.png", {"p1.exr", "p2.exr"}, 2},
          {"refine in/c.yaml --size 16 --tolerance 0.1 -o out/a.png --lic out/b.png --mesh "
           "out/a.obj --resolution 4 "
           "--plot out/a.svg --stats out/a.json --snapshots out/%d.png --normal-map out/c.png",
           {"c.yaml"},
           7},
          {"coords in/m.obj --points in/p.csv -o out/a.npy", kObj + Names{"p.csv"}, 1},
          {"eval in/m.obj --values in/v.csv --points in/p.csv -o out/a.csv",
           kObj + Names{"v.csv", "p.csv"}, 1},
          {"plot in/c.yaml --size 16 -o out/a.tif", {"c.yaml"}, 1},
          {"warp in/skin.png --from in/c.yaml --to in/d.yaml -o out/a.jpg",
           {"skin.png", "c.yaml", "d.yaml"},
           1},
          {"deform in/g.gltf --cage in/cage.obj --to in/cage.obj in/pose.obj --weights in/w -o "
           "out/%d.obj --save-weights out/w",
           kGltf + Names{"cage.obj", "pose.obj", "w"}, 9},
          {"flatten in/fan.obj -o out/a.obj", {"fan.obj"}, 1},
          {"morph in/fan.obj in/moved.obj --frames 3 -o out/%d.obj", {"fan.obj", "moved.obj"}, 3},
          {"diff in/skin.png in/a/1.png --mask in/bumps.png -o out/a.png --junit out/a.xml",
           {"skin.png", "a/1.png", "bumps.png"},
           2},
          {"diff in/a in/b -o out/a.html --junit out/a.xml", {"a/1.png", "b/1.png"}, 2},
          {"test in/a.yaml in/b.yaml --goldens out --update -o out/a.html --junit out/a.xml",
           kObj + Names{"a.yaml", "b.yaml", "sky.exr"}, 4},
          {"test in/b.yaml --goldens in -o out/a.html --junit out/a.xml", {"b.yaml", "b.exr"}, 2}};
}

class Transactions : public testing::Test {
 protected:
  Transactions() {
    const std::string samples = projectPath("tests/data/meshes/");
    std::string obj = readBytes(samples + "tetra.obj");
    folder.write("in/m.obj", obj.replace(obj.find("tetra.mtl"), 5, "m"));
    folder.write("in/m.mtl", "newmtl skin\nmap_Kd skin.png\nbump bumps.png\n");
    for (const char* name : {"skin.png", "bumps.png", "a/1.png", "b/1.png"})
      folder.write(std::string("in/") + name, readBytes(samples + "quadrants.png"));
    folder.write("in/v.csv", "1\n2\n3\n4\n");
    folder.write("in/p.csv", "0.1,0.2,0.3\n");
    folder.write("in/cage.obj", cubeObj(3));
    folder.write("in/pose.obj", cubeObj(4));
    for (const char* name : {"in/c.yaml", "in/d.yaml"})
      folder.write(
          name, "curves: [{polygon: [[0, 0], [2, 0], [0, 2]], values: [[0, 1], [1, 1], [1, 0]]}]");
    const std::string fan = "v 0 0 0\nv 3 0 0\nv 0 3 0\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";
    folder.write("in/fan.obj", fan + "v 1 1 0\n");
    folder.write("in/moved.obj", fan + "v 0.5 1 0\n");
    const std::string image = "image: {width: 8, height: 8}\n";
    folder.write(
        "in/a.yaml",
        image + "objects: [{mesh: m.obj}]\nlights: [{type: environment, texture: sky.exr}]");
    folder.write("in/b.yaml", image + "objects: [{shape: box}]");
    for (const char* command :
         {"render in/b.yaml -o in/sky.exr", "test in/b.yaml --goldens in --update",
          "cut in/m.obj --normal 1,0,0 --size 32 -o in/g.gltf",
          "deform in/g.gltf --cage in/cage.obj --save-weights in/w",
          "slice in/m.obj --count 2 --size 8 --part 1/2 -o in/p1.exr",
          "slice in/m.obj --count 2 --size 8 --part 2/2 -o in/p2.exr"})
      EXPECT_EQ(run(command).status, 0) << command;
  }

  Outcome run(const std::string& command) const {
    std::vector<std::string> words;
    std::istringstream line(command);
    for (std::string word; line >> word;) {
      const std::string top = word.substr(0, word.find('/'));
      words.push_back(top == "in" || top == "out" ? folder.path(word) : word);
    }
    return runCevian(words);
  }

  /// The bytes of each file below the folder, hidden ones too, or where a link leads.
  std::map<fs::path, std::string> contents(const std::string& below = "") const {
    std::map<fs::path, std::string> files;
    for (const auto& entry : fs::recursive_directory_iterator(folder.path(below))) {
      files[entry.path()] = entry.is_symlink()     ? fs::read_symlink(entry).string()
                            : entry.is_directory() ? ""
                                                   : readBytes(entry);
    }
    return files;
  }

  /// Runs the job once, and marks its outputs so that a second run cannot write the same again.
  std::vector<fs::path> earlierResultOf(const Job& job) const {
    fs::remove_all(folder.path("out"));
    const Outcome outcome = run(job.command);
    EXPECT_EQ(outcome.status, 0) << outcome.messages;
    std::vector<fs::path> outputs;
    for (const auto& [path, bytes] : contents("out"))
      outputs.emplace_back(folder.write(path, "earlier"));
    EXPECT_EQ(outputs.size(), job.outputCount) << fmt::format(
        "{}", fmt::join(std::vector<std::string>(outputs.begin(), outputs.end()), " "));
    return outputs;
  }

  void expectRefusal(const std::string& command, const std::string& cause) const {
    const auto before = contents();
    const Outcome outcome = run(command);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_TRUE(contains(outcome.messages, cause));
    EXPECT_FALSE(contains(outcome.messages, "Wrote"));
    EXPECT_TRUE(contents() == before);
  }

  Scratch folder;
};

TEST_F(Transactions, NoInputAndNoEarlierResultChanges) {
  std::set<std::string> commands = {"info"};
  for (size_t turn = 0; const Job& job : allJobs()) {
    SCOPED_TRACE(job.command);
    commands.insert(job.command.substr(0, job.command.find(' ')));
    for (const fs::path& output : earlierResultOf(job)) {
      SCOPED_TRACE(output);
      // A link makes any input the output, whatever extension the command asks for.
      for (const std::string& input : job.inputs) {
        SCOPED_TRACE(input);
        fs::remove(output);
        ++turn % 2 == 0 ? fs::create_symlink(folder.path("in/" + input), output)
                        : fs::create_hard_link(folder.path("in/" + input), output);
        expectRefusal(job.command, "would replace the input");
      }
      fs::remove(output);
      fs::create_symlink("/dev/full", output);
      expectRefusal(job.command, "cannot write '" + output.string() + "': No space left");
      fs::remove(output);
      folder.write(output, "earlier");
    }
  }
  std::istringstream help(runCevian({"--help"}).results);
  size_t listed = 0;
  for (std::string line; std::getline(help, line);) {
    if (line.size() < 3 || !line.starts_with("  ") || std::islower(line[2]) == 0) continue;
    EXPECT_TRUE(commands.contains(line.substr(2, line.find(' ', 2) - 2))) << line;
    ++listed;
  }
  EXPECT_EQ(listed, commands.size());
}

TEST_F(Transactions, AReplacedFileKeepsItsMode) {
  for (const Job& job : allJobs()) {
    constexpr auto kMode = fs::perms::owner_read | fs::perms::group_write;
    const std::vector<fs::path> outputs = earlierResultOf(job);
    for (const fs::path& output : outputs) fs::permissions(output, kMode);
    EXPECT_EQ(run(job.command).status, 0);
    EXPECT_EQ(contents("out").size(), outputs.size());
    for (const fs::path& output : outputs) {
      EXPECT_EQ(fs::status(output).permissions(), kMode) << output;
      EXPECT_NE(readBytes(output), "earlier") << output;
    }
  }
}

TEST_F(Transactions, NamesThatMeetByAccidentAreRefused) {
  expectRefusal("eval in/m.obj --values in/v.csv --points in/p.csv -o in/a/../v.csv",
                "would replace the input");
  expectRefusal("refine in/c.yaml -o out/a.png --lic out/./a.png", "are one file");
  fs::copy(folder.path("in/a.yaml"), folder.path("in/sky.yaml"));
  expectRefusal("test in/b.yaml in/sky.yaml --goldens in --update", "would replace the input");
  fs::rename(folder.path("in/g.gltf"), folder.path("in/older.gltf"));
  expectRefusal("cut in/older.gltf --normal 0,0,1 -o in/g.gltf", "would replace the input");
}

TEST_F(Transactions, GoldensAreRenewedTogetherOrNotAtAll) {
  folder.write("in/bad.yaml", "objects: [{shape: blob}]");
  expectRefusal("test in/b.yaml in/bad.yaml --goldens in --size 4 --update", "blob");
  expectRefusal("test in/b.yaml in/bad.yaml --goldens out/new --update", "blob");
}

TEST_F(Transactions, AFullDiskLeavesAModelWithItsOwnSideFiles) {
  for (const std::string output : {"out/a.gltf", "out/a.obj"}) {
    ASSERT_EQ(run("cut in/m.obj --normal 1,0,0 --size 32 -o " + output).status, 0);
    const auto before = contents();
    EXPECT_EQ(runShell("ulimit -f 12\ncevian cut in/m.obj --pieces 30 --size 128 -o " + output +
                           " 2>/dev/null || [ $? = 2 ]",
                       folder),
              0);
    EXPECT_TRUE(contents() == before);
  }
}

TEST_F(Transactions, ASignalLeavesTheEarlierStack) {
  ASSERT_EQ(run("slice in/m.obj --count 3 --size 8 -o out/%d.png").status, 0);
  const auto before = contents();
  EXPECT_EQ(
      runShell("cevian slice in/m.obj --values in/v.csv --count 5000 --size 300 -o out/%d.png &\n"
               "until [ $(ls -A out | wc -l) -gt 103 ]; do kill -0 $!; sleep 0.02; done\n"
               "kill -TERM $!\nwait $! 2>/dev/null || [ $? = 143 ]",
               folder),
      0);
  EXPECT_TRUE(contents() == before);
}

TEST_F(Transactions, AnOutputThatCannotBePlacedBringsBackTheOthers) {
  folder.write("out/a", "earlier");
  {
    const Transaction job;
    for (const char* name : {"out/a", "out/b", "out/c"}) writeText("new", folder.path(name));
    folder.write("out/c/in the way", "");
    EXPECT_TRUE(contains(errorOf(Transaction::commit), "out/c"));
  }
  EXPECT_EQ(readBytes(folder.path("out/a")), "earlier");
  EXPECT_EQ(contents("out").size(), 3);
}

TEST_F(Transactions, StandardOutputIsAddedTo) {
  folder.write("all.csv", "earlier\n");
  EXPECT_EQ(
      runShell(
          "cevian eval in/m.obj --values in/v.csv --points in/p.csv -q -o /dev/stdout >> all.csv",
          folder),
      0);
  EXPECT_TRUE(contains(readBytes(folder.path("all.csv")), "earlier\n1.7"));
}

}  // namespace
}  // namespace cevian
