// The only file that reads OpenVDB, which is slow to compile.

#include <fmt/format.h>
#include <openvdb/io/File.h>
#include <openvdb/io/Stream.h>
#include <openvdb/openvdb.h>

#include <cstring>
#include <fstream>

#include "renderer/io/digest.h"
#include "renderer/io/output_file.h"
#include "renderer/io/volume/volume_file.h"

namespace cevian {
namespace {

/// Writes to a stream of ours, since the library's File does not notice a full disk.
class SeekableArchive final : public openvdb::io::Archive {
 public:
  void save(std::ostream& stream, const openvdb::GridCPtrVec& grids) const {
    write(stream, grids, /*seekable=*/true);
  }
};

class VdbWriter final : public PageWriter {
 public:
  VdbWriter(const VolumeLayout& layout, const std::filesystem::path& path)
      : file_(path), grid_(layout.grid) {
    openvdb::initialize();
    try {
      transform_ = openvdb::math::Transform::createLinearTransform(grid_.step);
    } catch (const openvdb::Exception&) {
      file_.fail("the voxels are too small for OpenVDB; scale the mesh up, or use .vol or .tif");
    }
    // OpenVDB has the voxels' centres at whole indices.
    const Vec3 first = grid_.center(0, 0, 0);
    transform_->postTranslate({first.x, first.y, first.z});
    density_ = makeGrid<openvdb::FloatGrid>("density");
    density_->setGridClass(openvdb::GRID_FOG_VOLUME);
    color_ = makeGrid<openvdb::Vec3SGrid>("color");
    for (size_t c = 4; c <= layout.channels; ++c) {
      further_.push_back(makeGrid<openvdb::FloatGrid>("C" + std::to_string(c)));
    }
  }

  void add(const Image& page) override {
    digest_.add(std::as_bytes(page.samples()));
    fill(*color_, page, [](std::span<const float> voxel) {
      return std::optional(openvdb::Vec3s(voxel[0], voxel[1], voxel[2]));
    });
    fill(*density_, page, [](std::span<const float> voxel) {
      return voxel.back() > 0 ? std::optional(voxel.back()) : std::nullopt;
    });
    for (size_t c = 0; c < further_.size(); ++c) {
      fill(*further_[c], page,
           [c](std::span<const float> voxel) { return std::optional(voxel[4 + c]); });
    }
    // Full leaves of density become tiles as soon as they are done.
    if (++layer_ % openvdb::FloatTree::LeafNodeType::DIM == 0) density_->pruneGrid();
  }

  void finish() override {
    std::ofstream stream(file_.temporaryPath(), std::ios::binary);
    SeekableArchive archive;
    try {
      archive.save(stream, grids_);
    } catch (const openvdb::Exception& error) {
      file_.fail(error.what());
    }
    // The library draws the file's identifier at random, and equal bakes should make equal files.
    constexpr std::streamoff kIdentifierOffset = 21;
    digest_.add(std::as_bytes(
        std::span<const double>({grid_.low.x, grid_.low.y, grid_.low.z, grid_.step})));
    const std::string digits = digest_.text();
    stream.seekp(kIdentifierOffset);
    stream << digits.substr(0, 8) << "-0000-8000-" << digits.substr(8, 4) << "-00000000"
           << digits.substr(12);
    stream.close();
    if (!stream) file_.fail(std::strerror(errno));
    file_.finish();
  }

 private:
  template <class Grid>
  typename Grid::Ptr makeGrid(const std::string& name) {
    typename Grid::Ptr grid = Grid::create();
    grid->setName(name);
    grid->setTransform(transform_);
    grids_.push_back(grid);
    return grid;
  }

  template <class Grid, class ValueOf>
  void fill(Grid& grid, const Image& page, const ValueOf& valueOf) const {
    typename Grid::Accessor voxels = grid.getAccessor();
    for (int y = 0; y < page.height(); ++y) {
      for (int x = 0; x < page.width(); ++x) {
        if (page.pixel(x, y)[3] == 0) continue;
        if (const auto value = valueOf(page.pixel(x, y)))
          voxels.setValue({x, page.height() - 1 - y, layer_}, *value);
      }
    }
  }

