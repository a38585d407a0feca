#pragma once

#include <fmt/format.h>
#include <numbers>

#include "renderer/assets/fields/curves_field.h"
#include "tests/support/domains.h"
#include "tests/support/numbers.h"
#include "tests/support/pictures.h"

namespace cevian {

inline constexpr double kDisc = std::numbers::pi * 400;
inline constexpr Color kRed = {1, 0, 0}, kLime = {0, 1, 0}, kBlue = {0, 0, 1};
inline const std::string kCircle = "<circle cx='50' cy='50' r='20' ",
                         kSquare = "<path d='M10 10H90V90H10Z' ";

class Drawings : public testing::Test {
 protected:
  CurvesField fieldOf(const std::string& name, const std::string& text,
                      std::optional<Regions> regions = {}, double tolerance = 1e-4) {
    const Warn warn = [&](const std::string& message) { warnings += message + "\n"; };
    return {readCurves({folder.write(name, text)}, warn, regions),
            {.tolerance = tolerance, .warn = warn}};
  }

  CurvesField draw(const std::string& body, std::optional<Regions> regions = {},
                   double tolerance = 1e-4) {
    return fieldOf("d.svg", "<svg viewBox='0 0 100 100'>\n" + body + "\n</svg>", regions,
                   tolerance);
  }

  static double areaOf(const CurvesField& field) {
    double area = 0;
    for (const CurveDomain::Part& region : field.domain().regions())
      area += areaInside(region.curves.outline());
    return area;
  }

  /// The place is in the drawing's own coordinates, with y down.
  static double missAt(const CurvesField& field, Vec2 place, Color expected) {
    return largestDifference(field.evaluate(Table::fromCells(2, {place.x, 100 - place.y})),
                             toTable({&expected, 1}));
  }

  /// The same for a colour of 8-bit sRGB, in its levels.
  static double levelsOffAt(const CurvesField& field, Vec2 place, Vec3 levels) {
    const Table found = field.evaluate(Table::fromCells(2, {place.x, 100 - place.y}));
    double most = 0;
    for (int c = 0; c < 3; ++c)
      most = std::max(most, std::abs(255 * linearToSrgb(found(0, c)) - levels[c]));
    return most;
  }

  Scratch folder;
  std::string warnings;
};

}  // namespace cevian
