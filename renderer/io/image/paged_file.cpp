#include "renderer/io/image/page.h"

#include "renderer/io/image/image_sink.h"

namespace cevian {
namespace {

class PagedWriter final : public PageWriter {
 public:
  PagedWriter(const std::filesystem::path& path, int pages, std::string description)
      : sink_(path),
        isExr_(extensionOf(path) == ".exr"),
        pages_(pages),
        description_(std::move(description)) {}

  void add(const Image& page) override {
    if (added_ == pages_) throw std::logic_error("more pages than the file was opened for");
    OIIO::ImageSpec spec = floatSpecOf(page);
    const std::string path = sink_.name();
    OIIO::ImageOutput& output = sink_.writer();
    if (added_++ > 0) {
      sink_.require(output.open(path, spec, OIIO::ImageOutput::AppendSubimage));
    } else {
      std::vector<OIIO::ImageSpec> specs(isExr_ ? pages_ : 1, spec);
      specs[0].attribute("ImageDescription", description_);
      // A plain TIFF ends at 4 GiB, but more programs read it.
      if (!isExr_ && double(page.samples().size_bytes()) * pages_ > 4e9)
        specs[0].attribute("tiff:bigtiff", 1);
      sink_.require(specs.size() > 1 ? output.open(path, pages_, specs.data())
                                     : output.open(path, specs[0]));
    }
    sink_.require(output.write_image(OIIO::TypeFloat, page.samples().data()));
  }

  void finish() override { sink_.finish(); }

 private:
  ImageSink sink_;
  bool isExr_;
  int pages_, added_ = 0;
  std::string description_;
};

}  // namespace

std::unique_ptr<PageWriter> openPagedFile(const std::filesystem::path& path, int pages,
                                          const std::string& description) {
  return std::make_unique<PagedWriter>(path, pages, description);
}

struct PagedFile::Reader {
  std::unique_ptr<OIIO::ImageInput> input;
};

PagedFile::PagedFile(InputFile file) : file_(std::move(file)), reader_(std::make_unique<Reader>()) {
  file_.requireReadable();
  reader_->input = OIIO::ImageInput::open(file_.path.string());
  if (!reader_->input) fail(OIIO::geterror());
}

PagedFile::~PagedFile() = default;

std::string PagedFile::description() const {
  return reader_->input->spec(0).get_string_attribute("ImageDescription");
}

Image PagedFile::page(int index, int width, int height, const std::vector<std::string>& channels) {
  OIIO::ImageInput& input = *reader_->input;
  const OIIO::ImageSpec spec = input.spec(index);
  if (spec.width != width || spec.height != height || spec.depth != 1 ||
      !std::ranges::is_permutation(spec.channelnames, channels)) {
    fail("page " + std::to_string(index + 1) +
         " is missing, or has another size or other channels");
  }
  Image image(width, height, spec.channelnames);
  if (!input.read_image(index, 0, 0, spec.nchannels, OIIO::TypeFloat, image.samples().data()) ||
      input.has_error()) {
    fail(input.geterror());
  }
  return image.withChannels(channels);
}

void PagedFile::fail(const std::string& cause) const {
  throw InputError(file_.mention, "cannot read '" + file_.path.string() +
                                      "': " + cause.substr(0, cause.find('\n')));
}

}  // namespace cevian
