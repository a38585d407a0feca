#include "renderer/io/limits.h"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace cevian {

void requireMemory(double bytes, std::string_view what, const Location& where) {
  double most = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit = {}; getrlimit(resource, &limit) == 0)
      most = std::min(most, double(limit.rlim_cur));
  }
  if (double ofContainer = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> ofContainer)
    most = std::min(most, ofContainer);
  if (bytes <= most) return;
  throw InputError(
      where, fmt::format("{} would take about {:.1f} GB of memory, and this job can have {:.1f} GB",
                         what, bytes / 1e9, most / 1e9));
}

}  // namespace cevian
