// Filled regions, against areas and colours that follow from the rules of SVG.

#include "renderer/io/image/image_file.h"
#include "tests/support/drawings.h"

namespace cevian {
namespace {

using FilledDrawings = Drawings;

TEST_F(FilledDrawings, EachRegionHasThePaintThatShowsThere) {
  const CurvesField field = draw(
      "<rect width='100' height='70' fill='white'/><rect width='100' height='20' fill='red'/>"
      "<rect y='80' width='100' height='40' fill='lime'/>" +
      kCircle + "fill='blue'/>");
  EXPECT_EQ(field.file().note(), "");
  EXPECT_NEAR(areaOf(field), 9000, 0.05);
  for (const auto& [place, color] : std::vector<std::pair<Vec2, Color>>{{{5, 19.99}, kRed},
                                                                        {{5, 20.01}, grey(1)},
                                                                        {{29.99, 50}, grey(1)},
                                                                        {{30.01, 50}, kBlue},
                                                                        {{50, 80.01}, kLime}})
    EXPECT_LT(missAt(field, place, color), 1e-12) << place.x << ", " << place.y;
  for (const CurveDomain::Part& region : field.domain().regions()) {
    for (size_t c = 0; c < 3; ++c) EXPECT_EQ(region.curves.range(c).x, region.curves.range(c).y);
  }
  // These outlines do not meet, and the inner one is still no hole.
  EXPECT_LT(missAt(draw(kSquare + "fill='red'/>" + kCircle + "fill='lime'/>"), {50, 50}, kLime),
            1e-12);
  EXPECT_EQ(warnings, "");
}

TEST_F(FilledDrawings, AGradientRunsAlongAllOfItsRegionsOutline) {
  const CurvesField field = draw(
      "<linearGradient id='g'><stop stop-color='red'/><stop offset='1' stop-color='blue'/>"
      "</linearGradient>" +
      kSquare + "fill='url(#g)'/>" + kCircle + "fill='lime'/>");
  EXPECT_LT(missAt(field, {29.995, 50}, srgbToLinear(mix(kRed, kBlue, 0.25))), 1e-3);
  EXPECT_LT(missAt(field, {70.005, 50}, srgbToLinear(mix(kRed, kBlue, 0.75))), 1e-3);
}

TEST_F(FilledDrawings, AnOutlineAlongAStopHasConstantData) {
  const std::string gradient =
      "<radialGradient id='g'><stop stop-color='#ff0'/><stop offset='1' "
      "stop-color='#c00'/></radialGradient>";
  for (const std::string& disc :
       {kCircle, std::string("<path d='M70 50C70 61.05 61.05 70 50 70S30 61.05 30 50 38.95 30 50 "
                             "30 70 38.95 70 50z' ")}) {
    const CurvesField field = draw(gradient + disc + "fill='url(#g)'/>");
    for (size_t c = 0; c < 3; ++c)
      EXPECT_EQ(field.domain().range(c).x, field.domain().range(c).y) << disc;
    EXPECT_LT(levelsOffAt(field, {31, 50}, {204, 0, 0}), 0.01);
  }
  EXPECT_EQ(warnings, "");
}

TEST_F(FilledDrawings, AStrokeCoversOnlyItsWidth) {
  const std::string hairline = kCircle + "fill='red' stroke='blue' stroke-width='.5'/>";
  const CurvesField field = draw(hairline);
  EXPECT_LT(missAt(field, {30.3, 50}, kRed) + missAt(field, {30.2, 50}, kBlue), 1e-12);
  EXPECT_LT(missAt(draw("<g paint-order='stroke'>" + hairline + "</g>"), {30.1, 50}, kRed), 1e-12);
  EXPECT_LT(missAt(draw(hairline, Regions::kNested), {50, 50}, kBlue), 1e-12);
  EXPECT_NEAR(areaOf(fieldOf("c.yaml", "curves: [{svg: d.svg, color: fill}]")), kDisc, 0.01);
  EXPECT_LT(missAt(fieldOf("c.yaml", "curves: [{svg: d.svg}]"), {50, 50}, kRed), 1e-12);
  EXPECT_LT(missAt(fieldOf("c.yaml", "curves: [{svg: d.svg, color: stroke}]"), {50, 50}, kBlue),
            1e-12);
}

TEST_F(FilledDrawings, StrokesHaveTheirAreas) {
  const double pi = std::numbers::pi;
  const std::string line = "<path d='M20 50H80' ", corner = "<path d='M20 20H60V60' ";
  const std::vector<std::pair<std::string, double>> strokes = {
      {line, 600},
      {"<line x1='20' y1='10' x2='50' y2='50' ", 500},
      {line + "stroke-linecap='square'", 700},
      {line + "stroke-linecap='round'", 600 + 25 * pi},
      {"<path d='M50 50h0' stroke-linecap='round'", 25 * pi},
      {"<path d='M20 50H80M50 20z' stroke-linecap='round'", 600 + 50 * pi},
      {"<path d='M50 50z' stroke-linecap='square'", 100},
      {"<path d='M20 50H80M50 20z'", 600},
      {line + "transform='scale(1 .5)'", 300},
      {line + "transform='scale(1 .5)' vector-effect='non-scaling-stroke'", 600},
      {corner, 800},
      {corner + "stroke-linejoin='bevel'", 787.5},
      {corner + "stroke-miterlimit='1.4'", 787.5},
      {corner + "stroke-linejoin='round'", 775 + 25 * pi / 4},
      {kSquare, 3200},
      {"<path d='M10 10H90V90H10V10'", 3175},
      {"<path d='M20 50H80M50 20V80'", 1100},
      {kCircle, 400 * pi},
      {"<circle cx='50' cy='50' r='1'", 36 * pi},
      {"<path d='M30 50A20 20 0 0 1 70 50'", 200 * pi},
      {line + "stroke-dasharray='15 10'", 400},
      {line + "stroke-dasharray='25' stroke-dashoffset='20'", 300},
      {line + "stroke-dasharray='1 2' pathLength='3'", 200},
      {line + "stroke-dasharray='0'", 600}};
  for (const auto& [shape, area] : strokes) {
    EXPECT_NEAR(
        areaOf(draw(shape + " fill='none' stroke='red' stroke-width='10'/>", Regions::kFilled)),
        area, 0.2)
        << shape;
  }
  EXPECT_EQ(warnings, "");
}

TEST_F(FilledDrawings, StrokesAloneStillBoundADomain) {
  // Neither a line nor a marker is a filled shape.
  const std::string rings =
      "<marker id='m'><rect width='1' height='1'/></marker><path d='M1 1H9' "
      "marker-end='url(#m)'/><g fill='none'>" +
      kSquare + "stroke='red'/>" + kCircle + "stroke='blue'/>";
  EXPECT_NEAR(areaOf(draw(rings + "</g>")), 6400 - kDisc, 0.01);
  const CurvesField crossed = draw(rings + "<circle cx='70' cy='50' r='9' stroke='lime'/></g>");
  EXPECT_TRUE(contains(crossed.file().note(), "painted"));
}

TEST_F(FilledDrawings, OpenStrokesAloneAreFilled) {
  const std::string corner = "<path d='M20 20H60V60' fill='none' stroke='red' stroke-width='10'/>";
  EXPECT_NEAR(areaOf(draw(corner)), 800, 0.01);
  EXPECT_EQ(warnings, "");
  for (const Regions regions : {Regions::kNested, Regions::kPainted})
    EXPECT_TRUE(contains(errorOf([&] { draw(corner, regions); }), "--regions filled"));
}

TEST_F(FilledDrawings, PartialOpacityBlendsWithWhatLiesBelow) {
  const std::string below = kSquare + "fill='rgb(200,40,30)'/>";
  const std::vector<std::string> shades = {
      kCircle + "fill-opacity='.2'/>",
      kCircle + "fill='#0003'/>",
      kCircle + "opacity='.5' fill='rgba(0,0,0,.4)'/>",
      "<g opacity='20%'>" + kCircle + "fill='blue'/>" + kCircle + "/></g>",
      "<linearGradient id='g'><stop stop-opacity='.2'/></linearGradient>" + kCircle +
          "fill='url(#g)'/>",
      "<mask id='m'>" + kSquare + "fill='#333'/></mask>" + kCircle + "mask='url(#m)'/>"};
  for (const std::string& shade : shades)
    EXPECT_LT(levelsOffAt(draw(below + shade), {50, 50}, {160, 32, 24}), 0.01) << shade;
  const CurvesField fading = draw(
      below + "<linearGradient id='g'><stop/><stop offset='1' stop-opacity='0'/></linearGradient>" +
      kSquare + "fill='url(#g)'/>");
  EXPECT_LT(levelsOffAt(fading, {50, 10.001}, {100, 20, 15}), 0.1);
  // Over nothing, the page is white.
  const CurvesField bare = draw(kCircle + "opacity='.2'/>");
  EXPECT_LT(levelsOffAt(bare, {50, 50}, grey(204)), 0.01);
  EXPECT_DOUBLE_EQ(bare.domain().regions()[0].opacity({50, 50}), 0.2);
  EXPECT_EQ(warnings, "");
}

/// Has a pixel for each ten units of the page, as it is stored.
Image storedPictureOf(const std::string& input, const std::string& output) {
  EXPECT_EQ(
      runCevian({"refine", input, "--size", "10", "--bounds", "0,0,100,100", "-o", output}).status,
      0);
  return readImage({output}).image;
}

TEST_F(FilledDrawings, APictureHasTheAlphaOfPaintOverNothing) {
  draw(kSquare + "fill='red' opacity='.4'/>" + kCircle + "fill='blue'/>");
  Image image = storedPictureOf(folder.path("d.svg"), folder.path("d.png"));
  EXPECT_NEAR(image.pixel(2, 2)[3], 0.4, 0.003);
  EXPECT_GT(image.color(2, 2).x, 0.39);
  EXPECT_LT(image.color(2, 2).y, 0.003);
  EXPECT_EQ(image.pixel(5, 5)[3], 1);
}

TEST_F(FilledDrawings, AFadingGradientKeepsItsColour) {
  draw(
      "<radialGradient id='g'><stop stop-color='blue'/><stop offset='1' stop-color='red' "
      "stop-opacity='0'/></radialGradient>" +
      kSquare + "fill='url(#g)'/>");
  Image image = storedPictureOf(folder.path("d.svg"), folder.path("d.png"));
  const double way = std::hypot(15, 5) / 40;
  EXPECT_NEAR(image.pixel(3, 4)[3], 1 - way, 0.003);
  EXPECT_LT(length(image.color(3, 4) - mix(kBlue, kRed, way)), 0.005);
}

TEST_F(FilledDrawings, AJpegHasAWhitePageOnlyForADrawing) {
  draw("<path d='M0 0H50V50H0Z'/><path d='M50 0H100V50H50Z' opacity='.4'/>");
  const Image image = storedPictureOf(folder.path("d.svg"), folder.path("d.jpg"));
  EXPECT_NEAR(image.color(2, 2).y, 0, 0.03);
  EXPECT_NEAR(image.color(7, 2).y, 0.6, 0.03);
  EXPECT_NEAR(image.color(2, 7).y, 1, 0.03);
  fieldOf("c.yaml", "curves: [{circle: {radius: 30}, values: x}]");
  EXPECT_NEAR(storedPictureOf(folder.path("c.yaml"), folder.path("c.jpg")).color(8, 1).y, 0, 0.03);
}

TEST_F(FilledDrawings, MasksClipAndMarkersAreDrawn) {
  const std::string masked = kSquare + "mask='url(#m)'/>", white = kSquare + "fill='#fff'/>";
  const std::vector<std::pair<std::string, double>> drawings = {
      {"<mask id='m' style='mask-type:alpha'>" + kCircle + "fill='#123'/></mask>" + masked, kDisc},
      {"<mask id='m'>" + white + kCircle + "/></mask>" + masked, 6400 - kDisc},
      {"<mask id='m' width='.35'>" + white + "</mask>" + masked, 1600},
      {"<mask id='m' maskUnits='userSpaceOnUse' x='0' width='20'>" + white + "</mask>" + masked,
       800},
      {"<mask id='m' maskContentUnits='objectBoundingBox' fill='#fff'><circle cx='.5' cy='.5' "
       "r='.25'/></mask>" +
           masked,
       kDisc},
      {"<mask id='m'>" + kCircle + "fill='#fff' mask='url(#m)'/></mask>" + masked, kDisc},
      {"<svg x='50' width='90' height='20'>" + kSquare + "/></svg>", 400},
      {"<marker id='m' markerWidth='4' markerHeight='2' viewBox='0 0 2 1'><rect width='9' "
       "height='9'/></marker><path d='M10 10H50V50H10' fill='none' stroke-width='2' "
       "marker-mid='url(#m)'/>",
       64},
      // Turned along the path, half of this marker is off the page.
      {"<marker id='m' orient='auto' overflow='visible' refX='5'><rect width='10' "
       "height='4'/></marker><path d='M50 10V100' style='marker:url(#m)'/>",
       60}};
  for (const auto& [body, area] : drawings)
    EXPECT_NEAR(areaOf(draw(body, Regions::kFilled)), area, 0.02) << body;
  EXPECT_EQ(warnings, "");
}

TEST_F(FilledDrawings, AShapeThatOnlyCastsAShadowIsLeftOut) {
  const auto filtered = [&](const std::string& steps) {
    return draw("<filter id='f'>" + steps + "</filter>" + kSquare + "fill='red'/>" + kCircle +
                "fill='blue' filter='url(#f)'/>");
  };
  EXPECT_LT(missAt(filtered("<feOffset in='SourceAlpha'/>"), {50, 50}, kRed), 1e-12);
  EXPECT_LT(missAt(filtered("<feGaussianBlur/>"), {50, 50}, kBlue), 1e-12);
  EXPECT_TRUE(contains(warnings, "the filter"));
}

TEST_F(FilledDrawings, OtherCurvesKeepTheirOwnFields) {
  const CurvesField field = fieldOf("c.yaml",
                                    "regions: filled\ncurves:\n- {polygon: [[0, 0], [2, 0], [2, "
                                    "2], [0, 2]], values: [0, 2, 2, 0]}\n"
                                    "- {circle: {center: [2, 2], radius: 1}, values: ['7']}\n");
  EXPECT_LT(largestDifference(field.evaluate(Table::fromCells(2, {0.5, 0.3, 1.25, 1.25, 1.4, 1.4})),
                              Table::fromCells(1, {0.5, 1.25, 7})),
            1e-3);
}

TEST_F(FilledDrawings, AreTheSameOnAnyThreads) {
  const auto valuesWith = [&](int threads) {
    Table values;
    onThreads(threads, [&] {
      const CurvesField field(readCurves({projectPath("scenes/curves/lily.svg")}, failOnWarning),
                              {.tolerance = 1e-3, .warn = failOnWarning});
      values = field.evaluate(Random(1).table(2000, 2, 0, 280));
    });
    return values;
  };
  EXPECT_EQ(valuesWith(1), valuesWith(3));
}

}  // namespace
}  // namespace cevian
