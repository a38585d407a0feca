#include "tools/cevian/piece_job.h"

#include <fmt/format.h>

#include "interp/applications/cut/atlas.h"
#include "renderer/io/mesh/mesh_file.h"

namespace cevian {

Command::Usage PieceJob::completed(Command::Usage usage) {
  usage.arguments.insert(
      usage.arguments.end(),
      {text("-o,--output", "OUT", "The pieces: .glb, .gltf or .obj", output).required(),
       integer("--size", "The side of the new faces' atlas (default: 1024)", kSmallestAtlas,
               kLargestAtlas, size)});
  return request.addedTo(usage, kDataKeys + kPaletteKeys + kMeshKeys + kMethodKeys);
}

void PieceJob::run(const std::string& mesh, const Console& console,
                   const std::function<PieceSet(const SkinLook&)>& makePieces) {
  planModel(output);
  const int side = size.value_or(kDefaultAtlasSide);
  requireMemory(kBytesForTexel * side * side, fmt::format("an atlas of {} texels a side", side),
                {"--size"});
  const auto data = request.shownData(mesh, kDefaultColor, console.warner());
  const InteriorField field(
      data, request.optionsFor(kForFields, {Purpose::kImage, 0.5 * side * side, console.warner()}));
  const SkinLook look(*data, request.texture);
  const Mesh painted = paintPieces(makePieces(look), field, side, ProgressBar(console).part());
  if (extensionOf(output) == ".obj") {
    writeObj(painted, output, console.warner());
  } else {
    writeGltf(painted, output, console.warner());
  }
  console.noteAtEnd(fmt::format("Wrote {} piece{} to {}", painted.labels.size(),
                                painted.labels.size() == 1 ? "" : "s", output));
}

}  // namespace cevian
