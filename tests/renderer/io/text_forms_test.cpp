#include <gtest/gtest.h>
#include "renderer/engine/scene/scene.h"
#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/table_file.h"
#include "renderer/io/yaml_node.h"
#include "renderer/reader/scene.h"
#include "tests/support/pictures.h"

namespace cevian {
namespace {

/// From text in Latin-1 with "\n" line ends.
std::vector<std::string> waysToSave(const std::string& text) {
  std::string utf8, little, big, windows, mac = text;
  for (const unsigned char c : text) {
    utf8 +=
        c < 0x80 ? std::string{char(c)} : std::string{char(0xC0 | c >> 6), char(0x80 | (c & 0x3F))};
    little += {char(c), 0};
    big += {0, char(c)};
    windows += c == '\n' ? "\r\n" : std::string{char(c)};
  }
  std::ranges::replace(mac, '\n', '\r');
  return {
      utf8, "\xEF\xBB\xBF" + utf8,          "\xFF\xFE" + little, "\xFE\xFF" + big, little, windows,
      mac,  text.substr(0, text.size() - 1)};
}

TEST(TextForms, EveryEncodingGivesTheSameScene) {
  const auto scene = waysToSave("objects:\n  - mesh: 'Mod\xE8les\\caf\xE9 noir.OBJ'\n"),
             mesh = waysToSave(
                 "mtllib C:\\Work\\CAF\xE9.mtl\nv\t.5 0 0\nv 1e+000 0 0\nv 0 1 \\\n 0\nusemtl "
                 "cr\xE8me\nf -3 -2 -1\n"),
             library = waysToSave("newmtl cr\xE8me\n\tKd 0.25 .5 1\n"),
             table = waysToSave("Temp\xE9rature\na;b\n1,5;2\n\n3;4\n");
  for (size_t i = 0; i < scene.size(); ++i) {
    const Scratch folder;
    std::filesystem::create_directory(folder.path("Modèles"));
    folder.write("Modèles/café noir.OBJ", mesh[i]);
    folder.write("Modèles/café.mtl", library[i]);
    const Scene read = readScene({folder.write("s.yaml", scene[i])}, {}, failOnWarning);
    const Mesh& found = read.geometry->objects()[0].shape->model->mesh();
    EXPECT_EQ(found.positions, (std::vector<Vec3>{{0.5, 0, 0}, {1, 0, 0}, {0, 1, 0}}));
    EXPECT_EQ(found.materials.at(0).color, (Color{0.25, 0.5, 1}));
    EXPECT_EQ(readTable({folder.write("t.csv", table[i])}), Table::fromCells(2, {1.5, 2, 3, 4}));
  }
}

TEST(TextForms, OneLetterAmongManyNumbersDecides) {
  std::string numbers;
  for (int i = 0; i < 20000; ++i) numbers += "v 0.5 1 2\n";
  const auto amongNumbers = [&](const char* text) { return numbers + text + "\n" + numbers; };
  for (const auto& [stored, meant] :
       {std::pair("\x80 \x8Cuvre", "€ Œuvre"), {"Ø", "Ø"}, {"木", "木"}}) {
    EXPECT_TRUE(InputFile{Scratch().write("a.obj", amongNumbers(stored))}.readText() ==
                amongNumbers(meant))
        << meant;
  }
}

YamlNode parseYaml(const std::string& text) {
  return readYaml({Scratch().write("a.yaml", text)});
}

TEST(TextForms, AnchorsMergeKeysAndColours) {
  const YamlNode root =
      parseYaml("a: &base {x: 1, y: '#ff0000'}\nb: {<<: *base, x: 2}\nc: #ff0000\n");
  EXPECT_EQ(root.require("b").require("x").number(), 2);
  EXPECT_EQ(root.require("b").require("y").color(), (Color{1, 0, 0}));
  EXPECT_TRUE(contains(errorOf([&] { root.require("c").color(); }),
                       "a.yaml:3:1: the colour is missing; put"));
  EXPECT_TRUE(
      contains(errorOf([] { parseYaml("a: {color: #ff0000}\n"); }), "put a colour in quotes"));
  EXPECT_TRUE(contains(errorOf([] { parseYaml("a:\n\tb: 1\n"); }), "spaces, not tabs"));
}

TEST(TextForms, AnUnclosedQuoteIsNamedWhereItOpens) {
  for (const std::string quote : {"'", "\""}) {
    EXPECT_TRUE(contains(errorOf([&] { parseYaml("é: 1\nb: " + quote + "x.obj\nc: 2\n"); }),
                         "a.yaml:2:4: this quote is never closed"));
  }
}

TEST(TextForms, NestingAndAliasesHaveLimits) {
  std::string laughs = "a0: &a0 [x, x]\n", chain = laughs;
  for (int i = 1; i < 200; ++i) {
    const std::string own = "a" + std::to_string(i), last = "*a" + std::to_string(i - 1);
    laughs.append(own)
        .append(": &")
        .append(own)
        .append(" [")
        .append(last)
        .append(", ")
        .append(last)
        .append("]\n");
    chain.append(own).append(": &").append(own).append(" [").append(last).append("]\n");
  }
  EXPECT_TRUE(contains(errorOf([&] { parseYaml(laughs); }), "anchors and aliases"));
  for (const std::string& deep :
       {chain, std::string(200, '[') + std::string(200, ']'), std::string(100000, '{')})
    EXPECT_TRUE(contains(errorOf([&] { parseYaml(deep); }), "levels of nesting"));
}

}  // namespace

}  // namespace cevian
