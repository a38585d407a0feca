#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "interp/api/python/calls.h"

namespace cevian::python {
namespace {

/// The position, the data and the breaks.
using PythonCurve = std::tuple<nb::handle, nb::handle, std::vector<double>>;

/// The Python object keeps the curves' functions alive, so that the garbage collector can see them.
class Refiner {
 public:
  Refiner(const std::vector<PythonCurve>& curves, size_t channels, const Input& points,
          nb::handle options) {
    sources_.reserve(curves.size());
    std::vector<cevian_curve> plain;
    plain.reserve(curves.size());
    for (const auto& [position, data, breaks] : curves) {
      Source& source = sources_.emplace_back(Source{position, data, channels, &failure_});
      plain.push_back({positionOf, dataOf, &source, breaks.data(), breaks.size()});
    }
    handle_.emplace(options, [&](auto* own, auto** made) {
      return checked(
          cevian_refiner_create(plain.data(), plain.size(), channels, Rows(points), own, made));
    });
  }
  Refiner(const Refiner&) = delete;
  Refiner& operator=(const Refiner&) = delete;

  /// A refiner changes, so it takes one call at a time. The GIL guards the flag.
  void run(const std::function<cevian_status(cevian_refiner*)>& call,
           const Progress& progress = {}) {
    if (std::exchange(isBusy_, true)) throw std::runtime_error("the refiner is already in a call");
    const std::unique_ptr<bool, void (*)(bool*)> release(&isBusy_,
                                                         [](bool* flag) { *flag = false; });
    if (handle_) handle_->channel().run([&] { return checked(call(handle_->get())); }, progress);
  }

 private:
  struct Source {
    nb::handle position, data;
    size_t channels;
    std::exception_ptr* failure;
  };

  cevian_status checked(cevian_status status) {
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    return status;
  }

  /// Stores the `count` numbers that `call` returns.
  template <class Call>
  static int store(const Source& source, double* to, size_t count, const Call& call) {
    const nb::gil_scoped_acquire gil;
    try {
      const auto numbers = nb::cast<std::vector<double>>(call());
      if (numbers.size() != count)
        throw nb::value_error(("a curve's function must return " + std::to_string(count) +
                               " numbers, not " + std::to_string(numbers.size()))
                                  .c_str());
      std::ranges::copy(numbers, to);
      return 0;
    } catch (...) {
      *source.failure = std::current_exception();
      return 1;
    }
  }

  static int positionOf(void* user, double t, double* xy) {
    const Source& source = *static_cast<Source*>(user);
    return store(source, xy, 2, [&] { return source.position(t); });
  }

  static int dataOf(void* user, const cevian_curve_point* at, double* values) {
    const Source& source = *static_cast<Source*>(user);
    return store(source, values, source.channels,
                 [&] { return source.data(at->t, at->x, at->y, at->nx, at->ny); });
  }

  std::vector<Source> sources_;
  std::exception_ptr failure_;
  bool isBusy_ = false;
  std::optional<Owned<cevian_refiner, cevian_refiner_destroy>> handle_;
};

}  // namespace

void bindRefiner(nb::module_& module) {
  nb::class_<Refiner>(module, "Refiner")
      .def(nb::init<const std::vector<PythonCurve>&, size_t, const Input&, nb::handle>())
      .def("step",
           [](Refiner& refiner, size_t count) {
             refiner.run([&](cevian_refiner* own) { return cevian_refiner_step(own, count); });
           })
      .def("refine",
           [](Refiner& refiner, double tolerance, size_t mostVertices, const Progress& progress) {
             refiner.run(
                 [&](cevian_refiner* own) {
                   return cevian_refiner_refine(own, tolerance, mostVertices);
                 },
                 progress);
           })
      .def("vertex_count",
           [](Refiner& refiner) {
             size_t count = 0;
             refiner.run([&](cevian_refiner* own) {
               count = cevian_refiner_vertex_count(own);
               return CEVIAN_OK;
             });
             return count;
           })
      .def("error",
           [](Refiner& refiner) {
             double error = 0;
             refiner.run([&](cevian_refiner* own) { return cevian_refiner_error(own, &error); });
             return error;
           })
      .def("values", [](Refiner& refiner, const Output& out) {
        refiner.run([&](cevian_refiner* own) { return cevian_refiner_values(own, Results(out)); });
      });
}

}  // namespace cevian::python
