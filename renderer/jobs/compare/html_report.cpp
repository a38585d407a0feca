#include <OpenImageIO/strutil.h>
#include <fmt/format.h>

#include "renderer/io/image/image_file.h"
#include "renderer/jobs/compare/report.h"

namespace cevian {
namespace {

constexpr std::string_view kPageHead = R"(<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>Image comparison</title>
<style>
:root { color-scheme: dark }
body { font: 15px system-ui, sans-serif; margin: 2em; background: #1d1f23; color: #ddd }
details { border-left: 4px solid #4a4; margin: 1.5em 0; padding-left: 1em; overflow-wrap: anywhere }
details.failed { border-color: #e55 }
summary { cursor: pointer }
summary strong { font-size: 1.2em; margin-right: 1em }
.controls { display: flex; flex-wrap: wrap; gap: .5em 2em; align-items: center; margin: 1em 0 }
.controls input { vertical-align: middle }
.controls output { display: inline-block; width: 3em }
button { font: inherit; padding: .2em 1em }
.panes { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 1em }
figure { margin: 0 }
.pane { overflow: auto; max-height: 75vh }
.stack { display: grid; position: relative }
.stack > * { grid-area: 1 / 1; width: 100%; image-rendering: pixelated;
             background: repeating-conic-gradient(#333 0 25%, #444 0 50%) 0 0 / 16px 16px }
.stack > .divider { position: absolute; width: 1px; height: 100%; background: #fff }
.ends { display: flex; justify-content: space-between; gap: 1em; margin: .3em 0 }
.scale { height: 12px; margin-top: .5em; border: 1px solid #666 }
</style>
)";

// A picture of floats comes as the logarithms that logarithmsOf() stores.
constexpr std::string_view kScript = R"(<script>
function painter(image) {
  const width = image.naturalWidth, height = image.naturalHeight / 2;
  const canvas = Object.assign(document.createElement('canvas'), {width, height});
  const context = canvas.getContext('2d', {willReadFrequently: true});
  const [high, low] = [0, -height].map(top => {
    context.drawImage(image, 0, top);
    return context.getImageData(0, 0, width, height).data;
  });
  const shown = context.createImageData(width, height);
  canvas.className = image.className;
  image.replaceWith(canvas);
  return stops => {
    const bytes = Uint8ClampedArray.from({length: 4096}, (_, level) => {
      const light = level && 2 ** (level / 128 - 16 + stops);
      return 255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
    });
    for (let i = 0; i < high.length; ++i) shown.data[i] = i % 4 == 3 ? 255 : bytes[high[i] << 4 | low[i] >> 4];
    context.putImageData(shown, 0, 0);
  };
}

function wire(entry) {
  if (!entry.open || entry.wired || !entry.querySelector('.controls')) return;
  entry.wired = true;
  const one = name => entry.querySelector(name), all = name => [...entry.querySelectorAll(name)];
  const follow = (name, apply) => {
    const input = one(`[name=${name}]`);
    (input.oninput = () => input.nextElementSibling.value = apply(+input.value))();
    return input;
  };
  if (one('[name=exposure]')) {
    const painters = all('.first, .second').map(painter);
    follow('exposure', stops => (painters.forEach(paint => paint(stops)), stops > 0 ? `+${stops}` : stops));
  }
  const wipe = follow('wipe', share => {
    one('.first')?.style.setProperty('clip-path', `inset(0 ${100 - share}% 0 0)`);
    one('.divider').style.left = `${share}%`;
    one('.divider').hidden = share % 100 == 0;
    one('.ends').firstChild.style.opacity = share > 0 ? 1 : 0.3;
    one('.ends').lastChild.style.opacity = share < 100 ? 1 : 0.3;
    return `${share}%`;
  });
  one('button').onclick = () => {
    wipe.value = wipe.value == 100 ? 0 : 100;
    wipe.oninput();
  };
  const panes = all('.pane');
  follow('zoom', steps => {
    for (const pane of panes) {
      const stack = pane.firstChild, {scrollLeft, scrollTop, clientWidth, clientHeight} = pane;
      const before = stack.offsetWidth, aspect = +one('.panes').dataset.aspect;
      stack.style.width = `calc(min(100%, ${74 * aspect}vh) * ${2 ** steps})`;
      pane.style.aspectRatio = aspect;
      // The middle of the view stays where it is.
      const growth = stack.offsetWidth / before;
      pane.scrollTo((scrollLeft + Math.min(before, clientWidth) / 2) * growth - clientWidth / 2,
                    (scrollTop + clientHeight / 2) * growth - clientHeight / 2);
    }
    return `${2 ** steps}×`;
  });
  for (const pane of panes)
    pane.onscroll = () => panes.forEach(other => other.scrollTo(pane.scrollLeft, pane.scrollTop));
}

addEventListener('load', () => document.querySelectorAll('details').forEach(entry => {
  (entry.ontoggle = () => wire(entry))();
}));
</script></html>
)";

/// Browsers read only 8 bits of a picture back. So each value becomes one of 4,096 levels, 128 to a
/// stop from 2^-16 on, whose high byte goes in the upper half of a picture and the rest in the
/// lower.
Image logarithmsOf(const Image& colors) {
  Image halves(colors.width(), 2 * colors.height(), {"R", "G", "B"});
  // Writing the picture encodes these as sRGB, which gives the bytes back.
  const auto asLight = [](int byte) { return float(srgbToLinear(byte / 255.0)); };
  for (int y = 0; y < colors.height(); ++y) {
    for (int x = 0; x < colors.width(); ++x) {
      for (int c = 0; c < 3; ++c) {
        const double value = colors.pixel(x, y)[c];
        const int level =
            value > 0 ? int(std::clamp(128 * (std::log2(value) + 16) + 0.5, 0.0, 4095.0)) : 0;
        halves.pixel(x, y)[c] = asLight(level / 16);
        halves.pixel(x, y + colors.height())[c] = asLight(level % 16 * 16);
      }
    }
  }
  return halves;
}

std::string imageTag(const Image& picture, std::string_view kind) {
  return fmt::format(R"(<img class="{}" alt="" src="data:image/png;base64,{}">)", kind,
                     OIIO::Strutil::base64_encode(encodePng(picture)));
}

std::string slider(std::string_view label, std::string_view name, int least, int most, double step,
                   int start) {
  return fmt::format(
      R"(<label>{} <input type="range" name="{}" min="{}" max="{}" step="{}" value="{}"> <output></output></label>)",
      label, name, least, most, step, start);
}

std::string heatFigure(const HeatMap& map) {
  constexpr int kStops = 16, kTicks = 4;
  std::string stops, ticks;
  for (int i = 0; i <= kStops; ++i) {
    const Color color = HeatMap::colorAt(std::pow(double(i) / kStops, 2));
    stops += fmt::format(", rgb({:.0f} {:.0f} {:.0f})", 255 * linearToSrgb(color.x),
                         255 * linearToSrgb(color.y), 255 * linearToSrgb(color.z));
  }
  const double top = map.top();
  for (int i = 0; i <= kTicks; ++i)
    ticks += fmt::format("<span>{:.3g}</span>", top * std::pow(double(i) / kTicks, 2));
  return fmt::format(
      R"html(<figure><div class="pane"><div class="stack">{}</div></div><figcaption><div class="scale" style="background: linear-gradient(to right{})"></div><div class="ends">{}</div>{} Cyan is NaN or infinite.</figcaption></figure>)html",
      imageTag(map.draw(), "heat"), stops, ticks,
      map.showsSignificance ? "The standard deviations of the significant differences."
                            : "Each pixel's largest error.");
}

}  // namespace

std::string viewerOf(const Evidence& evidence, const std::array<std::string, 2>& captions) {
  std::string images;
  double aspect = 0;
  for (const int side : {1, 0}) {
    const std::optional<Image>& picture = evidence.pictures[side];
    if (!picture) continue;
    images += imageTag(evidence.areFloats ? logarithmsOf(*picture) : *picture,
                       side == 0 ? "first" : "second");
    aspect = double(picture->width()) / picture->height();
  }
  if (images.empty()) return "";
  const bool hasBoth = evidence.pictures[0] && evidence.pictures[1];
  return fmt::format(
      R"(<div class="controls">{}<button>Flip</button>{}{}</div><div class="panes" data-aspect="{}"><figure><div class="pane"><div class="stack">{}<div class="divider"></div></div></div><figcaption class="ends"><span>◀ {}</span><span>{} ▶</span></figcaption></figure>{}</div>)",
      slider("Wipe", "wipe", 0, 100, 1,
             hasBoth                ? 50
             : evidence.pictures[0] ? 100
                                    : 0),
      slider("Zoom", "zoom", 0, 6, 1, 0),
      evidence.areFloats ? slider("Exposure", "exposure", -10, 10, 0.5, 0) : "", aspect, images,
      escapeMarkup(captions[0]), escapeMarkup(captions[1]),
      evidence.heatMap ? heatFigure(*evidence.heatMap) : "");
}

std::string toHtml(const Report& report) {
  std::string page = fmt::format("{}<h1>{} of {} images differ</h1>\n", kPageHead,
                                 countFailures(report), report.size());
  for (const bool passed : {false, true}) {
    for (const ReportEntry& entry : report) {
      if (entry.comparison.passed() != passed) continue;
      page += fmt::format(
          "<details class=\"{}\"{}><summary><strong>{}</strong> {}</summary>\n{}</details>\n",
          passed ? "passed" : "failed", !passed || report.size() == 1 ? " open" : "",
          escapeMarkup(entry.name), escapeMarkup(entry.comparison.describe()), entry.viewer);
    }
  }
  return page + std::string(kScript);
}

}  // namespace cevian
