#include "renderer/jobs/parts/product.h"

#include "renderer/io/image/image_file.h"
#include "renderer/io/output_file.h"

namespace cevian {
namespace {

namespace fs = std::filesystem;
using Kind = Product::Kind;

class PictureWriter final : public PageWriter {
 public:
  PictureWriter(Product product, fs::path path)
      : product_(std::move(product)), path_(std::move(path)), columns_(product_.sheetColumns()) {
    if (product_.kind != Kind::kSheet) return;

    sheet_.emplace(columns_ * product_.width, product_.sheetRows() * product_.height,
                   product_.channels);
  }

  void add(const Image& page) override {
    if (sheet_) {
      sheet_->paste(page, added_ % columns_ * page.width(), added_ / columns_ * page.height());
    } else {
      write(page,
            product_.kind == Kind::kStack ? numberedPath(path_, added_, product_.pages) : path_);
    }
    ++added_;
  }

  void finish() override {
    if (sheet_) write(*sheet_, path_);
  }

 private:
  void write(const Image& image, const fs::path& path) const {
    if (!holdsData(path))
      return writeImage(product_.tone.appliedTo(image.withChannels(product_.viewChannels)), path);
    std::vector<std::string> names = product_.channels;
    std::erase_if(names, [](const std::string& name) { return name.starts_with("view."); });
    names == product_.channels ? writeImage(image, path)
                               : writeImage(image.withChannels(names), path);
  }

  Product product_;
  fs::path path_;
  int columns_, added_ = 0;
  std::optional<Image> sheet_;
};

class VolumeWriter final : public PageWriter {
 public:
  VolumeWriter(const VolumeLayout& layout, const Destination& destination) {
    files_.push_back(openVolume(layout, destination.path));
    if (!destination.density.empty())
      files_.push_back(openDensity(layout.grid, destination.density));
  }

  void add(const Image& page) override {
    for (const auto& file : files_) file->add(page);
  }

  void finish() override {
    for (const auto& file : files_) file->finish();
  }

 private:
  std::vector<std::unique_ptr<PageWriter>> files_;
};

}  // namespace

int Product::pagesOf(Share share) const {
  if (kind == Kind::kPicture) return 1;
  int count = 0;
  for (int page = 0; page < pages; ++page) count += share.owns(page / unit) ? 1 : 0;
  return count;
}

void Product::requireFits(const Location& where) const {
  const bool isSheet = kind == Kind::kSheet;
  requireImageSize(double(width) * (isSheet ? sheetColumns() : 1),
                   double(height) * (isSheet ? sheetRows() : 1), where);
}

void Destination::plan(Kind kind, int pages) const {
  if (!density.empty()) {
    if (kind != Kind::kVolume) throw InputError("--density is for a volume, and this is a picture");
    planDensity(density);
  }
  if (kind == Kind::kVolume) return planVolume(path);
  if (kind != Kind::kStack) return planImage(path);
  for (int page = 0; page < pages; ++page) planImage(numberedPath(path, page, pages));
}

std::string Destination::describe(const Product& product) const {
  if (product.kind == Kind::kStack) {
    return numberedPath(path, 0, product.pages).string() + " to " +
           numberedPath(path, product.pages - 1, product.pages).string();
  }
  return path.string() + (density.empty() ? "" : " and " + density.string());
}

std::unique_ptr<PageWriter> openProduct(const Product& product, const Destination& destination) {
  if (product.kind == Kind::kVolume)
    return std::make_unique<VolumeWriter>(product.volume, destination);
  return std::make_unique<PictureWriter>(product, destination.path);
}

}  // namespace cevian
