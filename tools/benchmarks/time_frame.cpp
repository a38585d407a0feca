// Prints the seconds that drawing a scene takes on one thread and on two, without its set-up.

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include "renderer/engine/render.h"
#include "tools/benchmarks/timing.h"

int main(int count, char** words) {
  using namespace cevian;
  return exitStatusOf([&] {
    if (count != 2) throw std::invalid_argument("usage: time_frame SCENE.yaml");
    const Scene scene = readScene({words[1]}, {}, [](const std::string&) {});
    // In turns, so that a slow spell of the machine does not fall on one side alone.
    double best[2] = {HUGE_VAL, HUGE_VAL};
    for (int run = 0; run < 10; ++run) {
      tbb::task_arena(1 + run % 2).execute([&] {
        best[run % 2] = std::min(best[run % 2], secondsOnce([&] { render(scene); }));
      });
    }
    fmt::print("{} {}\n", best[0], best[1]);
    return true;
  });
}
