#pragma once

#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <any>
#include <concepts>
#include <memory>

#include "interp/api/python/calls.h"

namespace cevian::python {

using Rows = nb::ndarray<nb::ro, nb::ndim<2>, nb::device::cpu>;
template <class Number>
using Packed = nb::ndarray<Number, nb::c_contig, nb::device::cpu>;

/// One of the library's objects, with the options that it calls back.
struct Handle {
  template <class Object>
  Object* get() const {
    return *std::any_cast<const std::shared_ptr<Object*>&>(object);
  }

  std::shared_ptr<Channel> channel;
  std::any object;
};

inline cevian_array viewOf(const Rows& array) {
  const nb::dlpack::dtype types[] = {
      nb::dtype<double>(),   nb::dtype<float>(),   nb::dtype<uint32_t>(), nb::dtype<int32_t>(),
      nb::dtype<uint64_t>(), nb::dtype<int64_t>(), nb::dtype<uint8_t>(),  nb::dtype<uint16_t>()};
  const auto type = int(std::find(std::begin(types), std::end(types), array.dtype()) - types);
  const bool hasRows = array.shape(0) > 1, hasColumns = array.shape(1) > 1;
  if (array.size() > 0 &&
      ((hasColumns && array.stride(1) != 1) || (hasRows && array.stride(0) < 1)))
    throw nb::value_error("an array's rows must be adjacent numbers, in ascending order");
  return {array.data(), array.shape(0), array.shape(1),
          hasRows ? array.stride(0) * array.itemsize() : 0, type};
}

/// Turns Python's objects into the arguments of one call. The type of each parameter in cevian.h
/// picks the conversion, so a new function needs no code here unless it brings a new struct.
class Arguments {
 public:
  /// Its object is the one that the call makes, if any. Its channel is that of the call's options,
  /// or else that of the object which the call is about.
  Handle result;

  template <class Number>
  void take(nb::handle given, Number& to) {
    to = cast<Number>(given);
  }
  /// The Python files make this array, with room for all that the function writes.
  template <class Number>
  requires std::is_arithmetic_v<Number>
  void take(nb::handle given, Number*& to) { to = cast<Packed<Number>>(given, false).data(); }
  void take(nb::handle given, cevian_grid*& to) {
    to = reinterpret_cast<cevian_grid*>(cast<Packed<double>>(given, false).data());
  }

  void take(nb::handle given, const cevian_array*& to) {
    to = given.is_none() ? nullptr : keep(viewOf(*keep(cast<Rows>(given))));
  }
  void take(nb::handle given, const cevian_output*& to) {
    const auto [data, rows, columns, stride, type] = viewOf(*keep(cast<Rows>(given, false)));
    to = keep(cevian_output{const_cast<void*>(data), rows, columns, stride, type});
  }
  void take(nb::handle given, const cevian_options*& to) {
    result.channel = std::make_shared<Channel>(given);
    cevian_options options = *result.channel->options();
    std::vector<cevian_inside> insides;
    for (const nb::handle inside : *keep(given.attr("insides")()))
      insides.push_back(insideOf(inside));
    options.inside_count = insides.size();
    options.insides = keep(std::move(insides))->data();
    to = keep(options);
  }

  // A struct comes as the tuple of its members.
  void take(nb::handle given, const cevian_solid_options*& to) {
    const auto [shells, nested, weld, allowEmpty] = cast<std::tuple<int, int, double, int>>(given);
    to = keep(cevian_solid_options{sizeof *to, shells, nested, weld, allowEmpty});
  }
  void take(nb::handle given, const cevian_cut_options*& to) {
    cevian_cut_options cut = CEVIAN_CUT_OPTIONS_INIT;
    take(given[0], cut.planes);
    take(given[1], cut.sites);
    take(given[2], cut.count);
    if (!given[3].is_none()) cut.impact = keep(cast<std::array<double, 3>>(given[3]))->data();
    take(given[4], cut.seed);
    take(given[5], cut.jagged);
    take(given[6], cut.islands);
    to = keep(cut);
  }
  void take(nb::handle given, const cevian_slice*& to) {
    const auto [size, axis, normal, at] =
        cast<std::tuple<size_t, int, std::array<double, 3>, std::optional<double>>>(given);
    to =
        keep(cevian_slice{size, axis, {normal[0], normal[1], normal[2]}, at ? keep(*at) : nullptr});
  }
  void take(nb::handle given, const cevian_image*& to) { to = keep(imageOf(given)); }
  void take(nb::handle given, const cevian_material*& to) {
    std::vector<cevian_material> all;
    for (const nb::handle own : given) {
      const auto color = cast<std::array<double, 3>>(own[1]);
      all.push_back({textureOf(own[0]), {color[0], color[1], color[2]}, cast<int>(own[2])});
    }
    to = keep(std::move(all))->data();
  }
  /// The Python object keeps the curves alive, so that the garbage collector can see them.
  void take(nb::handle given, const cevian_sloped_curve*& to) {
    const auto position = [](void* curve, double t, double* xy) { return ask(curve, 0, xy, t); };
    const auto data = [](void* curve, const cevian_curve_point* at, double* values) {
      return ask(curve, 1, values, at->t, at->x, at->y, at->nx, at->ny);
    };
    const auto slopes = +[](void* curve, const cevian_curve_point* at, double* row) {
      return ask(curve, 4, row, at->t, at->x, at->y, at->nx, at->ny);
    };
    std::vector<cevian_sloped_curve> all;
    for (const nb::handle curve : given) {
      const auto* breaks = keep(cast<std::vector<double>>(curve[2]));
      all.push_back({{position, data, curve.ptr(), breaks->data(), breaks->size()},
                     curve[4].is_none() ? nullptr : slopes});
    }
    to = keep(std::move(all))->data();
  }

