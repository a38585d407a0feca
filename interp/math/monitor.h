// Progress and cancelling for long calls. A call's monitor follows its work into the tasks that
// batch.h starts, so the code in between need not know of it.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <mutex>
#include <set>
#include <stdexcept>
#include <string>
#include <thread>

namespace cevian {

class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("the call was cancelled") {}
};

class Monitor {
 public:
  /// It is told the fraction that is done, only ever on the thread that made the monitor, and
  /// returns whether the work may go on.
  using Listener = std::function<bool(double)>;

  explicit Monitor(Listener listener) : listener_(std::move(listener)) {}

  /// Throws Cancelled once the listener has said so.
  void check();
  void advanceBy(double fraction) { done_ += fraction; }
  void advanceTo(double fraction);

 private:
  Listener listener_;
  std::thread::id owner_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point nextReport_ = {};
  std::atomic<double> done_ = 0;
  std::atomic<bool> isCancelled_ = false;
};

/// Where a thread's work is reported.
struct Reporting {
  Monitor* monitor = nullptr;
  double perPoint = 0;  ///< The fraction of the call that one finished point stands for.

  static Reporting current();
};

/// Sets the thread's Reporting for as long as it lives.
class ReportingScope {
 public:
  explicit ReportingScope(Reporting reporting);
  /// For one of several passes over the points, which is this share of the work.
  explicit ReportingScope(double share);
  ReportingScope(const ReportingScope&) = delete;
  ReportingScope& operator=(const ReportingScope&) = delete;
  ~ReportingScope();

 private:
  Reporting outer_;
};

/// Throws Cancelled if the call that this thread works for has been cancelled.
void checkCancelled();
/// For work that is not counted in points.
void reportFraction(double fraction);
void reportPoints(size_t count);

/// Runs the work on so many points, which count as done afterwards, whatever it reports itself.
template <class Work>
void countingPoints(size_t count, const Work& work) {
  {
    const ReportingScope silent(0.0);
    work();
  }
  reportPoints(count);
}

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
