#pragma once

#include "renderer/io/curves/drawing.h"
#include "renderer/io/input_file.h"

namespace cevian {

/// Which of a shape's paints is its data, if it has both.
enum class SvgPaint { kStroke, kFill };

struct SvgRequest {
  /// By default, a drawing is filled unless it is strokes alone, of which some are closed.
  enum class Filled { kNo, kByDefault, kYes };

  /// Whether strokes have widths, and masks, markers and opacity apply, as fillRegions() needs.
  Filled filled;
  /// By default, a filled drawing shows both paints, and any other the stroke.
  std::optional<SvgPaint> paint = {};
};

/// Whatever changes the picture but is left out gets a warning. Faults throw InputError.
Drawing readSvg(const InputFile& file, const SvgRequest& request, const Warn& warn);

}  // namespace cevian
