// This folder holds the C interface over the library, which checks a host's arrays and lets no
// exception out.
#pragma once

#include <algorithm>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>

#include <cevian.h>
#include <memory>
#include "interp/api/default_floats.h"
#include "interp/fields/description.h"
#include "interp/math/monitor.h"
#include "interp/methods/interpolant.h"

namespace cevian::api {

/// One of the host's callbacks has reported a failure.
class CallbackError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The status for the exception that is being handled, whose message it keeps.
cevian_status statusOfException() noexcept;

/// No exception gets past this, and none of the host's floating-point settings gets in.
template <class Work>
cevian_status guarded(const Work& work) noexcept {
  const DefaultFloats floats;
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
    *result = new Handle(make());  // NOLINT(bugprone-unhandled-exception-at-new): it is guarded.
  });
}

/// A struct that starts with its size. Programs that were built against an earlier version pass a
/// shorter one, whose first version had `leastSize`.
template <class Options>
Options readGrown(const Options& given, Options defaults, size_t leastSize, const char* start) {
  if (given.size < leastSize || given.size > 4096)
    throw std::invalid_argument(std::string("the options have a wrong size; start from ") + start);
  const size_t known = std::min(given.size, sizeof defaults);
  std::memcpy(&defaults, &given, known);
  const auto* bytes = reinterpret_cast<const char*>(&given);
  if (std::any_of(bytes + known, bytes + given.size, std::identity()))
    throw std::invalid_argument("an option needs a later version of the library");
  return defaults;
}

/// The internal enumeration that has the same numbers as one of cevian.h, up to `last`.
template <class Enum>
Enum choiceOf(int number, Enum last, const char* name) {
  if (number < 0 || number > int(last))
    throw std::invalid_argument(std::to_string(number) + " is not a " + name);
  return Enum(number);
}

/// Where an object's work is done, and who hears of its progress.
struct Runner {
  bool isCallersOnly = false;
  Monitor::Listener progress = {};

  /// Progress is counted in `points`, if the work has any.
  void run(const std::function<void()>& work, size_t points = 0) const;

  template <class Make>
  auto resultOf(const Make& make, size_t points = 0) const {
    std::optional<decltype(make())> result;
    run([&] { result.emplace(make()); }, points);
    return std::move(result).value();
  }
};

struct Settings {
  /// The options may be null.
  explicit Settings(const cevian_options* given);

  /// The user's choices over the defaults for this use, with the host's callbacks.
  MethodOptions optionsFor(Use use) const;
  void warn(const std::string& message) const {
    if (host.warn && !message.empty()) host.warn(message);
  }
  bool hasLayers() const { return !layers.empty() || !insides.empty(); }

  FieldDescription description;
  MethodOptions host;  ///< Has the callbacks and the size of the cache.
  bool isByUv = false;
  /// The host's own, which last only as long as its call.
  std::span<const cevian_layer> layers;
  std::span<const cevian_inside> insides;
  Runner runner;
};

bool isPerCorner(int rate);

std::unique_ptr<RayCaster> makeHostCaster(const cevian_ray_caster& caster, const ClosedMesh& mesh);

}  // namespace cevian::api
