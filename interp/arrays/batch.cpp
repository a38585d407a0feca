#include "interp/arrays/batch.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

namespace cevian {

void checkBatch(std::span<const double> points, size_t dimension, size_t outputSize,
                size_t outputColumns) {
  if (points.size() % dimension != 0) {
    throw std::invalid_argument("points need " + std::to_string(dimension) + " coordinates each");
  }
  if (outputSize != points.size() / dimension * outputColumns) {
    throw std::invalid_argument("the output needs " + std::to_string(outputColumns) +
                                " numbers for each point");
  }
  for (size_t i = 0; i < points.size(); ++i) {
    if (!std::isfinite(points[i])) {
      throw std::invalid_argument("point " + std::to_string(i / dimension) + " is not finite");
    }
  }
}

void forEachChunk(size_t count, size_t chunkSize, const std::function<void(size_t, size_t)>& work) {
  if (count == 0) return;
  if (count <= chunkSize) return work(0, count);
  // Isolated, so that a waiting thread does not start another of the caller's own tasks.
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(size_t{0}, (count + chunkSize - 1) / chunkSize, [&](size_t chunk) {
      work(chunk * chunkSize, std::min(count, (chunk + 1) * chunkSize));
    });
  });
}

}  // namespace cevian
