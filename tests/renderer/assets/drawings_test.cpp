// SVG drawings and painted regions, against areas and colours that can be worked out by hand.

#include "tests/support/drawings.h"

namespace cevian {
namespace {

TEST_F(Drawings, OnlyWhatIsPaintedIsACurve) {
  for (const std::string& unseen :
       {kSquare + "fill='none'/>", kSquare + "opacity='0'/>", kSquare + "fill-opacity='0%'/>",
        kSquare + "fill='transparent'/>", kSquare + "fill='#0000'/>",
        kSquare + "visibility='collapse'/>", "<g style='opacity:0'>" + kSquare + "/></g>",
        kSquare + "fill='none' stroke='blue' stroke-width='0'/>",
        kSquare + "transform='scale(0)'/>", kSquare + "systemLanguage='fr'/>",
        std::string("<path d='M1 1L9 7z M3 3'/>")}) {
    const CurvesField field =
        draw(unseen + kCircle + "fill='red' stroke='lime' stroke-width='0px'/>");
    EXPECT_NEAR(areaOf(field), kDisc, 0.01) << unseen;
    EXPECT_LT(missAt(field, {50, 50}, kRed), 1e-6) << unseen;
  }
  EXPECT_EQ(warnings, "");
}

TEST_F(Drawings, FillRulesClipsAndViewportsGiveTheirAreas) {
  const std::string twice = "<path d='M10 10H90V90H10Z M30 30H70V70H30",
                    clipped = kSquare + "clip-path='url(#c)'/>";
  const std::vector<std::pair<std::string, double>> drawings = {
      {twice + "Z'/>", 6400},
      {twice + "' fill-rule='evenodd' fill='currentColor'/>", 4800},
      {"<path d='M10 10H90V90H10Z M30 30V70H70V30Z'/>", 4800},
      {"<path d='M0 0H60V60H0Z M30 30H90V90H30Z'/>", 6300},
      {"<path d='M0 0L40 40V0L0 40Z'/>", 800},
      {"<path d='M10 10H90V90H10V9.99H10.01Z'/>", 6400},
      {"<clipPath id='c'>" + kCircle + "/></clipPath>" + clipped, kDisc},
      {"<clipPath id='c'><circle cx='10' cy='10' r='20'/><rect x='80' width='50' "
       "height='20'/></clipPath>" +
           clipped,
       kDisc / 4 + 100},
      {"<clipPath id='c' clipPathUnits='objectBoundingBox'><rect width='0.5' "
       "height='0.25'/></clipPath><g clip-path='url(#c)'>" +
           kSquare + "/></g>",
       800},
      {"<clipPath id='d'><rect width='50' height='99'/></clipPath><clipPath id='c' "
       "clip-path='url(#d)'>" +
           kCircle + "/></clipPath>" + clipped,
       kDisc / 2},
      {"<switch><g requiredExtensions='x'>" + kSquare + "/></g>" + kCircle +
           "/><circle cx='50' cy='50' r='5'/></switch>",
       kDisc},
      {"<symbol id='s' viewBox='0 0 2 2'><circle r='1'/></symbol><use href='#s' width='40' "
       "height='60'/>",
       kDisc / 4 + 2 * (0.125 * std::sqrt(3) + kTurn / 24) * 200}};
  for (const auto& [body, area] : drawings) {
    for (const Regions regions : {Regions::kFilled, Regions::kPainted})
      EXPECT_NEAR(areaOf(draw(body, regions)), area, 0.02) << body;
  }
  EXPECT_EQ(warnings, "");
  // Rounding has taken the last curve past its start.
  const CurvesField rounded = draw(
      "<path d='M50 30a20 20 0 0 1 0 40a20 20 0 0 1 -20 -20C30 39 39 30 50.1 30C50.1 30 50 30 50 "
      "30z'/>",
      Regions::kNested);
  EXPECT_NEAR(areaOf(rounded), kDisc, 3);
}

TEST_F(Drawings, StylesAndColoursComeOutRed) {
  const std::string styled = "<g id='g' class='u v'><rect/>" + kCircle +
                             "class='a b' id='i' data-k='left' fill='blue'/></g>";
  for (const std::string sheet :
       {".a.b{fill:red} .a{fill:blue}", "#i{fill:red} g circle.a{fill:blue}",
        ".v > circle{fill:red} svg > circle{fill:blue}", "rect + *{fill:red}",
        "[data-k^='le']{fill:red} circle{fill:blue}",
        ":nth-child(2n):not(rect){fill:red} .a:first-child{fill:blue}",
        "*{fill:red!important} #i{fill:blue}",
        "@font-face{a:b} @media screen{.a{FILL:red}} .a:hover{fill:blue}",
        ":root{--c:red} .a{fill:var(--c)}", "g{fill:red} .a{fill:inherit}",
        "g{color:red} .a{fill:currentColor}"})
    EXPECT_LT(missAt(draw(fmt::format("<style>{}</style>{}", sheet, styled)), {50, 50}, kRed), 1e-6)
        << sheet;
  for (const std::string color :
       {"hsl(360, 100%, 50%)", "hsla(1turn 100% 50% / 1)", "hwb(0 0% 0%)", "rgba(255,0,0,1)",
        "#F00F", "#ff0000 icc-color(p, 0.2)", "url(#gone) red"})
    EXPECT_LT(missAt(draw(fmt::format("{}fill='{}'/>", kCircle, color)), {50, 50}, kRed), 1e-6)
        << color;
  EXPECT_LT(
      missAt(draw(kCircle + "fill='hsl(210,50%,40%)'/>"), {50, 50}, srgbToLinear({0.2, 0.4, 0.6})),
      1e-6);
  EXPECT_LT(missAt(draw("<style>.a{fill:red !important}</style>" + kCircle +
                        "class='a' style='fill:blue'/>"),
                   {50, 50}, kRed),
            1e-6);
  const std::string entities =
      "<!DOCTYPE svg [\n<!ENTITY r 'red'>\n<!ENTITY st0 \"fill:&r;;\">\n]>\n<svg viewBox='0 0 100 "
      "100'>";
  EXPECT_LT(missAt(fieldOf("e.svg", entities + kCircle + "style='&st0;'/></svg>"), {50, 50}, kRed),
            1e-6);
  EXPECT_TRUE(contains(errorOf([&] { fieldOf("e.svg", entities + "\n<circle r='x'/></svg>"); }),
                       "e.svg:6: "));
  EXPECT_EQ(warnings, "");
}

TEST_F(Drawings, GradientsAreSampledAlongTheOutline) {
  const std::string stops =
      "<linearGradient id='s'><stop stop-color='red'/><stop offset='100%' "
      "style='stop-color:blue'/></linearGradient>";
  const auto missWith = [&](const std::string& gradient, Vec2 place, double share) {
    return missAt(draw(stops + gradient + kSquare + "fill='url(#g)'/>"), place,
                  srgbToLinear(mix(kRed, kBlue, share)));
  };
  EXPECT_LT(missWith("<linearGradient id='g' href='#s'/>", {30, 10}, 0.25), 2e-4);
  EXPECT_LT(
      missWith("<linearGradient id='g' href='#s' gradientTransform='rotate(90)'/>", {10, 30}, 0.25),
      2e-4);
  EXPECT_LT(missWith("<linearGradient id='g' href='#s' gradientUnits='userSpaceOnUse' x2='20' "
                     "spreadMethod='reflect'/>",
                     {25, 10}, 0.75),
            2e-4);
  EXPECT_LT(missWith("<radialGradient id='g' href='#s' r='1'/>", {50, 10}, 0.5), 2e-4);
  EXPECT_LT(missWith("<radialGradient id='g' href='#s' r='1' fx='0.25'/>", {10, 50}, 1.0 / 3),
            2e-4);
  EXPECT_EQ(warnings, "");
}

TEST_F(Drawings, WhatIsLeftOutIsNamed) {
  draw(
      "<pattern id='p'/><style>a::after{fill:red}</style><text>a</text><g mask='url(#m)' "
      "style='filter:blur(2px)' opacity='.5'>" +
          kCircle + "fill='url(#p)'/></g>",
      Regions::kPainted);
  for (const std::string name :
       {"d.svg:2: the mask", "the filter", "<pattern>", "<text>", "opacity", "a::after"})
    EXPECT_TRUE(contains(warnings, name));
}

TEST_F(Drawings, ShapesThatAbutKeepTheirOwnColours) {
  // They meet exactly, miss each other by rounding, or overlap by it.
  for (const std::string top : {"50", "50.003", "49.997"}) {
    const CurvesField field = draw("<rect width='100' height='50' fill='red'/><rect y='" + top +
                                       "' width='100' height='49' fill='blue'/>",
                                   Regions::kPainted);
    EXPECT_LT(missAt(field, {40, 49.9}, kRed) + missAt(field, {40, 50.1}, kBlue), 1e-6) << top;
  }
  const CurvesField bent = draw(
      "<path d='M0 0H50C90 30 10 70 50 100H0Z' fill='red'/><path d='M50 100C10 70 90 30 50 "
      "0H100V100Z' fill='blue'/>",
      Regions::kPainted);
  EXPECT_LT(missAt(bent, {49.9, 50}, kRed) + missAt(bent, {50.1, 50}, kBlue), 1e-6);
}

TEST_F(Drawings, AnOutlineGivesItsDataToBothSides) {
  for (const double tolerance : {1e-4, 0.0}) {
    const CurvesField lens =
        draw("<circle cx='30' cy='50' r='20' fill='red'/>" + kCircle + "fill='blue'/>",
             Regions::kPainted, tolerance);
    EXPECT_NEAR(areaOf(lens), 2 * kDisc - 400 * (kTurn / 3 - std::sqrt(0.75)), 0.05);
    EXPECT_LT(missAt(lens, {31, 50}, kBlue) + missAt(lens, {29.9999, 50}, kBlue) +
                  missAt(lens, {10.0001, 50}, kRed),
              1e-3);
  }
  // Around a shape within another, the field is that of the same curves when nested.
  const std::string rings = kSquare + "fill='red'/>" + kCircle + "fill='lime'/>";
  const CurvesField painted = draw(rings, Regions::kPainted),
                    nested = draw(rings, Regions::kNested);
  const Table points = Table::fromCells(2, {20, 20, 50, 75, 85, 40});
  EXPECT_LT(largestDifference(painted.evaluate(points), nested.evaluate(points)), 2e-4);
  EXPECT_LT(missAt(painted, {50, 50}, kLime), 1e-6);
  EXPECT_NEAR(areaOf(painted) - areaOf(nested), kDisc, 0.01);
  // A stroke alone hides nothing, and what is off the page is not painted.
  const CurvesField divided = draw("<rect x='-50' width='100' height='100' fill='red'/>" + kCircle +
                                       "fill='none' stroke='lime'/>",
                                   Regions::kPainted);
  EXPECT_EQ(divided.domain().regions().size(), 2);
  EXPECT_NEAR(areaOf(divided), 5000, 0.05);
  EXPECT_LT(missAt(divided, {30.0001, 50}, kLime) + missAt(divided, {0.0001, 50}, kRed), 1e-3);
  EXPECT_EQ(warnings, "");
}

TEST_F(Drawings, ACurvesFileIsPaintedOnlyOnRequest) {
  const std::string first =
      "curves:\n- {polygon: [[0, 0], [2, 0], [2, 2], [0, 2]], values: [0, 2, 2, 0]}\n";
  const std::string beside =
                        first +
                        "- {polygon: [[2, 1], [4, 1], [4, 3], [2, 3]], values: [7, 7, 7, 7]}\n",
                    across = first + "- {circle: {center: [2, 2], radius: 1}, values: [x]}\n";
  EXPECT_TRUE(contains(errorOf([&] { fieldOf("c.yaml", beside); }),
                       "c.yaml:3:3: curve 2 shares an edge with curve 1"));
  EXPECT_TRUE(
      contains(errorOf([&] { fieldOf("c.yaml", across); }),
               "'regions: painted' or --regions painted allows that, and so does 'filled'"));
  const Table points = Table::fromCells(2, {0.5, 0.3, 1.9, 0.7, 2.5, 2});
  EXPECT_LT(largestDifference(fieldOf("c.yaml", "regions: painted\n" + beside).evaluate(points),
                              Table::fromCells(1, {0.5, 1.9, 7})),
            1e-3);
  const CurvesField linear = fieldOf("c.yaml", across, Regions::kPainted);
  EXPECT_LT(largestDifference(linear.evaluate(points), Table::fromCells(1, {0.5, 1.9, 2.5})), 1e-3);
  const Mesh mesh = heightMesh(linear, 1, 20);
  double area = 0;
  for (size_t i = 0; i < mesh.cornerVertices.size(); i += 3) {
    const auto at = [&](size_t k) { return mesh.uvs[mesh.cornerVertices[i + k]]; };
    area += cross(at(1) - at(0), at(2) - at(0)) / 2;
  }
  EXPECT_NEAR(area, 4 + 0.75 * std::numbers::pi, 1e-3);
  for (const Vec3 p : mesh.positions) EXPECT_NEAR(p.z, p.x, 1e-3);
}

TEST_F(Drawings, TheExampleKeepsItsToleranceOnAnyThreads) {
  const auto valuesWith = [&](double tolerance, int threads) {
    Table values;
    const CurvesField field(
        readCurves({projectPath("scenes/curves/lily.svg")}, failOnWarning, Regions::kPainted),
        {.tolerance = tolerance, .warn = failOnWarning});
    onThreads(threads, [&] { values = field.evaluate(Random(1).table(6000, 2, 0, 280)); });
    return values;
  };
  const Table values = valuesWith(1e-3, 1);
  EXPECT_EQ(values, valuesWith(1e-3, 3));
  EXPECT_LT(largestDifference(values, valuesWith(0, 2)), 1e-3);
}

}  // namespace
}  // namespace cevian
