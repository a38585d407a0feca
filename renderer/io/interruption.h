#pragma once

#include <string>

namespace cevian {

/// While one of these lives, a signal that ends the program first removes its file.
class RemovedOnSignal {
 public:
  explicit RemovedOnSignal(const std::string& path);
  ~RemovedOnSignal();
  RemovedOnSignal(const RemovedOnSignal&) = delete;
  RemovedOnSignal& operator=(const RemovedOnSignal&) = delete;

 private:
  size_t slot_ = 0;
};

/// Only main() should call this. It also turns a file size limit into an error of the write.
void removeFilesOnSignals();

}  // namespace cevian
