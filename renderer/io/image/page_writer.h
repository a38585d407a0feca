#pragma once

#include "renderer/io/image/image.h"

namespace cevian {

/// Takes the images of an output one by one, so that they need not fit in memory together. Faults
/// throw InputError.
class PageWriter {
 public:
  virtual ~PageWriter() = default;
  virtual void add(const Image& page) = 0;
  /// After the last page. Without it, no unfinished file is left.
  virtual void commit() = 0;
};

}  // namespace cevian
