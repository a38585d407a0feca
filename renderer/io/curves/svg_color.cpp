#include <charconv>

#include "renderer/core/color.h"
#include "renderer/io/curves/svg_style.h"
#include "renderer/io/limits.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

/// The colour keywords of CSS.
constexpr std::string_view kNamedColors =
    " aliceblue#f0f8ff antiquewhite#faebd7 aqua#00ffff aquamarine#7fffd4 azure#f0ffff beige#f5f5dc"
    " bisque#ffe4c4 black#000000 blanchedalmond#ffebcd blue#0000ff blueviolet#8a2be2 brown#a52a2a"
    " burlywood#deb887 cadetblue#5f9ea0 chartreuse#7fff00 chocolate#d2691e coral#ff7f50"
    " cornflowerblue#6495ed cornsilk#fff8dc crimson#dc143c cyan#00ffff darkblue#00008b"
    " darkcyan#008b8b darkgoldenrod#b8860b darkgray#a9a9a9 darkgreen#006400 darkgrey#a9a9a9"
    " darkkhaki#bdb76b darkmagenta#8b008b darkolivegreen#556b2f darkorange#ff8c00"
    " darkorchid#9932cc darkred#8b0000 darksalmon#e9967a darkseagreen#8fbc8f darkslateblue#483d8b"
    " darkslategray#2f4f4f darkslategrey#2f4f4f darkturquoise#00ced1 darkviolet#9400d3"
    " deeppink#ff1493 deepskyblue#00bfff dimgray#696969 dimgrey#696969 dodgerblue#1e90ff"
    " firebrick#b22222 floralwhite#fffaf0 forestgreen#228b22 fuchsia#ff00ff gainsboro#dcdcdc"
    " ghostwhite#f8f8ff gold#ffd700 goldenrod#daa520 gray#808080 green#008000 greenyellow#adff2f"
    " grey#808080 honeydew#f0fff0 hotpink#ff69b4 indianred#cd5c5c indigo#4b0082 ivory#fffff0"
    " khaki#f0e68c lavender#e6e6fa lavenderblush#fff0f5 lawngreen#7cfc00 lemonchiffon#fffacd"
    " lightblue#add8e6 lightcoral#f08080 lightcyan#e0ffff lightgoldenrodyellow#fafad2"
    " lightgray#d3d3d3 lightgreen#90ee90 lightgrey#d3d3d3 lightpink#ffb6c1 lightsalmon#ffa07a"
    " lightseagreen#20b2aa lightskyblue#87cefa lightslategray#778899 lightslategrey#778899"
    " lightsteelblue#b0c4de lightyellow#ffffe0 lime#00ff00 limegreen#32cd32 linen#faf0e6"
    " magenta#ff00ff maroon#800000 mediumaquamarine#66cdaa mediumblue#0000cd mediumorchid#ba55d3"
    " mediumpurple#9370db mediumseagreen#3cb371 mediumslateblue#7b68ee mediumspringgreen#00fa9a"
    " mediumturquoise#48d1cc mediumvioletred#c71585 midnightblue#191970 mintcream#f5fffa"
    " mistyrose#ffe4e1 moccasin#ffe4b5 navajowhite#ffdead navy#000080 oldlace#fdf5e6 olive#808000"
    " olivedrab#6b8e23 orange#ffa500 orangered#ff4500 orchid#da70d6 palegoldenrod#eee8aa"
    " palegreen#98fb98 paleturquoise#afeeee palevioletred#db7093 papayawhip#ffefd5"
    " peachpuff#ffdab9 peru#cd853f pink#ffc0cb plum#dda0dd powderblue#b0e0e6 purple#800080"
    " rebeccapurple#663399 red#ff0000 rosybrown#bc8f8f royalblue#4169e1 saddlebrown#8b4513"
    " salmon#fa8072 sandybrown#f4a460 seagreen#2e8b57 seashell#fff5ee sienna#a0522d silver#c0c0c0"
    " skyblue#87ceeb slateblue#6a5acd slategray#708090 slategrey#708090 snow#fffafa"
    " springgreen#00ff7f steelblue#4682b4 tan#d2b48c teal#008080 thistle#d8bfd8 tomato#ff6347"
    " turquoise#40e0d0 violet#ee82ee wheat#f5deb3 white#ffffff whitesmoke#f5f5f5 yellow#ffff00"
    " yellowgreen#9acd32";

