#include "renderer/jobs/sampling.h"

#include <fmt/format.h>

#include "renderer/io/image/image_file.h"
#include "tools/cevian/field_arguments.h"
#include "tools/cevian/job_output.h"

namespace cevian {
namespace {

class SliceCommand final : public Command {
  Usage usage() override {
    return field_.addedTo(
        output_.withParts(
            {"slice",
             "Cut pictures of the field inside a closed mesh",
             {"cevian slice fruit.obj --values colors.csv --axis z --at 0 --size 1024 -o slice.png",
              "cevian slice fruit.obj --texture skin.png --axis y --count 64 -o stack/%03d.exr",
              "cevian slice fruit.obj --section cut.jpg --normal 1,1,0 --count 12 --sheet -o "
              "sheet.png"},
             {text("mesh", "MESH", "A closed mesh, or a scene with --field", mesh_).required(),
              output_.outputArgument("The image; a stack is numbered from 0 at %03d"),
              choice("--axis", "Cut across this axis (default: z)", {"x", "y", "z"}, axis_),
              numbers("--normal", "X,Y,Z", "Cut across this direction instead", normal_),
              number("--at", "C", "Where, along the axis or unit normal (default: the middle)", {},
                     at_),
              numbers("--point", "X,Y,Z", "Cut through this point instead", point_),
              integer("--count", "Cut a stack of evenly spaced slices instead", 1, 100000, count_),
              flag("--sheet", "Lay the stack out as one contact sheet", isSheet_),
              picture_.sizeArgument(), picture_.boundsArgument(),
              choice("--aov", "Add extra channels to an .exr file", {"position"}, aov_)}}),
        kDataKeys + kPaletteKeys + kMeshKeys + kMethodKeys);
  }

  void run(const Console& console) override {
    if (axis_ && !normal_.empty()) throw InputError("give --axis or --normal, not both");
    if (int{at_.has_value()} + int{count_.has_value()} + int{!point_.empty()} > 1) {
      throw InputError("give only one of --at, --point and --count");
    }
    if (isSheet_ && !count_) throw InputError("--sheet needs --count");
    output_.prepare(kind(), count_.value_or(1));
    if (aov_ && !holdsData(output_.path())) throw InputError("--aov needs an .exr or .tif output");
    const Frame frame = sliceFrame();
    const auto data = field_.shownData(mesh_, kPlainInside, console.warner());
    const Box3 extent =
        extentIn(frame, data->model().mesh().positions, data->model().mesh().cornerVertices);
    const Box2 outline = {{extent.low.x, extent.low.y}, {extent.high.x, extent.high.y}, false};
    const PixelGrid grid = picture_.gridFor(outline);
    const double insidePixels =
        0.5 * grid.width * grid.height * count_.value_or(1) / output_.share().count;
    MethodOptions options =
        field_.optionsFor(kForFields, {Purpose::kImage, insidePixels, console.warner()});
    const double offset = singleOffset(frame, extent, console);
    // A dear method would otherwise solve each of a model's parts, for a plane through a few.
    const Vec3 reach = max(frame.normal, -frame.normal);
    const double slack = 1e-6 * extent.diagonal() + extent.rounding();
    if (!count_) {
      options.isAskedIn = [=](const Box3& box) {
        return std::abs(dot(box.center(), frame.normal) - offset) <=
               dot(box.size(), reach) / 2 + slack;
      };
    }
    const InteriorField field(data, options);
    SliceView view = {
        frame, grid,
        channelsFor(field_.palette, holdsData(output_.path()), field.channels(), data->palette()),
        aov_.has_value()};
    if (output_.isPart() && !field_.palette.isChosen()) view.channels.addView(data->palette());
    const Product product = {kind(),
                             grid.width,
                             grid.height,
                             count_.value_or(1),
                             view.channelNames(),
                             view.channels.viewNames(),
                             count_ ? 1 : kSliceTileSide};
    product.requireFits({"--sheet"});
    output_.write(product, console, [&](PageWriter& pages) {
      if (count_) return cutStack(field, view, extent, *count_, console, pages);
      pages.add(cutSlice(field, view, offset, ProgressBar(console).part(), output_.share()));
    });
  }

  Product::Kind kind() const {
    return !count_    ? Product::Kind::kPicture
           : isSheet_ ? Product::Kind::kSheet
                      : Product::Kind::kStack;
  }

  Frame sliceFrame() const {
    if (normal_.empty()) return axisSliceFrame(axis_.value_or("z")[0] - 'x');
    const Vec3 normal = normalized(Vec3{normal_[0], normal_[1], normal_[2]});
    if (normal == Vec3{}) throw InputError("--normal is a direction, so it cannot be zero");
    return obliqueSliceFrame(normal);
  }

  double singleOffset(const Frame& frame, const Box3& extent, const Console& console) const {
    const double offset = point_.empty() ? at_.value_or(extent.center().z)
                                         : dot(frame.normal, {point_[0], point_[1], point_[2]});
    if (offset < extent.low.z || offset > extent.high.z) {
      console.warner()(
          fmt::format("the slice at {:g} misses the mesh, which reaches from {:g} to {:g}", offset,
                      extent.low.z, extent.high.z));
    }
    return offset;
  }

  void cutStack(const InteriorField& field, const SliceView& view, const Box3& extent, int count,
                const Console& console, PageWriter& pages) const {
    const Share share = output_.share();
    ProgressBar bar(console);
    for (int index = share.index; index < count; index += share.count) {
      const double offset = mix(extent.low.z, extent.high.z, (index + 0.5) / count);
      pages.add(cutSlice(field, view, offset, bar.part(1.0 / double(share.countOf(count)))));
    }
  }

  std::string mesh_;
  std::optional<std::string> axis_, aov_;
  std::optional<double> at_;
  std::optional<int> count_;
  std::vector<double> normal_, point_;
  bool isSheet_ = false;
  FieldArguments field_;
  PictureArguments picture_;
  JobOutput output_;
};

}  // namespace

const CommandMaker kSliceCommand = makeCommand<SliceCommand>;

}  // namespace cevian
