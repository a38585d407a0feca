#include <charconv>
#include <numbers>

#include "renderer/core/color.h"
#include "renderer/io/curves/svg_style.h"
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

/// Reads an angle as a share of a full turn.
std::optional<double> parseHue(std::string_view word) {
  constexpr std::pair<std::string_view, double> kUnits[] = {
      {"deg", 360}, {"grad", 400}, {"rad", 2 * std::numbers::pi}, {"turn", 1}, {"", 360}};
  const auto* unit =
      std::ranges::find_if(kUnits, [&](const auto& u) { return word.ends_with(u.first); });
  const std::optional<double> number =
      parseNumber(word.substr(0, word.size() - unit->first.size()));
  return number ? std::optional(*number / unit->second) : std::nullopt;
}

/// The sRGB colour of a hue at full saturation.
Color colorOfHue(double turns) {
  const auto level = [&](double peak) {
    return std::clamp(2 - 6 * std::abs(std::remainder(turns - peak, 1.0)), 0.0, 1.0);
  };
  return {level(0), level(1.0 / 3), level(2.0 / 3)};
}

std::optional<CssColor> parseFunction(std::string_view name, std::string list) {
  std::ranges::replace_if(
      list, [](char c) { return c == ',' || c == '/' || c == ')'; }, ' ');
  std::vector<std::string_view> words;
  splitAtBlanks(list, words);
  if (words.size() != 3 && words.size() != 4) return std::nullopt;
  const bool isRgb = name.starts_with("rgb");
  double n[4] = {0, 0, 0, 1};
  for (size_t i = 0; i < words.size(); ++i) {
    const bool isHue = i == 0 && !isRgb;
    const std::optional<double> number = isHue ? parseHue(words[i]) : parseShare(words[i]);
    if (!number) return std::nullopt;
    n[i] = isHue ? *number
                 : std::clamp(*number / (i == 3 || words[i].ends_with('%') ? 1
                                         : isRgb                           ? 255
                                                                           : 100),
                              0.0, 1.0);
  }
  if (isRgb) return CssColor{srgbToLinear({n[0], n[1], n[2]}), n[3]};
  if (name.starts_with("hsl")) {
    const double chroma = n[1] * (1 - std::abs(2 * n[2] - 1));
    return CssColor{srgbToLinear(colorOfHue(n[0]) * chroma + grey(n[2] - chroma / 2)), n[3]};
  }
  if (name != "hwb") return std::nullopt;
  const double sum = std::max(1.0, n[1] + n[2]);
  return CssColor{srgbToLinear(colorOfHue(n[0]) * (1 - (n[1] + n[2]) / sum) + grey(n[1] / sum)),
                  n[3]};
}

std::optional<CssColor> parseDigits(std::string digits) {
  if (digits.size() == 3 || digits.size() == 4) {
    for (size_t i = 0; i < digits.size(); i += 2) digits.insert(i, 1, digits[i]);
  }
  if (digits.size() == 6) digits += "ff";
  unsigned alpha = 0;
  const std::optional<Color> color =
      digits.size() == 8 ? parseHexColor("#" + digits.substr(0, 6)) : std::nullopt;
  if (!color || std::from_chars(&digits[6], digits.data() + 8, alpha, 16).ptr != digits.data() + 8)
    return std::nullopt;
  return CssColor{*color, alpha / 255.0};
}

}  // namespace

std::optional<CssColor> parseCssColor(std::string_view text) {
  // A colour in a profile comes after its sRGB stand-in.
  const std::string word = lowerCase(trim(text.substr(0, text.find(" icc-color"))));
  if (word == "transparent") return CssColor{{}, 0};
  if (word.starts_with('#')) return parseDigits(word.substr(1));
  if (const size_t open = word.find('('); open != word.npos)
    return parseFunction(std::string_view(word).substr(0, open), word.substr(open + 1));
  const size_t found = kNamedColors.find(" " + word + "#");
  if (found == std::string::npos) return std::nullopt;
  return parseDigits(std::string(kNamedColors.substr(found + 2 + word.size(), 6)));
}

}  // namespace cevian
