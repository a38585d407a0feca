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
               kLargestAtlas, size),
       number("--cap-roughness", "R", "The new faces' roughness, from 0 to 1 (default: 0.6)",
              kFraction, roughness),
       number("--cap-metallic", "M", "Their metalness, from 0 to 1 (default: 0)", kFraction,
              metallic),
       number("--cap-relief", "H",
              "Give them a normal map, in which white is higher than black by this share of the "
              "mesh's size, such as 0.01",
              kNotNegative, relief)});
  return request.addedTo(usage, kDataKeys + kPaletteKeys + kMeshKeys + kMethodKeys);
}

void PieceJob::run(const std::string& mesh, const Console& console,
                   const std::function<PieceSet(const SkinLook&)>& makePieces) {
  planModel(output);
  const int side = size.value_or(kDefaultAtlasSide);
  // A relief holds its normals twice, beside the colours.
  requireMemory(kBytesForTexel * (relief ? 2 : 1) * side * side,
                fmt::format("an atlas of {} texels a side", side), {"--size"});
  const auto data = request.shownData(mesh, kDefaultColor, console.warner());
  const MethodOptions options =
      request.optionsFor(kForFields, {Purpose::kImage, 0.5 * side * side, console.warner()});
  // A model that is only sheets has no inside, and its pieces have no new faces.
  std::optional<InteriorField> field;
  if (data->model().solidIfAny() != nullptr) field.emplace(data, options);
  const SkinLook look(*data, request.texture);
  const CapLook caps = {side, roughness, metallic,
                        relief.value_or(0) * data->model().bounds().diagonal()};
  Mesh painted =
      paintPieces(makePieces(look), field ? &*field : nullptr, caps, ProgressBar(console).part());
  if (extensionOf(output) == ".obj") {
    bakeLooksForObj(painted, console.warner());
    writeObj(painted, output, console.warner());
  } else {
    writeGltf(painted, output, console.warner());
  }
  console.noteAtEnd(fmt::format("Wrote {} piece{} to {}", painted.labels.size(),
                                painted.labels.size() == 1 ? "" : "s", output));
}

}  // namespace cevian
