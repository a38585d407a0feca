#include "renderer/io/interruption.h"

#include <unistd.h>
#include <array>
#include <atomic>
#include <climits>
#include <csignal>

namespace cevian {
namespace {

/// A handler may neither lock nor meet freed memory, so the names are in a fixed table.
struct DoomedFile {
  std::atomic<bool> isTaken, isReady;
  char path[PATH_MAX];
};
std::array<DoomedFile, 64> doomedFiles;

void removeAndEnd(int signal) {
  for (const DoomedFile& file : doomedFiles) {
    if (file.isReady) unlink(file.path);
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

RemovedOnSignal::RemovedOnSignal(const std::string& path) {
  while (slot_ < doomedFiles.size() && doomedFiles[slot_].isTaken.exchange(true)) ++slot_;
  if (slot_ == doomedFiles.size() || path.size() >= PATH_MAX) return;
  doomedFiles[slot_].path[path.copy(doomedFiles[slot_].path, PATH_MAX)] = 0;
  doomedFiles[slot_].isReady = true;
}

RemovedOnSignal::~RemovedOnSignal() {
  if (slot_ == doomedFiles.size()) return;
  doomedFiles[slot_].isReady = false;
  doomedFiles[slot_].isTaken = false;
}

void removeFilesOnSignals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU}) {
    // What the caller ignores, as nohup does, stays ignored.
    if (std::signal(signal, removeAndEnd) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace cevian
