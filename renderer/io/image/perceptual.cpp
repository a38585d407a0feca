#include "renderer/io/image/perceptual.h"

#include <OpenImageIO/imagebufalgo.h>

namespace cevian {

VisibleDifference findVisibleDifference(const Image& a, const Image& b) {
  const OIIO::ImageSpec spec(a.width(), a.height(), 3, OIIO::TypeFloat);
  // The buffers only read the samples, in spite of the type of their argument.
  const OIIO::ImageBuf first(spec, const_cast<float*>(a.samples().data())),
      second(spec, const_cast<float*>(b.samples().data()));
  OIIO::ImageBufAlgo::CompareResults results = {};
  OIIO::ImageBufAlgo::compare_Yee(first, second, results);
  return {size_t(results.nfail), results.maxx, results.maxy};
}

}  // namespace cevian
