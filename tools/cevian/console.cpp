#include "tools/cevian/console.h"

#include <fmt/format.h>

#include <cmath>
#include <ostream>

namespace cevian {
namespace {

constexpr std::string_view kClearLine = "\r\x1b[K";

}  // namespace

void Console::note(const std::string& message) const {
  if (!isQuiet) messages << message << '\n';
}

Warn Console::warner() const {
  return [this](const std::string& message) { messages << "warning: " << message << '\n'; };
}

ProgressBar::~ProgressBar() {
  if (lastDrawn_ != start_) console_.messages << kClearLine << std::flush;
}

Progress ProgressBar::part(double share) {
  if (!console_.isTerminal || console_.isQuiet) return ignoreProgress;
  return [this, share](double fraction) { advance(fraction * share); };
}

void ProgressBar::advance(double fraction) {
  using namespace std::chrono_literals;
  const std::lock_guard lock(mutex_);
  done_ = std::min(1.0, done_ + fraction);
  const Clock::time_point now = Clock::now();
  if (now - lastDrawn_ < 200ms || done_ <= 0) return;
  lastDrawn_ = now;
  const long left =
      std::lround(std::chrono::duration<double>(now - start_).count() * (1 / done_ - 1));
  console_.messages << kClearLine
                    << fmt::format("[{:.<30}] {:3.0f}%  {}:{:02} left",
                                   std::string(size_t(30 * done_), '#'), 100 * done_, left / 60,
                                   left % 60)
                    << std::flush;
}

}  // namespace cevian
