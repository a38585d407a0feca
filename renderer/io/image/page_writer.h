#pragma once

#include "renderer/io/image/image.h"

namespace cevian {

/// Takes the images of an output one by one, so that they need not fit in memory together. Faults
/// throw InputError.
class PageWriter {
 public:
  virtual ~PageWriter() = default;
  virtual void add(const Image& page) = 0;
  /// Call this after the last page. If it is never called, no file is left behind.
  virtual void finish() = 0;
};

}  // namespace cevian
