// This folder holds the C interface over the library, which checks a host's arrays and lets no
// exception out.
#pragma once

#include <stdexcept>
#include <string>

#include <cevian.h>
#include <memory>
#include "interp/methods/method.h"

namespace cevian::api {

/// One of the host's callbacks has reported a failure.
class CallbackError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The status for the exception that is being handled, whose message it keeps.
cevian_status statusOfException() noexcept;

/// No exception gets past this.
template <class Work>
cevian_status guarded(const Work& work) noexcept {
  try {
    work();
    return CEVIAN_OK;
  } catch (...) {
    return statusOfException();
  }
}

template <class T>
T& required(T* pointer, const char* name) {
  if (pointer == nullptr) throw std::invalid_argument(std::string(name) + " is null");
  return *pointer;
}

/// Stores what `make` returns, or null if it throws.
template <class Handle, class Make>
cevian_status create(Handle** result, const Make& make) noexcept {
  return guarded([&] {
    required(result, "the place for the result") = nullptr;
    *result = std::make_unique<Handle>(make()).release();
  });
}

/// Where an object's work is done.
struct Threads {
  bool isCallersOnly = false;

  void run(const std::function<void()>& work) const;
};

struct Settings {
  /// The options may be null.
  explicit Settings(const cevian_options* given);

  MethodOptions method;
  Threads threads;
};

bool isPerCorner(int rate);

}  // namespace cevian::api
