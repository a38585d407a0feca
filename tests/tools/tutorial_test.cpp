#include "tests/support/pictures.h"

namespace cevian {
namespace {

TEST(Tutorial, RunsAsItIsWritten) {
  const std::string page = readBytes(projectPath("docs/tutorial.md")), fence = "```sh\n";
  std::string lines = "ln -s '" + projectPath("scenes").string() + "' scenes\n";
  // Few samples keep the test quick.
  lines +=
      R"(cevian() { if [ "$1" = render ]; then set -- "$@" --samples 2; fi; command cevian "$@"; })"
      "\n";
  for (size_t at = page.find(fence); at != std::string::npos; at = page.find(fence, at)) {
    at += fence.size();
    lines += page.substr(at, page.find("```", at) - at);
  }
  const Scratch folder;
  ASSERT_EQ(runShell("exec >log 2>&1\n" + lines, folder), 0) << readBytes(folder.path("log"));
  EXPECT_TRUE(contains(readBytes(folder.path("log")), "The picture has changed."));
  for (const std::string name :
       {"half.png", "slice.png", "sheet.png", "wedge.png", "halves.glb", "report.html"})
    EXPECT_TRUE(std::filesystem::exists(folder.path("tutorial/" + name))) << name;
}

}  // namespace
}  // namespace cevian
