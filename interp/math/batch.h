// All of the library's parallel work starts here, which keeps it apart from a host's own tasks.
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

/// The same, but of several exceptions it throws that of the first range, as one thread would.
void forEachChunkInOrderOfFaults(size_t count, size_t chunkSize,
                                 const std::function<void(size_t, size_t)>& work);

/// While the work waits for its tasks, the thread starts none of the caller's own.
void inIsolation(const std::function<void()>& work);

void runOnTwoThreads(const std::function<void()>& first, const std::function<void()>& second);

/// One step of a recursion, which is to run inIsolation() as a whole.
template <class First, class Second>
void runBoth(bool isWorthATask, const First& first, const Second& second) {
  if (isWorthATask) return runOnTwoThreads(std::cref(first), std::cref(second));
  first();
  second();
}

/// Runs the work, and all that it starts, on the calling thread.
void onCallingThread(const std::function<void()>& work);

/// Fills a row of `out` for each point.
using RowKernel = std::function<void(std::span<const double> points, std::span<double> out)>;

/// Runs the kernel on all threads, for matching parts of both arrays. `elements` is its work for
/// each point.
void runInChunks(std::span<const double> points, size_t dimension, std::span<double> out,
                 size_t elements, const RowKernel& kernel);

/// For gradients, which a kernel leaves not finite on the boundary: runs it, and tries those points
/// again a tiny step away. `scale` brings the domain to unit size.
void runBesideBoundary(std::span<const double> points, size_t dimension, std::span<double> out,
                       double scale, const RowKernel& kernel);

}  // namespace cevian
