#pragma once

#include <functional>

namespace cevian {

/// Is told each further fraction of a job that is done, from any thread.
using Progress = std::function<void(double)>;

inline void ignoreProgress(double /*fraction*/) {}

}  // namespace cevian
