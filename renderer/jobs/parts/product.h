#pragma once

#include "renderer/core/job.h"
#include "renderer/io/image/tone.h"
#include "renderer/io/volume/volume_file.h"

namespace cevian {

/// What a command makes, page by page. A whole run and a merge write it through the same code.
struct Product {
  enum class Kind { kPicture, kStack, kSheet, kVolume };

  Kind kind = Kind::kPicture;
  int width = 1, height = 1, pages = 1;
  std::vector<std::string> channels;
  /// R, G, B and perhaps A of a format for viewing. Formats for data leave out "view.*".
  std::vector<std::string> viewChannels;
  /// What is dealt out to parts: tiles of this side for a picture, and else runs of so many pages.
  int unit = 1;
  VolumeLayout volume = {};
  Tone tone = {};  ///< For the formats for viewing.

  int pagesOf(Share share) const;
  int sheetColumns() const { return int(std::ceil(std::sqrt(pages))); }
  int sheetRows() const { return (pages + sheetColumns() - 1) / sheetColumns(); }
  /// Throws InputError if a page, or the sheet, is too large for an image.
  void requireFits(const Location& where) const;
};

struct Destination {
  /// A stack is numbered from 0, as by numberedPath().
  std::filesystem::path path;
  /// For a volume; may be empty.
  std::filesystem::path density = {};

  /// Throws InputError for a format that does not suit, or a place that cannot be written.
  void plan(Product::Kind kind, int pages) const;
  /// The names of the files, for a message.
  std::string describe(const Product& product) const;
};

std::unique_ptr<PageWriter> openProduct(const Product& product, const Destination& destination);

}  // namespace cevian
