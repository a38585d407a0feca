#include "tests/support/files.h"
#include "renderer/assets/assets.h"
#include "renderer/engine/scene/scene.h"
#include "renderer/io/curves/curves_file.h"
#include "renderer/io/output_file.h"
#include "renderer/io/table_file.h"
#include "renderer/reader/scene.h"

namespace cevian {
namespace {

struct Fault {
  std::string text, message;
};

void expectFaults(const std::string& name, const std::function<void(const InputFile&)>& read,
                  const std::vector<Fault>& faults) {
  const Scratch folder;
  for (const Fault& fault : faults) {
    EXPECT_TRUE(
        contains(errorOf([&] { read({folder.write(name, fault.text)}); }), name + fault.message));
  }
}

Mesh parseObj(const std::string& text) {
  return Assets(failOnWarning).model({Scratch().write("mesh.obj", text)})->mesh();
}

TEST(Obj, KeepsPolygonsAndVertexOrder) {
  const Mesh mesh = parseObj(
      "\xEF\xBB\xBF# comment\r\nv 9 9 9\r\nv 0 0 0\r\nv\t1e+000 0 0\r\nv 1 1 0\r\nv .5 +.5 -0\r\nv "
      "0 1 0\r\n"
      "vt 0.25 0.5\r\nvn 0 0 1\r\ng sheet\r\nf 2/1/1 3//1 4/1 \\\r\n -2 -1");
  EXPECT_EQ(mesh.faceSizes, std::vector<uint32_t>{5});
  EXPECT_EQ(mesh.cornerVertices, (std::vector<uint32_t>{1, 2, 3, 4, 5}));
  EXPECT_EQ(mesh.cornerUvs, (std::vector<uint32_t>{0, kNone, 0, kNone, kNone}));
  EXPECT_EQ(mesh.cornerNormals, (std::vector<uint32_t>{0, 0, kNone, kNone, kNone}));
  EXPECT_EQ(mesh.positions[4], (Vec3{0.5, 0.5, 0}));
}

TEST(Obj, NamesTheLineOfAFault) {
  const std::string three = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
  expectFaults(
      "a.obj", [](const InputFile& file) { Assets(failOnWarning).model(file); },
      {{three + "f 1 2 4", ":4: the face uses vertex 4, but the file has 3"},
       {three + "f 0 1 2", ":4: indices start at 1"},
       {three + "f 1 2 x", ":4: 'x' is not an index"},
       {"v 0 nan 0\n" + three + "f 1 2 3", ":1: vertex 1 holds a number that is not finite"},
       {"v 0 0", ":1:"},
       {three, ":"}});
}

TEST(Table, ReadsTheUsualForms) {
  for (const char* text :
       {"1.5,2\n-3,4e1\n", "x,y\r\n1.5, 2\r\n\r\n-3, 40", "Title\nx;y\n1,5;2\n-3;40\n",
        "1.5\t2\n-3\t40\n", "# note\n 1.5  2\n-3 40\n", "\"1.5\",\"2\",\n\"-3\",\"40\",\n"}) {
    EXPECT_TRUE(readTable({Scratch().write("t.csv", text)}) ==
                Table::fromCells(2, {1.5, 2, -3, 40}))
        << text;
  }
}

TEST(Table, NamesTheLineOfAFault) {
  expectFaults("t.csv", readTable,
               {{"1,2\n3,4\n5\n", ":3: this row has 1 numbers"},
                {"1,x\n3,4\n5,6\n", ":1: column 2 holds 'x'"},
                {"1,2\n3,4\nnan,6\n", ":3: column 1 holds 'nan'"},
                {"", ": the table has no rows"}});
}

TEST(Table, OfManyRowsKeepsTheirOrderAndNamesTheFirstFault) {
  std::string text = "a,b\n";
  Table expected(0, 2);
  for (int row = 0; row < 10000; ++row) {
    text += std::to_string(row) + ",1\n";
    expected.append({double(row), 1});
  }
  EXPECT_TRUE(readTable({Scratch().write("t.csv", text)}) == expected);
  for (const char* row : {"\n4000,", "\n5200,", "\n9000,"}) text[text.find(row) + 2] = 'x';
  expectFaults("t.csv", readTable, {{text, ":4002: column 1 holds '4x00'"}});
}

TEST(Table, WritesEveryBit) {
  const Scratch folder;
  const Table table = Table::fromCells(2, {0.1, 1.0 / 3, -1e-300, 12345678901234567.0});
  OutputFile file(folder.path("t.csv"));
  writeRows(table, file);
  file.finish();
  EXPECT_TRUE(readTable({folder.path("t.csv")}) == table);
}

TEST(OutputFile, LeavesTheOldFileUntilItIsCommitted) {
  const Scratch folder;
  const std::string path = folder.write("out.txt", "old");
  OutputFile(path).write("new");
  EXPECT_EQ(readBytes(path), "old");
  EXPECT_EQ(folder.names(), std::vector<std::string>{"out.txt"});
}

TEST(NumberedPath, TreatsOnlyItsOwnPatternAsOne) {
  EXPECT_EQ(numberedPath("a%d/b_%04d.png", 7, 10), "a%d/b_0007.png");
  EXPECT_EQ(numberedPath("%s%n100%.png", 7, 10), "%s%n100%_007.png");
  EXPECT_EQ(numberedPath("b.png", 7, 2000), "b_0007.png");
}

TEST(SceneFile, NamesThePlaceTheCauseAndTheNearestKey) {
  const std::string box = "objects:\n  - shape: box\n";
  expectFaults(
      "s.yaml", [](const InputFile& file) { readScene(file, {}, failOnWarning); },
      {{box + "    materail: {}", ":3:5: unknown key 'materail'; did you mean 'material'?"},
       {box + "    material: {colour: 1}", ":3:16: unknown key 'colour'; did you mean 'color'?"},
       {box + "    material: {type: glas}", ":3:22: unknown type 'glas'; did you mean 'glass'?"},
       {box + "    material: {color: {field: a}}", ":3:31: unknown field 'a'"},
       {box + "    shading: generalised",
        ":3:14: unknown shading 'generalised'; did you mean 'generalized'?"},
       {box + "    cut: [{point: [0, 0, 0], normal: [0, 0, 0]}]", ":3:38: 'normal' is a direction"},
       {box + "    transform: {scale: 0}", ":3:16: the transform flattens"},
       {box + "image: {width: wide}", ":3:16: expected a whole number"},
       {box + "image: {width: 60000, height: 60000}", ":3:8: an image can have"},
       {box + "camera: {position: [1, 2]}", ":3:20: expected a list of 3 numbers"},
       {box + "lights: [{type: point}]", ":3:10: the key 'position' is missing"},
       {box + "objects: []", ":3:1: the key 'objects' is given twice"},
       {box + "version: 2", ":3:10: the file is of version 2"},
       {"objects:\n  - mesh: gone.obj", ":2:11: "},
       {"objects: [", ":"},
       {"", ":"}});
}

TEST(SceneFile, SettingsReplaceAndAddKeys) {
  const Scratch folder;
  const InputFile file = {folder.write("s.yaml", "image: {width: 5}\nobjects: [{shape: box}]")};
  const Scene scene = readScene(
      file, {{"image.width=7", "integrator.type=path", "objects.0.shading=flat"}}, failOnWarning);
  EXPECT_EQ(scene.image.width, 7);
  EXPECT_TRUE(scene.integrator.isPathTraced);
  EXPECT_EQ(scene.geometry->objects()[0].shape->shading, Shading::kFlat);
  EXPECT_TRUE(contains(errorOf([&] { readScene(file, {{"image.widht=7"}}, failOnWarning); }),
                       "--set image.widht=7: unknown key 'widht'; did you mean 'width'?"));
}

TEST(Table, FollowsAHeaderOfAxesAndKeepsNoSpreadsheetErrorQuiet) {
  EXPECT_EQ(readPoints({Scratch().write("p.csv", "Z,x,y\n3,1,2\n")}, 3),
            Table::fromCells(3, {1, 2, 3}));
  expectFaults("t.csv", readTable, {{"1,2\n#DIV/0!,4\n5,6\n", ":2: column 1 holds '#DIV/0!'"}});
}

TEST(Table, HeadingsWithUnitsNameTheirColumns) {
  for (const char* text :
       {"Z (mm),X (mm),Y (mm)\n3,1,2\n", "z [m];x [m];y [m];t [s]\n3;1;2;9\n",
        "z_mm,x_mm,y_mm\n3,1,2\n", "z/m,x/m,y/m\n3,1,2\n", "pos.z,pos.x,pos.y\n3,1,2\n",
        "x_err,z,x,y,x (m/s)\n9,3,1,2,9\n", "# z x y\n3 1 2\n", "#,z,x,y\n7,3,1,2\n",
        "z,x,y\nmm,mm,mm\n3,1,2\n", "name,z,x,y\n\"two\n\n\"\"lines\"\", 4\",3,1,2\n",
        "\"Z\n(mm)\",\"X\n(mm)\",\"Y\n(mm)\"\n3,1,2\n"})
    EXPECT_EQ(readPoints({Scratch().write("p.csv", text)}, 3), Table::fromCells(3, {1, 2, 3}))
        << text;
}

TEST(Table, EachRowGivesARowOrAnErrorWithItsLine) {
  const auto points = [](const InputFile& file) { return readPoints(file, 3); };
  const Table both = Table::fromCells(3, {1, 2, 3, 4, 5, 6});
  for (const char* text :
       {"id,x,y,z\n#1,1,2,3\n2,4,5,6\n", "id,x,y,z\n#a,1,2,3\n#a note\n#b,4,5,6\n",
        "x,y,z\n1,2,3\n#7,8,9\n4,5,6\n", "id,x,y,z\na,1,2,3\nb,4,5,6\nTotal,5,7,9\n",
        "1,000\t2,0\t3\n4\t5\t6\n", "id,x,y,z\n3\",1,2,3\n4\",4,5,6\n"})
    EXPECT_EQ(points({Scratch().write("p.csv", text)}), both) << text;
  expectFaults("p.csv", points,
               {{"NA,NA,NA\nNA,NA,NA\n1,2,3\n", ":1: column 1 holds 'NA'"},
                {"id,x,y,z\na,None,None,None\nb,1,2,3\n", ":2: column 2 holds 'None'"},
                {"id,x,y,z\na,,,\nb,1,2,3\n", ":2: column 2 is empty"},
                {"x,y,z\nm,m,m\nlost,lost,lost\n1,2,3\n", ":3: column 1 holds 'lost'"},
                {"id,x,y,z\n1,1,2,3\n#2,1,oops,3\n", ":3: column 3 holds 'oops'"},
                {"id,x,y,z\n\"a\nb\",1,2,3\nc,1,2\n", ":4: column 4 is empty"}});
  expectFaults("v.csv", readTable,
               {{"heat\n1,5\n-2,25\n", ":2: '1,5' has twice as many cells"},
                {"a,b\n1,2\n\"2,000\",3\n", ":3: the comma in '2,000' may mark"}});
  EXPECT_EQ(readTable({Scratch().write("v.csv", "a,b\n1,5\n")}), Table::fromCells(2, {1, 5}));
}

TEST(Names, AreSuggestedOnlyIfClose) {
  const std::vector<std::string> names = {"crease_angle", "type", "width"};
  EXPECT_EQ(closeName("crease", names), "crease_angle");
  EXPECT_EQ(closeName("tpye", names), "type");
  EXPECT_EQ(unknownName("key", "exposure", names),
            "unknown key 'exposure' (valid: crease_angle, type, width)");
}

TEST(CurvesFile, NamesTheCurveAtFault) {
  const std::string first = "curves:\n  - polygon: [[0, 0], [1, 0], [0, 1]]\n";
  expectFaults("c.yaml", [](const InputFile& file) { readCurves(file, failOnWarning); },
               {{first + "    values: [1, 2]", ":3:13: expected 3 rows"},
                {first + "    values: [1, 2, [3, 4]]", ":3:20: this row has 2 values"},
                {first + "  - polygon: [[5, 5], [7, 7], [7, 5], [5, 6]]", ":3:5: "}});
}

}  // namespace
}  // namespace cevian
