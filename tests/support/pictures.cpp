#include "tests/support/pictures.h"

#include <cstdlib>
#include <sstream>

#include "renderer/engine/render.h"
#include "renderer/reader/scene.h"
#include "tools/cevian/command.h"

namespace cevian {
namespace {

size_t channelNamed(const Image& image, const std::string& name) {
  const std::optional<size_t> channel = image.findChannel(name);
  if (!channel) throw std::runtime_error("the image has no channel " + name);
  return *channel;
}

}  // namespace

Image renderText(const Scratch& folder, const std::string& yaml,
                 const std::vector<std::string>& settings) {
  return render(readScene({folder.write("scene.yaml", yaml)}, {settings}, failOnWarning));
}

Vec3 layerAt(const Image& image, int x, int y, const std::string& firstChannel) {
  return image.color(x, y, channelNamed(image, firstChannel));
}

double worstCovered(const Image& image, const std::function<double(int, int)>& measure) {
  std::optional<double> worst;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      if (image.pixel(x, y)[channelNamed(image, "A")] != 1) continue;
      const double value = measure(x, y);
      worst = std::isnan(value) ? HUGE_VAL : std::max(worst.value_or(value), value);
    }
  }
  return worst.value_or(HUGE_VAL);
}

double meanOf(const Image& image, const std::string& channel) {
  double sum = 0;
  for (size_t i = channelNamed(image, channel); i < image.samples().size(); i += image.channels())
    sum += image.samples()[i];
  return sum / image.width() / image.height();
}

int runShell(const std::string& lines, const Scratch& folder) {
  const std::string start =
      "set -e; cd '" + folder.path("") + "'; PATH='" CEVIAN_BINARY_DIR "/bin':$PATH\n";
  return std::system((start + lines).c_str());
}

Outcome runCevian(const std::vector<std::string>& words) {
  std::ostringstream results, messages;
  const int status = runCommandLine(words, {results, messages});
  return {status, results.str(), messages.str()};
}

}  // namespace cevian