/// The sRGB colour of a hue at full saturation.
Color colorOfHue(double turns) {
  const auto level = [&](double peak) {
    return std::clamp(2 - 6 * std::abs(std::remainder(turns - peak, 1.0)), 0.0, 1.0);
  };
  return {level(0), level(1.0 / 3), level(2.0 / 3)};
}

using ColorMatrix = std::array<Vec3, 3>;

/// To linear sRGB, from linear Display P3, from XYZ under two whites, and from Oklab's cones.
constexpr ColorMatrix kFromP3 = {{{1.224940, -0.224940, 0},
                                  {-0.042057, 1.042057, 0},
                                  {-0.019638, -0.078636, 1.098274}}},
                      kFromXyz65 = {{{3.240970, -1.537383, -0.498611},
                                     {-0.969244, 1.875968, 0.041555},
                                     {0.055630, -0.203977, 1.056972}}},
                      kFromXyz50 = {{{3.134136, -1.617386, -0.490662},
                                     {-0.978796, 1.916254, 0.033443},
                                     {0.071955, -0.228977, 1.405386}}},
                      kFromCones = {{{4.076742, -3.307712, 0.230970},
                                     {-1.268438, 2.609757, -0.341319},
                                     {-0.004196, -0.703419, 1.707615}}};

Color encodedFrom(const ColorMatrix& matrix, Vec3 v) {
  return {linearToSrgb(dot(matrix[0], v)), linearToSrgb(dot(matrix[1], v)),
          linearToSrgb(dot(matrix[2], v))};
}

Color fromLab(Vec3 lab) {
  const auto expand = [](double f) {
    constexpr double kKnee = 6.0 / 29;
    return f > kKnee ? f * f * f : 3 * kKnee * kKnee * (f - 4.0 / 29);
  };
  const double f = (lab.x + 16) / 116;
  return encodedFrom(kFromXyz50, {0.964296 * expand(f + lab.y / 500), expand(f),
                                  0.825105 * expand(f - lab.z / 200)});
}

Color fromOklab(Vec3 lab) {
  const auto cone = [&](double a, double b) { return std::pow(dot(lab, {1, a, b}), 3); };
  return encodedFrom(kFromCones, {cone(0.396338, 0.215804), cone(-0.105561, -0.063854),
                                  cone(-0.089484, -1.291486)});
}

/// Turns a lightness, a chroma and a hue into a lightness and two axes.
Vec3 fromPolar(Vec3 lch) {
  const Vec2 axes = Affine2::rotation(lch.z).x * lch.y;
  return {lch.x, axes.x, axes.y};
}

Vec3 withinUnit(Vec3 v) {
  return min(max(v, Vec3{}), grey(1));
}

struct ColorSpace {
  std::string_view name;
  Vec3 whole;  ///< What 100% means for each number, or 0 for a hue.
  Color (*encode)(Vec3);
};

