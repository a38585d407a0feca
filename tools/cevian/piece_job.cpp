#include "tools/cevian/piece_job.h"

#include <fmt/format.h>

#include "renderer/io/mesh/mesh_file.h"

namespace cevian {

Command::Usage PieceJob::completed(Command::Usage usage) {
  usage.arguments.insert(
      usage.arguments.end(),
      {text("-o,--output", "OUT", "The pieces: .glb, .gltf or .obj", output_).required(),
       integer("--size", "The side of the new faces' atlas (default: 1024)", 8, kLargestAtlas,
               size_),
       field_.valuesArgument(), field_.textureArgument(), field_.propertyArgument(),
       field_.interpolateArgument(), field_.layersArgument(), picture_.colormapArgument(),
       picture_.rangeArgument(), field_.shellsArgument(Shells::kSeparate), field_.nestedArgument(),
       field_.weldArgument(), field_.vertexColorsArgument(), field_.methodArgument(),
       field_.betaArgument(), field_.timeLimitArgument(), field_.toleranceArgument("1e-3")});
  return usage;
}

void PieceJob::run(const std::string& mesh, const Console& console,
                   const std::function<PieceSet(const SkinLook&)>& makePieces) {
  planModel(output_);
  const int side = size_.value_or(1024);
  requireMemory(kBytesForTexel * side * side, fmt::format("an atlas of {} texels a side", side),
                {"--size"});
  field_.meshChoice = meshChoice();
  field_.plainColor = kDefaultColor;
  const auto data = field_.surfaceData(mesh, picture_.palette(), console.warner());
  const InteriorField field(
      data, optionsFor(field_, {Purpose::kImage, 0.5 * side * side, console.warner()}));
  const SkinLook look(
      *data, field_.texture.empty() ? std::nullopt : std::optional(InputFile{field_.texture}));
  const Mesh painted = paintPieces(makePieces(look), field, side, ProgressBar(console).part());
  if (extensionOf(output_) == ".obj") {
    writeObj(painted, output_, console.warner());
  } else {
    writeGltf(painted, output_, console.warner());
  }
  console.noteAtEnd(fmt::format("Wrote {} piece{} to {}", painted.labels.size(),
                                painted.labels.size() == 1 ? "" : "s", output_));
}

}  // namespace cevian
