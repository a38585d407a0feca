#pragma once

#include <functional>
#include <memory>
#include "interp/applications/warp/warp.h"
#include "renderer/io/input_file.h"

namespace cevian {

/// A picture at its own depth, with all its channels and tags, turned as its orientation tag says.
class Photo {
 public:
  explicit Photo(const InputFile& file);
  ~Photo();

  const Raster& raster() const { return raster_; }

  /// Gives rows to the sink, with the photo's channels in the given encoding.
  using RowMaker = std::function<void(const PixelFormat& encoding, const BandSink& sink)>;

  /// Writes a picture that is like this one as far as the format allows, without holding all of it.
  void writeAlike(const std::filesystem::path& path, const RowMaker& makeRows,
                  const Warn& warn) const;

 private:
  struct Tags;

  std::unique_ptr<Tags> tags_;
  std::unique_ptr<std::byte[]> bytes_;
  Raster raster_ = {};
};

/// Throws InputError for an unknown format or a place that cannot be written.
void planPhoto(const std::filesystem::path& path);

}  // namespace cevian
