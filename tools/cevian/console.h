#pragma once

#include <chrono>
#include <iosfwd>
#include <mutex>
#include <string>

#include "renderer/core/job.h"
#include "renderer/io/input_error.h"

namespace cevian {

struct Console {
  std::ostream& results;
  std::ostream& messages;
  bool isTerminal = false;  ///< Of `messages`.
  bool isQuiet = false;
  mutable std::string closingNotes = {};

  /// Says nothing when quiet.
  void note(const std::string& message) const;
  /// A note on the outputs, which waits until they are in place.
  void noteAtEnd(const std::string& message) const { closingNotes += message + '\n'; }
  Warn warner() const;
};

/// On a terminal, shows how far long work is and the time left; erases itself at the end.
class ProgressBar {
 public:
  using Clock = std::chrono::steady_clock;

  explicit ProgressBar(const Console& console, Clock::time_point start = Clock::now())
      : console_(console), start_(start), lastDrawn_(start) {}
  ~ProgressBar();

  /// For a job that is this share of the whole.
  Progress part(double share = 1);

 private:
  void advance(double fraction);

  const Console& console_;
  std::mutex mutex_;
  Clock::time_point start_, lastDrawn_;
  double done_ = 0;
};

}  // namespace cevian
