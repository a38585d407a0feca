#include "interp/api/python/calls.h"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>

#include <utility>

namespace cevian::python {
namespace {

nb::object fromErrors(const char* name) {
  return nb::module_::import_("cevian.errors").attr(name);
}

[[noreturn]] void raiseFor(cevian_status status) {
  const std::string message = cevian_last_error();
  const nb::object type = status == CEVIAN_BAD_ARGUMENT    ? nb::borrow(PyExc_ValueError)
                          : status == CEVIAN_BAD_DOMAIN    ? fromErrors("DomainError")
                          : status == CEVIAN_BAD_METHOD    ? fromErrors("MethodError")
                          : status == CEVIAN_TOO_SLOW      ? fromErrors("TooSlowError")
                          : status == CEVIAN_OUT_OF_MEMORY ? nb::borrow(PyExc_MemoryError)
                                                           : nb::borrow(PyExc_RuntimeError);
  PyErr_SetString(type.ptr(), message.c_str());
  throw nb::python_error();
}

/// The call that a thread is in. The library reports progress only on that thread.
struct Call {
  explicit Call(const Progress& listener) : progress(listener) { current = this; }
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call() { current = outer; }

  static inline thread_local Call* current = nullptr;
  Call* outer = current;
  const Progress& progress;
  bool hasStarted = false;
  std::exception_ptr failure = nullptr;
};

int reportProgress(void* /*user*/, double fraction) {
  Call& call = *Call::current;
  // Most calls are over before their second report, and need not wait for the GIL at all.
  if (!call.progress && (!std::exchange(call.hasStarted, true) || fraction == 1)) return 0;
  const nb::gil_scoped_acquire gil;
  try {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    if (call.progress) (*call.progress)(fraction);
    return 0;
  } catch (...) {
    call.failure = std::current_exception();
    return 1;
  }
}

}  // namespace

Channel::Channel(nb::handle options)
    : method_(nb::cast<std::optional<std::string>>(options.attr("method"))) {
  options_.method = method_ ? method_->c_str() : nullptr;
  options_.by_uv = nb::cast<int>(options.attr("by_uv"));
  options_.regions = nb::cast<int>(options.attr("regions"));
  options_.tolerance = nb::cast<double>(options.attr("tolerance"));
  options_.beta = nb::cast<double>(options.attr("beta"));
  options_.time_limit = nb::cast<double>(options.attr("time_limit"));
  options_.cache_megabytes = nb::cast<double>(options.attr("cache_megabytes"));
  options_.on_calling_thread = nb::cast<bool>(options.attr("on_calling_thread")) ? 1 : 0;
  options_.ray_caster = cevian_simple_ray_caster();
  options_.progress = reportProgress;
  options_.user = this;
  options_.warn = [](void* user, const char* message) {
    Channel& channel = *static_cast<Channel*>(user);
    const std::lock_guard lock(channel.mutex_);
    channel.warnings_.emplace_back(message);
  };
}

void run(const std::function<cevian_status()>& call, Channel* channel, const Progress& progress) {
  Call own(progress);
  cevian_status status = CEVIAN_OK;
  {
    const nb::gil_scoped_release released;
    status = call();
  }
  if (own.failure) std::rethrow_exception(own.failure);
  if (status != CEVIAN_OK) raiseFor(status);
  if (channel != nullptr) channel->issueWarnings();
}

void Channel::issueWarnings() {
  std::vector<std::string> messages;
  {
    const std::lock_guard lock(mutex_);
    messages.swap(warnings_);
  }
  for (const std::string& message : messages) fromErrors("warn")(message);
}

}  // namespace cevian::python
