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
    for (const int threads : {1, 2})
      fmt::print("{}\n", tbb::task_arena(threads).execute(
                             [&] { return secondsFor([&] { render(scene); }); }));
    return true;
  });
}
