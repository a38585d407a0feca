#pragma once

#include "interp/fields/description.h"
#include "interp/fields/patterns/pattern.h"
#include "renderer/io/image/palette.h"
#include "renderer/io/mesh/mesh.h"
#include "renderer/trace/tracer.h"

namespace cevian {

/// The inside of a mesh without any colours, which sets it off from the grey skin. It is #d9734a.
inline const Color kPlainInside = srgbToLinear(Color{0xd9, 0x73, 0x4a} / 255);

class SurfaceData;

/// A LayerStop as users give it: a colour, another field, a swatch, or else the surface's own.
struct ColorStop {
  double depth;
  bool isShare = false;
  std::optional<Color> color = {};
  std::shared_ptr<const SurfaceData> field = nullptr;
  MethodOptions fieldOptions = {};
  std::optional<InputFile> swatch = {};
};

/// What lies under the skin of a mesh, or of some of its parts.
struct InsideRequest {
  std::vector<ColorStop> layers = {};
  /// One of them may fill all that is under the layers.
  std::optional<InputFile> section = {}, swatch = {};
  PatternOptions ofSection = {}, ofSwatches = {PatternKind::kSwatch};

  bool isGiven() const { return !layers.empty() || section || swatch; }
};

/// The inside of the parts whose node, object, group or material has this name.
struct PartRequest : InsideRequest {
  std::string name;
  Location mention;
};

/// What a field's values are for.
struct Purpose {
  enum Kind { kTable, kImage };
  Kind kind;
  double expectedPoints;
  Warn warn;
};

/// The library's description of a field, and the files that its data come from. With neither a file
/// nor a vertex, the data are the mesh's own.
struct FieldRequest : FieldDescription, InsideRequest {
  /// Fills what the user left open with the defaults for this use and purpose.
  MethodOptions optionsFor(Use use, const Purpose& purpose) const {
    MethodOptions options = methodOptions(use, purpose.kind == Purpose::kImage);
    options.makeRayCaster = makeMeshCaster;
    options.warn = purpose.warn;
    options.expectedPoints = size_t(purpose.expectedPoints);
    return options;
  }

  VertexColors vertexColors = VertexColors::kAuto;
  std::optional<InputFile> values = {}, texture = {};
  Palette palette = {};
  /// Where the user asked for a texture to be carried inside by its uv, and not its colour.
  std::optional<Location> byUv = {};
  /// For that vertex's coordinate function: 1 at its position, and 0 at all others.
  std::optional<size_t> vertex = {};
  /// Names of the mesh's own properties, each with where it was asked for.
  std::vector<std::pair<std::string, Location>> properties = {};
  std::vector<PartRequest> parts = {};
  /// The slope with which each region between curves rises into a cushion.
  std::optional<double> inflate = {};
  /// The colour of a mesh without any data. Without this, that is a fault. Over an inside it is
  /// grey.
  std::optional<Color> plainColor = {};
  /// Whether numbers that are shown as red, green and blue are stretched to fit, unless the palette
  /// has a range.
  bool stretches = false;
};

}  // namespace cevian
