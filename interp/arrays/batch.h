#pragma once

#include <cstddef>
#include <functional>
#include <span>

namespace cevian {

/// Throws std::invalid_argument unless `points` holds whole, finite points and the output has a
/// row for each.
void checkBatch(std::span<const double> points, size_t dimension, size_t outputSize,
                size_t outputColumns);

/// Calls `work(begin, end)` on all threads for consecutive ranges of `chunkSize` items. The ranges
/// do not depend on the number of threads, so neither do the results.
void forEachChunk(size_t count, size_t chunkSize, const std::function<void(size_t, size_t)>& work);

}  // namespace cevian
