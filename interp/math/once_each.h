#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <set>
#include <string>

namespace cevian {

/// Passes each message on to `warn` only the first time. Any thread may call the result.
inline std::function<void(const std::string&)> onceEach(
    std::function<void(const std::string&)> warn) {
  struct Said {
    std::mutex mutex;
    std::set<std::string> messages;
  };
  return [warn = std::move(warn), said = std::make_shared<Said>()](const std::string& message) {
    const std::lock_guard lock(said->mutex);
    if (warn && said->messages.insert(message).second) warn(message);
  };
}

}  // namespace cevian
