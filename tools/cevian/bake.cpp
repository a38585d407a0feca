#include "renderer/jobs/sampling.h"

#include <fmt/format.h>

#include "interp/applications/sampling/voxels.h"
#include "tools/cevian/field_arguments.h"
#include "tools/cevian/job_output.h"

namespace cevian {
namespace {

class Bake final : public Command {
  Usage usage() override {
    return field_.addedTo(
        output_.withParts(
            {"bake",
             "Write the field inside a closed mesh as a grid of voxels",
             {"cevian bake fruit.obj --texture skin.png --size 256 -o fruit.vdb",
              "cevian bake fruit.obj --values colors.csv -o albedo.vol --density density.vol",
              "cevian bake fruit.glb --voxel-size 0.002 -o fruit.ktx2"},
             {text("mesh", "MESH", "A closed mesh, or a scene with --field", mesh_).required(),
              output_.outputArgument(
                  "The volume: .vdb, .vol, .tif or .npy; or in 8 bits, .ktx2, .dds or .png"),
              output_.densityArgument(),
              integer("--size", "Voxels along the longest side, with the margins (default: 128)", 1,
                      kLongestVolumeSide, size_),
              number("--voxel-size", "L",
                     "The side of a voxel in the mesh's units, in place of --size", kPositive,
                     side_),
              integer("--margin", "Voxels that the values reach past the surface (default: 3)", 0,
                      16, margin_)}}),
        kDataKeys + kPaletteKeys + kMeshKeys + kMethodKeys);
  }

  void run(const Console& console) override {
    output_.prepare(Product::Kind::kVolume);
    if (size_ && side_) throw InputError("give either --size or --voxel-size");
    const int size = size_.value_or(kDefaultVolumeSize),
              margin = margin_.value_or(defaultMarginFor(size));
    if (2 * margin >= size) throw InputError("--size has to be more than twice --margin");
    const auto data = field_.shownData(mesh_, kPlainInside, console.warner());
    const VoxelGrid grid = gridAround(data->model().bounds(), size, margin);
    const auto [width, height, depth] = grid.counts;
    const double voxels = 0.4 * width * height * depth / output_.share().count;
    const InteriorField field(
        data, field_.optionsFor(kForFields, {Purpose::kImage, voxels, console.warner()}));

    const bool isTexture = isVolumeTexture(output_.path());
    const BakeView view = {
        grid, margin, channelsFor(field_.palette, !isTexture, field.channels(), data->palette())};
    const VolumeLayout layout = {grid,
                                 isTexture || field_.palette.isChosen() ? 3 : field.channels()};
    output_.write({Product::Kind::kVolume,
                   width,
                   height,
                   depth,
                   view.channelNames(),
                   {},
                   view.slabDepth(),
                   layout},
                  console, [&](PageWriter& pages) {
                    bake(field, view, output_.share(), pages, ProgressBar(console).part());
                  });
    // Arrays have no room for their place, and engines do not read that of a texture.
    if (isTexture || extensionOf(output_.path()) == ".npy")
      console.noteAtEnd(fmt::format("Its low corner is at {} {} {}, and a voxel's side is {}{}",
                                    grid.low.x, grid.low.y, grid.low.z, grid.step,
                                    isTexture ? "\n" + describeTexture(grid, output_.path()) : ""));
  }

  VoxelGrid gridAround(const Box3& bounds, int size, int margin) const {
    try {
      return side_ ? voxelsOfSide(bounds, *side_, margin, kLongestVolumeSide)
                   : VoxelGrid::around(bounds, size, margin);
    } catch (const std::invalid_argument& error) {
      throw InputError({"--voxel-size"}, error.what());
    }
  }

  std::string mesh_;
  std::optional<int> size_, margin_;
  std::optional<double> side_;
  FieldArguments field_;
  JobOutput output_;
};

}  // namespace

const CommandMaker kBakeCommand = makeCommand<Bake>;

}  // namespace cevian