const ColorSpace kColorSpaces[] = {
    {"rgb",
     {255, 255, 255},
     [](Vec3 v) {
       return Color{v.x / 255, v.y / 255, v.z / 255};
     }},
    {"hsl",
     {0, 100, 100},
     [](Vec3 v) {
       const Vec3 share = withinUnit(v / 100);
       const double chroma = share.y * (1 - std::abs(2 * share.z - 1));
       return colorOfHue(v.x / 360) * chroma + grey(share.z - chroma / 2);
     }},
    {"hwb",
     {0, 100, 100},
     [](Vec3 v) {
       const Vec3 share = withinUnit(v / 100);
       const double sum = std::max(1.0, share.y + share.z);
       return colorOfHue(v.x / 360) * (1 - (share.y + share.z) / sum) + grey(share.y / sum);
     }},
    {"lab", {100, 125, 125}, fromLab},
    {"lch", {100, 150, 0}, [](Vec3 v) { return fromLab(fromPolar(v)); }},
    {"oklab", {1, 0.4, 0.4}, fromOklab},
    {"oklch", {1, 0.4, 0}, [](Vec3 v) { return fromOklab(fromPolar(v)); }},
    {"color srgb", {1, 1, 1}, [](Vec3 v) { return v; }},
    {"color srgb-linear",
     {1, 1, 1},
     [](Vec3 v) {
       return encodedFrom({{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, v);
     }},
    {"color display-p3", {1, 1, 1}, [](Vec3 v) { return encodedFrom(kFromP3, srgbToLinear(v)); }},
    {"color xyz", {1, 1, 1}, [](Vec3 v) { return encodedFrom(kFromXyz65, v); }},
    {"color xyz-d65", {1, 1, 1}, [](Vec3 v) { return encodedFrom(kFromXyz65, v); }},
    {"color xyz-d50", {1, 1, 1}, [](Vec3 v) { return encodedFrom(kFromXyz50, v); }}};

std::optional<CssColor> parseFunction(std::string name, std::string_view list) {
  std::vector<std::string_view> words = splitCss(list, " \t,/");
  if (name == "light-dark") return words.size() == 2 ? parseCssColor(words[0]) : std::nullopt;
  if (name == "rgba" || name == "hsla") name.pop_back();
  if (name == "color" && !words.empty()) {
    name += " " + std::string(words[0]);
    words.erase(words.begin());
  }
  const ColorSpace* space = std::ranges::find(kColorSpaces, name, &ColorSpace::name);
  if (space == std::end(kColorSpaces) || (words.size() != 3 && words.size() != 4))
    return std::nullopt;
  double n[4] = {0, 0, 0, 1};
  for (int i = 0; i < int(words.size()); ++i) {
    const double whole = i < 3 ? space->whole[i] : 1;
    const std::optional<double> number = words[i] == "none" ? 0
                                         : whole == 0       ? parseAngle(words[i])
                                                            : parseShare(words[i]);
    if (!number) return std::nullopt;
    n[i] = *number * (words[i].ends_with('%') ? whole : 1);
  }
  const Color color = space->encode({n[0], n[1], n[2]});
  if (!isFinite(color)) return std::nullopt;
  return CssColor{withinUnit(color), std::clamp(n[3], 0.0, 1.0)};
}

std::optional<CssColor> parseDigits(std::string digits) {
  if (digits.size() == 3 || digits.size() == 4) {
    for (size_t i = 0; i < digits.size(); i += 2) digits.insert(i, 1, digits[i]);
  }
  if (digits.size() == 6) digits += "ff";
  uint32_t bits = 0;
  const char* end = digits.data() + digits.size();
  if (digits.size() != 8 || std::from_chars(digits.data(), end, bits, 16).ptr != end)
    return std::nullopt;
  const auto level = [&](int shift) { return (bits >> shift & 255) / 255.0; };
  return CssColor{{level(24), level(16), level(8)}, level(0)};
}

}  // namespace

std::optional<CssColor> parseCssColor(std::string_view text) {
  // A colour in a profile comes after its sRGB stand-in.
  const std::string word = lowerCase(trim(text.substr(0, text.find(" icc-color"))));
  if (word == "transparent") return CssColor{{}, 0};
  if (word.starts_with('#')) return parseDigits(word.substr(1));
  if (const size_t open = word.find('('); open != word.npos) {
    if (!word.ends_with(')') || size_t(std::ranges::count(word, '(')) > kDeepestNesting)
      return std::nullopt;
    return parseFunction(word.substr(0, open), word.substr(open + 1, word.size() - open - 2));
  }
  const size_t found = kNamedColors.find(" " + word + "#");
  if (found == std::string::npos) return std::nullopt;
  return parseDigits(std::string(kNamedColors.substr(found + 2 + word.size(), 6)));
}

}  // namespace cevian