  OutputFile file_;
  VoxelGrid grid_;
  openvdb::math::Transform::Ptr transform_;
  openvdb::FloatGrid::Ptr density_;
  openvdb::Vec3SGrid::Ptr color_;
  std::vector<openvdb::FloatGrid::Ptr> further_;
  openvdb::GridCPtrVec grids_;
  Digest digest_;
  int layer_ = 0;
};

class VdbPages final : public PageReader {
 public:
  explicit VdbPages(const InputFile& file) : where_(file.at()) {
    file.requireReadable();
    openvdb::initialize();
    std::ifstream stream(file.path, std::ios::binary);
    // Without this, the library goes on with garbage after the end of a cut-off file.
    stream.exceptions(std::ios::failbit | std::ios::badbit);
    try {
      grids_ = *openvdb::io::Stream(stream, /*delayLoad=*/false).getGrids();
    } catch (const std::ios::failure&) {
      throw InputError(where_, "the file ends early");
    } catch (const openvdb::Exception& error) {
      throw InputError(where_, fmt::format("cannot read it as OpenVDB: {}", error.what()));
    }
    if (grids_.empty()) throw InputError(where_, "the file holds no grid");
    std::ranges::stable_sort(grids_, {},
                             [](const openvdb::GridBase::Ptr& grid) { return grid->getName(); });
    for (const openvdb::GridBase::Ptr& grid : grids_) describe(*grid);
  }

  /// Makes both readers cover the voxels of both.
  void shareBox(VdbPages& other) {
    box_.expand(other.box_);
    if (box_.empty()) box_.expand(openvdb::Coord(0));
    for (int axis = 0; axis < 3; ++axis) {
      requireAtMost(1.0 + box_.max()[axis] - box_.min()[axis], kLongestVolumeSide,
                    "voxels along a side of the two volumes", where_);
    }
    other.box_ = box_;
  }

  std::string placement() const override { return placement_; }

  std::optional<Page> next() override {
    if (layer_ == box_.dim().z()) return std::nullopt;
    Page page = Page::ofFloats(fmt::format("layer {}", layer_ + 1), box_.dim().x(), box_.dim().y(),
                               channels_);
    size_t channel = 0;
    for (const openvdb::GridBase::Ptr& grid : grids_) {
      if (grid->isType<openvdb::FloatGrid>()) {
        copyLayer(static_cast<const openvdb::FloatGrid&>(*grid), page, channel);
      } else {
        copyLayer(static_cast<const openvdb::Vec3SGrid&>(*grid), page, channel);
      }
    }
    ++layer_;
    return page;
  }

 private:
  void describe(const openvdb::GridBase& grid) {
    const std::string name = grid.getName();
    const bool isScalar = grid.isType<openvdb::FloatGrid>();
    if ((!isScalar && !grid.isType<openvdb::Vec3SGrid>()) || !grid.transform().isLinear()) {
      throw InputError(where_, "cannot compare the grid " + inQuotes(name) +
                                   ": only grids of floats or vectors of floats, with a linear "
                                   "transform, can be compared");
    }
    for (int c = 0; c < (isScalar ? 1 : 3); ++c)
      channels_.push_back(isScalar          ? name
                          : name == "color" ? std::string(1, "RGB"[c])
                                            : name + "." + "XYZ"[c]);
    openvdb::CoordBBox leaves;
    grid.baseTree().evalLeafBoundingBox(leaves);
    box_.expand(leaves);
    box_.expand(grid.evalActiveVoxelBoundingBox());
    placement_ +=
        fmt::format("{}{} with the matrix", placement_.empty() ? "" : ", ", inQuotes(name));
    const openvdb::Mat4d matrix = grid.transform().baseMap()->getAffineMap()->getMat4();
    for (int cell = 0; cell < 12; ++cell)
      placement_ += fmt::format(" {:g}", matrix(cell / 3, cell % 3));
    placement_ += " and the background " + grid.baseTree().getBackgroundValue()->str();
  }

  /// Moves `channel` past those that it fills.
  template <class Grid>
  void copyLayer(const Grid& grid, Page& page, size_t& channel) const {
    const typename Grid::ConstAccessor voxels = grid.getConstAccessor();
    float* to = page.floats().data() + channel;
    for (int y = 0; y < page.height; ++y) {
      for (int x = 0; x < page.width; ++x, to += channels_.size()) {
        std::memcpy(to, &voxels.getValue(box_.min().offsetBy(x, page.height - 1 - y, layer_)),
                    sizeof(typename Grid::ValueType));
      }
    }
    channel += openvdb::VecTraits<typename Grid::ValueType>::Size;
  }

  Location where_;
  openvdb::GridPtrVec grids_;
  openvdb::CoordBBox box_;
  std::vector<std::string> channels_;
  std::string placement_;
  int layer_ = 0;
};

}  // namespace

std::unique_ptr<PageWriter> openVdb(const VolumeLayout& layout, const std::filesystem::path& path) {
  return std::make_unique<VdbWriter>(layout, path);
}

std::array<std::unique_ptr<PageReader>, 2> readVdbPages(const InputFile& first,
                                                        const InputFile& second) {
  auto a = std::make_unique<VdbPages>(first), b = std::make_unique<VdbPages>(second);
  a->shareBox(*b);
  return {std::move(a), std::move(b)};
}

}  // namespace cevian
