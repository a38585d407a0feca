#pragma once

#include "interp/applications/sampling/grids.h"
#include "renderer/assets/fields/curves_field.h"
#include "renderer/assets/fields/field_channels.h"
#include "renderer/assets/fields/surface_data.h"
#include "renderer/reader/field_keys.h"
#include "tools/cevian/command.h"

namespace cevian {

/// The flags of a field, which are its keys in a scene and are read as those are.
struct FieldArguments : FieldRequest {
  Argument flagFor(const std::string& key);
  /// Adds a flag for each key to a command's own arguments. With kDataKeys comes --field, unless
  /// the command reads whole scenes.
  Command::Usage addedTo(Command::Usage usage, const Keys& keys, bool readsScenes = false);

  /// Throws InputError if the flags name more than one source of data, or of an inside.
  void requireOneSource() const;
  /// Throws InputError for any of kDataKeys, which a scene has to give itself.
  void refuseDataFlags() const;
  /// `mesh` may be a scene file. The keys of its field then count as if they were flags.
  std::shared_ptr<const SurfaceData> surfaceData(const std::string& mesh, const Warn& warn);
  /// The same for a job that makes pictures, which have to show any mesh and any numbers.
  std::shared_ptr<const SurfaceData> shownData(const std::string& mesh, Color plain,
                                               const Warn& warn);
  CurvesFields curvesFields(const std::string& curves, const Purpose& purpose,
                            const Console& console) const;

  std::optional<std::string> sceneField;
  YamlNode given = {.kind = YamlNode::Kind::kMap};
};

/// The arguments of a command that draws a field: which part, and how large.
class PictureArguments {
 public:
  Argument sizeArgument();
  Argument boundsArgument();
  PixelGrid gridFor(const Box2& domain) const;

 private:
  std::optional<int> size_;
  std::vector<double> bounds_;
};

/// A format for data gets the values themselves, unless the user has `asked` for colours.
inline FieldChannels channelsFor(const Palette& asked, bool isForData, size_t channels,
                                 const Palette& fitted) {
  return {channels, isForData && !asked.isChosen() ? std::nullopt : std::optional(fitted)};
}

}  // namespace cevian
