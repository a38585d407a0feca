#pragma once

#include <functional>
#include <string>
#include <vector>

#include "renderer/io/image/image.h"
#include "tests/support/files.h"

namespace cevian {

/// Renders the text as a scene file in the folder.
Image renderText(const Scratch& folder, const std::string& yaml,
                 const std::vector<std::string>& settings = {});

/// Three channels, from the one named on.
Vec3 layerAt(const Image& image, int x, int y, const std::string& firstChannel);
/// The largest value of `measure` over the pixels with A = 1. Infinite if there is none, or a NaN.
double worstCovered(const Image& image, const std::function<double(int, int)>& measure);
double meanOf(const Image& image, const std::string& channel);

struct Outcome {
  int status;
  std::string results, messages;
};

Outcome runCevian(const std::vector<std::string>& words);
/// Runs the lines in the folder, with `cevian` on the path, until one fails. Returns 0 if none
/// does.
int runShell(const std::string& lines, const Scratch& folder);

}  // namespace cevian