  template <class Object>
  requires std::is_class_v<Object>
  void take(nb::handle given, Object*& to) {
    const Handle& handle = nb::cast<const Handle&>(given);
    to = handle.get<std::remove_const_t<Object>>();
    result.channel = handle.channel;
  }
  /// Python passes nothing for the place of a new object.
  template <class Object>
  void take(nb::handle /*none*/, Object**& to) {
    const std::shared_ptr<Object*> place(new Object*(), [](Object** own) {
      std::get<void (*)(Object*)>(kDestroyers)(*own);
      delete own;
    });
    to = place.get();
    result.object = place;
  }

 private:
  static constexpr auto kDestroyers = std::make_tuple(
      cevian_domain_destroy, cevian_field_destroy, cevian_faces_destroy, cevian_pieces_destroy,
      cevian_refiner_destroy, cevian_binding_destroy, cevian_morph_destroy);

  template <class Value>
  static Value cast(nb::handle given, bool mayConvert = true) {
    Value value = {};
    if (nb::try_cast(given, value, mayConvert)) return value;
    throw nb::type_error((std::string("an argument cannot be ") + nb::repr(given).c_str()).c_str());
  }

  cevian_image imageOf(nb::handle given) {
    const auto [pixels, channels, hasAlpha, encoding] =
        cast<std::tuple<Rows, size_t, bool, int>>(given);
    return {viewOf(*keep(pixels)), channels, hasAlpha ? 1 : 0, encoding};
  }

  const cevian_texture* textureOf(nb::handle given) {
    if (given.is_none()) return nullptr;
    return keep(cevian_texture{imageOf(given[0]), cast<int>(given[1]), cast<int>(given[2])});
  }

  const cevian_pattern* patternOf(nb::handle given) {
    if (given.is_none()) return nullptr;
    const auto axis = cast<std::optional<std::array<double, 3>>>(given[2]);
    return keep(cevian_pattern{imageOf(given[0]), cast<int>(given[1]),
                               axis ? keep(*axis)->data() : nullptr, cast<double>(given[3]),
                               cast<bool>(given[4]) ? 1 : 0});
  }

  cevian_inside insideOf(nb::handle given) {
    std::vector<cevian_layer> layers;
    std::vector<const cevian_pattern*> patterns;
    for (const nb::handle stop : nb::object(given[1])) {
      const auto* values = keep(cast<std::vector<double>>(stop[2]));
      layers.push_back(
          {cast<double>(stop[0]), cast<bool>(stop[1]) ? 1 : 0, values->data(), values->size()});
      patterns.push_back(patternOf(stop[3]));
    }
    return {given[0].is_none() ? cevian_array{} : viewOf(*keep(cast<Rows>(given[0]))),
            keep(layers)->data(), layers.size(), keep(patterns)->data(), patternOf(given[2])};
  }

  /// Calls one of a curve's functions, which check the number of their results. An exception goes
  /// into the list in the curve's tuple.
  template <class... Numbers>
  static int ask(void* user, int function, double* to, Numbers... place) {
    const nb::gil_scoped_acquire gil;
    const nb::handle curve = static_cast<PyObject*>(user);
    try {
      std::ranges::copy(cast<std::vector<double>>(curve[function](place...)), to);
      return 0;
    } catch (const nb::python_error& error) {
      curve[3].attr("append")(error.value());
      return 1;
    }
  }

  template <class Value>
  const Value* keep(Value value) {
    kept_.push_back(std::make_shared<Value>(std::move(value)));
    return static_cast<const Value*>(kept_.back().get());
  }

  std::vector<std::shared_ptr<void>> kept_;
};

}  // namespace cevian::python
