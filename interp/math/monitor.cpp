#include "interp/math/monitor.h"

#include <algorithm>
#include <utility>

namespace cevian {
namespace {

/// Often enough for a key press to seem to act at once, and too seldom to cost time.
constexpr std::chrono::milliseconds kTimeBetweenReports(50);
/// Only the end of a call is reported as 1, whatever the count of its points says.
constexpr double kMostBeforeEnd = 0.99;

thread_local Reporting reportingOfThread;

}  // namespace

void Monitor::check() {
  if (!isCancelled_ && std::this_thread::get_id() == owner_ &&
      std::chrono::steady_clock::now() >= nextReport_) {
    // The listener may call the library itself.
    const ReportingScope none((Reporting()));
    isCancelled_ = !listener_(std::min(done_.load(), kMostBeforeEnd));
    nextReport_ = std::chrono::steady_clock::now() + kTimeBetweenReports;
  }
  if (isCancelled_) throw Cancelled();
}

void Monitor::advanceTo(double fraction) {
  for (double before = done_;
       before < fraction && !done_.compare_exchange_weak(before, fraction);) {
  }
}

Reporting Reporting::current() {
  return reportingOfThread;
}

ReportingScope::ReportingScope(Reporting reporting)
    : outer_(std::exchange(reportingOfThread, reporting)) {}

ReportingScope::ReportingScope(double share) : outer_(reportingOfThread) {
  reportingOfThread.perPoint *= share;
}

ReportingScope::~ReportingScope() {
  reportingOfThread = outer_;
}

void checkCancelled() {
  if (Monitor* monitor = reportingOfThread.monitor) monitor->check();
}

void reportFraction(double fraction) {
  if (Monitor* monitor = reportingOfThread.monitor) monitor->advanceTo(fraction);
  checkCancelled();
}

void reportPoints(size_t count) {
  const auto [monitor, perPoint] = reportingOfThread;
  if (perPoint > 0) monitor->advanceBy(perPoint * double(count));
  checkCancelled();
}

}  // namespace cevian
