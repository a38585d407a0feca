// What XML and CSS say of files that are unusual, or partly wrong.

#include "tests/support/drawings.h"

namespace cevian {
namespace {

using SvgSyntax = Drawings;

TEST_F(SvgSyntax, WhatCannotBeUsedIsPassedOver) {
  for (const std::string attributes :
       {"fill='red' style='fill:rde'", "style='fill:red;fill:color(--ink 1 0 0)'",
        "class='a' fill='red'", "fill='red' stroke='null' stroke-width='null'",
        "fill='red' opacity='NaN' transform='spin(3)'", "fill='red' style='r:-1;cx:calc(1px + 2%)'",
        "fill='red' clip-path='circle(1px)'"}) {
    warnings.clear();
    const CurvesField field =
        draw(fmt::format("<style>.a{{fill:#12}}</style>{}{}/>", kCircle, attributes));
    EXPECT_LT(missAt(field, {50, 50}, kRed), 1e-12) << attributes;
    EXPECT_NEAR(areaOf(field), kDisc, 0.01) << attributes;
    EXPECT_TRUE(contains(warnings, "d.svg:2: the "));
    EXPECT_TRUE(contains(warnings, "is passed over"));
  }
  EXPECT_NEAR(areaOf(draw("<path d='M10 10H90V90H10z m1 1 L'/>")), 6400, 1e-6);
  EXPECT_NEAR(areaOf(draw("<polygon points='0,0 10,0 0,10 7'/>")), 50, 1e-6);
  EXPECT_TRUE(contains(warnings, "d.svg:2: expected a number at character 24 of the path"));
}

TEST_F(SvgSyntax, AVariableWithoutAValueUnsetsItsProperty) {
  for (const std::string style :
       {"fill:var(--none)", "--a:3px;fill:var(--a)", "--a:var(--a);fill:var(--a)",
        "--a:var(--a) var(--a);fill:var(--a)"}) {
    EXPECT_LT(
        missAt(draw(fmt::format("<g fill='red'>{}fill='blue' style='{}'/></g>", kCircle, style)),
               {50, 50}, kRed),
        1e-12)
        << style;
  }
  EXPECT_LT(missAt(draw(kCircle + "style='--g:255;fill:rgb(0 var(--none, var(--g)) 0)'/>"),
                   {50, 50}, kLime),
            1e-12);
}

TEST_F(SvgSyntax, ColoursInOtherSpacesComeOutInSrgb) {
  // These are sRGB's red and a middle grey, whose coordinates in each space are well known.
  for (const std::string red :
       {"lab(54.29 80.80 69.89)", "lch(54.29% 106.84 40.86deg)", "oklab(62.796% 0.22486 0.12585)",
        "oklch(0.62796 0.25768 29.234)", "color(display-p3 0.9175 0.2003 0.1386)",
        "color(xyz 0.41239 0.21264 0.01933)", "color(srgb 100% none 0)",
        "light-dark(rgb(255, 0, 0), blue)"})
    EXPECT_LT(levelsOffAt(draw(fmt::format("{}fill='{}'/>", kCircle, red)), {50, 50}, {255, 0, 0}),
              0.5)
        << red;
  for (const std::string middle :
       {"lab(50 0 0)", "oklch(56.897% 0 0)", "color(srgb-linear .18419 .18419 .18419)"})
    EXPECT_LT(missAt(draw(fmt::format("{}fill='{}'/>", kCircle, middle)), {50, 50}, grey(0.18419)),
              1e-4)
        << middle;
  EXPECT_EQ(warnings, "");
}

TEST_F(SvgSyntax, StylesGiveGeometry) {
  const std::vector<std::pair<std::string, double>> drawings = {
      {"<style>circle{cx:50px;cy:50%;r:20px}</style><circle r='1'/>", kDisc},
      {"<path d='M0 0H1V1Z' style='d:path(\"M0 0H9V8Z\")'/>", 36},
      {"<g font-size='4'><rect style='font-size:50%' width='3em' height='1REM'/></g>", 96},
      {kSquare + "style='transform:scaleX(.5) translateY(0.25in)'/>", 40 * 66},
      {kSquare + "style='transform:rotate(.25turn);transform-origin:center'/>", 6400},
      {"<rect width='20' height='20' style='transform:scale(2);transform-origin:bottom "
       "right;transform-box:fill-box'/>",
       400}};
  for (const auto& [body, area] : drawings) EXPECT_NEAR(areaOf(draw(body)), area, 0.01) << body;
  EXPECT_EQ(warnings, "");
}

TEST_F(SvgSyntax, RulesAreFoundThroughAnyOfTheirKeys) {
  const std::string body =
      "<g id='g' class='u'><rect class='e'/><g>" + kCircle + "class='a b'/></g></g>";
  for (const std::string sheet :
       {"#g circle{fill:red}", ".e + g circle{fill:red}", ".u{} .u .b{fill:red}",
        ".a{fill:blue} .b{fill:red}", ".b{fill:blue} .a{fill:red}",
        "circle:not(.e){fill:red} .u{fill:blue}"})
    EXPECT_LT(missAt(draw(fmt::format("<style>{}</style>{}", sheet, body)), {50, 50}, kRed), 1e-12)
        << sheet;
}

TEST_F(SvgSyntax, NamespacesAndInstructionsAreReadAsXmlSays) {
  const CurvesField field =
      fieldOf("n.svg",
              "<?xml version='1.0'?><?editor a?><p:svg xmlns:p='http://www.w3.org/2000/svg' "
              "viewBox='0 0 100 100' xmlns:l='http://www.w3.org/1999/xlink' xmlns:o='urn:other'>"
              "<p:metadata><?xpacket "
              "end='w'?></p:metadata><p:style><![CDATA[circle{fill:red}]]></"
              "p:style><p:defs><p:circle id='c' cx='50' cy='50' r='20' o:r='9'/></p:defs>"
              "<p:use o:href='#none' l:href='#c'/><g xmlns='urn:other'>" +
                  kSquare + "/></g><rect width='9' height='9'/></p:svg>");
  EXPECT_NEAR(areaOf(field), kDisc, 0.01);
  EXPECT_LT(missAt(field, {50, 50}, kRed), 1e-12);
  EXPECT_EQ(warnings, "");
  EXPECT_TRUE(
      contains(errorOf([&] { draw("<g>"); }), "d.svg:3: this is not valid XML: mismatched tag"));
  EXPECT_TRUE(contains(errorOf([&] { fieldOf("n.svg", "<svg xmlns='urn:other'/>"); }),
                       "n.svg:1: this is not an SVG file"));
}

TEST_F(SvgSyntax, EntitiesReadNoFileAndStayBounded) {
  folder.write("part.xml", kSquare + "/>");
  const std::string start = "]><svg viewBox='0 0 100 100'>" + kCircle + "/>";
  EXPECT_NEAR(areaOf(fieldOf("e.svg", "<!DOCTYPE svg [<!ENTITY e SYSTEM '" +
                                          folder.path("part.xml") + "'>" + start + "&e;</svg>")),
              kDisc, 0.01);
  std::string entities = "<!DOCTYPE svg [<!ENTITY e0 '" + std::string(1000, 'a') + "'>";
  for (int i = 1; i <= 40; ++i) entities += fmt::format("<!ENTITY e{0} '&e{1};&e{1};'>", i, i - 1);
  EXPECT_TRUE(contains(errorOf([&] { fieldOf("e.svg", entities + start + "&e40;</svg>"); }),
                       "e.svg:1: this is not valid XML: limit on input amplification"));
}

TEST_F(SvgSyntax, AUseThatWouldContainItselfIsLeftOut) {
  for (const char* rest : {"<use href='#a' x='9'/></g>", "</g><use id='u' href='#u'/>",
                           "<use href='#b'/></g><defs><use id='b' href='#a' x='9'/></defs>"}) {
    warnings.clear();
    EXPECT_NEAR(areaOf(draw("<g id='a'>" + kCircle + "/>" + rest)), kDisc, 0.01) << rest;
    EXPECT_TRUE(contains(warnings, "would contain itself")) << rest;
  }
}

TEST_F(SvgSyntax, LimitsAreNamed) {
  // Were these 2^30 shapes drawn up to the limit, the test would take many seconds.
  std::string doubling = "<defs><rect id='g0' width='1' height='1'/>", nested;
  for (int i = 1; i <= 30; ++i)
    doubling += fmt::format("<g id='g{0}'><use href='#g{1}'/><use href='#g{1}'/></g>", i, i - 1);
  EXPECT_TRUE(contains(errorOf([&] { draw(doubling + "</defs><use href='#g30'/>"); }),
                       "d.svg:2: there are too many elements, with the copies that <use> and other "
                       "links make; the limit is 1000000"));
  EXPECT_EQ(draw(doubling + "</defs><use href='#g5'/>").domain().regions().size(), 1);
  std::string chain = "<use href='#u40'/><defs><rect id='u0' width='1' height='1'/>";
  for (int i = 1; i <= 40; ++i) chain += fmt::format("<use id='u{}' href='#u{}'/>", i, i - 1);
  EXPECT_TRUE(contains(errorOf([&] { draw(chain + "</defs>"); }),
                       "levels of <use> and other links; the limit is 32"));
  for (int i = 0; i < 100; ++i) nested += "<g>";
  EXPECT_TRUE(contains(errorOf([&] { draw(nested); }),
                       "d.svg:2: elements nest too deeply; the limit is 100"));
}

}  // namespace
}  // namespace cevian
