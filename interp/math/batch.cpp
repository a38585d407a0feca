#include "interp/math/batch.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

#include "interp/math/monitor.h"

namespace cevian {
namespace {

/// What the tasks of one parallel step share.
struct OwnTasks {
  template <class Work>
  void run(const Work& work) const {
    const ReportingScope scope(reporting);
    checkCancelled();
    work();
  }

  /// By default, oneTBB silently skips the tasks of a step once any group around it is cancelled,
  /// such as a host's, and runs them with the floating-point settings of that group.
  tbb::task_group_context context{tbb::task_group_context::isolated,
                                  tbb::task_group_context::fp_settings};
  Reporting reporting = Reporting::current();
};

}  // namespace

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
  if (count <= chunkSize) {
    checkCancelled();
    return work(0, count);
  }
  inIsolation([&] {
    OwnTasks tasks;
    tbb::parallel_for(
        size_t{0}, (count + chunkSize - 1) / chunkSize,
        [&](size_t chunk) {
          tasks.run([&] { work(chunk * chunkSize, std::min(count, (chunk + 1) * chunkSize)); });
        },
        tasks.context);
  });
}

void runOnTwoThreads(const std::function<void()>& first, const std::function<void()>& second) {
  OwnTasks tasks;
  tbb::parallel_invoke([&] { tasks.run(first); }, [&] { tasks.run(second); }, tasks.context);
}

void inIsolation(const std::function<void()>& work) {
  tbb::this_task_arena::isolate(work);
}

void forEachChunkInOrderOfFaults(size_t count, size_t chunkSize,
                                 const std::function<void(size_t, size_t)>& work) {
  std::vector<std::exception_ptr> faults(count / chunkSize + 1);
  forEachChunk(count, chunkSize, [&](size_t begin, size_t end) {
    try {
      work(begin, end);
    } catch (...) {
      faults[begin / chunkSize] = std::current_exception();
    }
  });
  for (const std::exception_ptr& fault : faults) {
    if (fault) std::rethrow_exception(fault);
  }
}

void onCallingThread(const std::function<void()>& work) {
  // An arena for each caller, whose one slot is the caller's own.
  thread_local tbb::task_arena arena(1, 1);
  arena.execute(work);
}

void runInChunks(std::span<const double> points, size_t dimension, std::span<double> out,
                 size_t elements, const RowKernel& kernel) {
  if (points.empty()) return;
  const size_t count = points.size() / dimension, columns = out.size() / count;
  // A chunk has whole vectors of points, and enough work to be worth a task.
  const size_t chunkSize = 16 * std::clamp<size_t>(16384 / elements, 2, 256);
  forEachChunk(count, chunkSize, [&](size_t begin, size_t end) {
    countingPoints(end - begin, [&] {
      kernel(points.subspan(begin * dimension, (end - begin) * dimension),
             out.subspan(begin * columns, (end - begin) * columns));
    });
  });
}

void runBesideBoundary(std::span<const double> points, size_t dimension, std::span<double> out,
                       double scale, const RowKernel& kernel) {
  if (points.empty()) return;
  kernel(points, out);
  const size_t count = points.size() / dimension, columns = out.size() / count;
  // The step runs along no axis or diagonal, and is tried into each octant in turn.
  constexpr double kStep[] = {0.61 * 0x1p-25, 0.79 * 0x1p-25, 0.47 * 0x1p-25};
  for (size_t i = 0; i < count; ++i) {
    const std::span<double> row = out.subspan(i * columns, columns);
    for (size_t signs = 0; signs >> dimension == 0; ++signs) {
      if (std::ranges::all_of(row, [](double value) { return std::isfinite(value); })) break;
      double beside[3] = {};
      for (size_t axis = 0; axis < dimension; ++axis) {
        beside[axis] =
            points[i * dimension + axis] + (signs >> axis & 1 ? -1 : 1) * kStep[axis] / scale;
      }
      kernel({beside, dimension}, row);
    }
  }
}

}  // namespace cevian
