#include "renderer/jobs/shade.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "interp/applications/cut/atlas.h"
#include "renderer/assets/assets.h"
#include "renderer/io/mesh/mesh_file.h"
#include "tools/cevian/command.h"
#include "tools/cevian/field_arguments.h"

namespace cevian {
namespace {

class ShadeCommand final : public Command {
  Usage usage() override {
    return field_.addedTo(
        {"shade",
         "Bake the smooth shading of n-gons into a normal map, for any engine",
         {"cevian shade model.obj -o model.glb",
          "cevian shade part.obj --normals weighted --size 2048 -o part.glb"},
         {text("mesh", "MESH", "A mesh with quads or larger faces", mesh_).required(),
          text("-o,--output", "OUT", "Its triangles with the map: .glb or .gltf", output_)
              .required(),
          integer("--size", "The map's side (default: 1024, or more for a detailed model)",
                  kSmallestAtlas, kLargestAtlas, size_),
          choice("--normals", "The corners' normals (default: file, or weighted if it has none)",
                 {"file", "recompute", "weighted"}, normals_),
          number("--crease-angle", "DEGREES",
                 "Computed normals keep a crease between faces that differ by more (default: 60)",
                 {0, 180}, creaseAngle_)}},
        {"vertex_colors"});
  }

  void run(const Console& console) override {
    if (extensionOf(output_) != ".glb" && extensionOf(output_) != ".gltf")
      throw InputError({output_}, "end the name in .glb or .gltf, since OBJ holds no tangents");
    planModel(output_);
    const int side = size_.value_or(0);
    // A texel is floats in the map and in its picture, and its triangle in two layouts.
    constexpr double kBytesForMapTexel = 48;
    requireMemory(kBytesForMapTexel * side * side, fmt::format("a map of {} texels a side", side),
                  {"--size"});
    const auto model = Assets(console.warner()).model({mesh_}, field_);
    warnOfColors(model->mesh(), console.warner());
    const std::string normals =
        normals_.value_or(model->mesh().normals.empty() ? "weighted" : "file");
    const ShadedModel shaded = shadeModel(*model,
                                          {.recompute = normals != "file",
                                           .creaseAngle = creaseAngle_,
                                           .isWeighted = normals == "weighted"},
                                          side, console.warner());
    writeGltf(shaded.mesh, output_, console.warner());
    if (shaded.maps.empty())
      console.noteAtEnd(
          "No face needs a map, as each is a triangle or is shaded as its triangles are");
    for (const ShadedModel::Map& map : shaded.maps) {
      console.noteAtEnd(fmt::format(
          "{0}: a map of {1} x {1} in the {2} uv set; 99% of the surface is within {3:.2f} "
          "degrees, and would be within {4:.2f} without it",
          fmt::join(map.materials, ", "), map.side, map.isInSecondUvSet ? "second" : "first",
          map.error, map.errorWithout));
    }
    console.noteAtEnd(fmt::format("Wrote {} with --normals {}", output_, normals));
  }

  FieldArguments field_;
  std::string mesh_, output_;
  std::optional<int> size_;
  std::optional<std::string> normals_;
  std::optional<double> creaseAngle_;
};

}  // namespace

const CommandMaker kShadeCommand = makeCommand<ShadeCommand>;

}  // namespace cevian
