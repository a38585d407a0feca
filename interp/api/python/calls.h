// This folder holds the Python package. Its native module only passes two-dimensional arrays to
// cevian.h; shapes, defaults and documentation are in the Python files.
#pragma once

#include <cevian.h>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

namespace cevian::python {

namespace nb = nanobind;

using Input = nb::ndarray<nb::ro, nb::ndim<2>, nb::device::cpu>;
using Progress = std::optional<nb::callable>;
using Output = nb::ndarray<nb::ndim<2>, nb::device::cpu>;

/// A NumPy array as cevian.h takes it. It converts to null if there is none.
class Rows {
 public:
  Rows(const Input& array);
  Rows(const std::optional<Input>& array) : Rows(array ? Rows(*array) : Rows()) {}
  operator const cevian_array*() const { return view_ ? &*view_ : nullptr; }

 private:
  Rows() = default;

  std::optional<cevian_array> view_;
};

class Results {
 public:
  Results(const Output& array);
  operator const cevian_output*() const { return &view_; }

 private:
  cevian_output view_;
};

/// An object's options, and what the library tells their callbacks.
class Channel {
 public:
  /// `options` has the attributes of the Python class Options.
  explicit Channel(nb::handle options);

  const cevian_options* options() const { return &options_; }

  /// Makes the call without the GIL, and raises its failure, or Ctrl-C, or else issues its
  /// warnings.
  void run(const std::function<cevian_status()>& call, const Progress& progress = {});

 private:
  void issueWarnings();

  std::optional<std::string> method_;
  std::vector<std::tuple<double, bool, std::vector<double>>> stops_;
  std::vector<cevian_layer> layers_;
  cevian_options options_ = CEVIAN_OPTIONS_INIT;
  std::mutex mutex_;  ///< Any of the library's threads may warn.
  std::vector<std::string> warnings_;
};

/// One of the library's objects.
template <class Handle, void (*Destroy)(Handle*)>
class Owned {
 public:
  /// `create` is called with the options and the place for the handle.
  template <class Create>
  Owned(nb::handle options, const Create& create, const Progress& progress = {})
      : channel_(std::make_unique<Channel>(options)) {
    Handle* made = nullptr;
    channel_->run(
        [&] {
          const cevian_status status = create(channel_->options(), &made);
          handle_.reset(made);
          return status;
        },
        progress);
  }

  Handle* get() const { return handle_.get(); }
  Channel& channel() const { return *channel_; }

 private:
  struct Destroyer {
    void operator()(Handle* handle) const { Destroy(handle); }
  };

  std::unique_ptr<Channel> channel_;
  std::unique_ptr<Handle, Destroyer> handle_;
};

using Domain = Owned<cevian_domain, cevian_domain_destroy>;
using Field = Owned<cevian_field, cevian_field_destroy>;

void bindSampling(nb::module_& module);
void bindRefiner(nb::module_& module);

}  // namespace cevian::python
