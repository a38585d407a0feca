#include "tools/cevian/piece_job.h"

#include <fmt/format.h>

#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/output_file.h"

namespace cevian {

Command::Usage PieceJob::completed(Command::Usage usage) {
  // Graphics cards take no larger texture.
  constexpr int kLargestAtlas = 16384;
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
  const std::string extension = extensionOf(output_);
  if (extension != ".glb" && extension != ".gltf" && extension != ".obj")
    throw InputError("cannot write '" + output_ + "': end the name in .glb, .gltf or .obj");
  requireWritable(output_);
  field_.meshChoice = meshChoice();
  field_.mayBePlain = true;
  const auto data = field_.surfaceData(mesh, picture_.palette(), console.warner());
  const int side = size_.value_or(1024);
  const InteriorField field(
      data, optionsFor(field_, {Purpose::kImage, 0.5 * side * side, console.warner()}));
  const SkinLook look(
      *data, field_.texture.empty() ? std::nullopt : std::optional(InputFile{field_.texture}));
  const Mesh painted = paintPieces(makePieces(look), field, side, ProgressBar(console).part());
  if (extension == ".obj") {
    writeObj(painted, output_);
  } else {
    writeGltf(painted, output_, console.warner());
  }
  console.note(fmt::format("Wrote {} piece{} to {}", painted.labels.size(),
                           painted.labels.size() == 1 ? "" : "s", output_));
}

}  // namespace cevian
