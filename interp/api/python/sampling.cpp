#include <nanobind/stl/array.h>

#include "interp/api/python/calls.h"

namespace cevian::python {
namespace {

using Pieces = Owned<cevian_pieces, cevian_pieces_destroy>;
/// The size, the axis, the normal, and where.
using SliceRequest = std::tuple<size_t, int, std::array<double, 3>, std::optional<double>>;

cevian_slice sliceOf(const SliceRequest& request) {
  const auto& [size, axis, normal, at] = request;
  return {size, axis, {normal[0], normal[1], normal[2]}, at ? &*at : nullptr};
}

/// The counts, and the numbers of the first place and the steps.
template <class Find>
auto gridFrom(const Domain& domain, const Find& find) {
  cevian_grid grid = {};
  domain.channel().run([&] { return find(&grid); });
  return std::tuple(std::to_array(grid.counts), std::to_array(grid.first),
                    std::to_array(grid.steps[0]), std::to_array(grid.steps[1]),
                    std::to_array(grid.steps[2]));
}

/// A copy of one of the library's arrays, as its bytes and its number of columns.
nb::tuple copyOf(const cevian_array& array, size_t cellSize) {
  return nb::make_tuple(nb::bytearray(array.data, array.rows * array.columns * cellSize),
                        array.columns);
}

}  // namespace

void bindSampling(nb::module_& module) {
  module.def("slice_grid", [](const Domain& domain, const SliceRequest& request) {
    const cevian_slice slice = sliceOf(request);
    return gridFrom(
        domain, [&](auto* grid) { return cevian_domain_slice_grid(domain.get(), &slice, grid); });
  });
  module.def("voxel_grid", [](const Domain& domain, size_t size, int margin) {
    return gridFrom(domain, [&](auto* grid) {
      return cevian_domain_voxel_grid(domain.get(), size, margin, grid);
    });
  });
  module.def("slice", [](const Field& field, const SliceRequest& request, const Output& values,
                         const Output& density, const Progress& progress) {
    const cevian_slice slice = sliceOf(request);
    field.channel().run(
        [&] { return cevian_field_slice(field.get(), &slice, Results(values), Results(density)); },
        progress);
  });
  module.def("voxels", [](const Field& field, size_t size, int margin, const Output& values,
                          const Output& density, const Progress& progress) {
    field.channel().run(
        [&] {
          return cevian_field_voxels(field.get(), size, margin, Results(values), Results(density));
        },
        progress);
  });
  nb::class_<Pieces>(module, "Pieces")
      .def_static("cut",
                  [](const Field& field, const Input& planes, size_t side, nb::handle options,
                     const Progress& progress) {
                    return Pieces(
                        options,
                        [&](auto* /*plain*/, auto** made) {
                          return cevian_field_cut(field.get(), Rows(planes), side, made);
                        },
                        progress);
                  })
      .def_static("shatter",
                  [](const Field& field, size_t count, uint64_t seed, size_t side,
                     nb::handle options, const Progress& progress) {
                    return Pieces(
                        options,
                        [&](auto* /*plain*/, auto** made) {
                          return cevian_field_shatter(field.get(), count, seed, side, made);
                        },
                        progress);
                  })
      .def("arrays",
           [](const Pieces& pieces) {
             cevian_piece_arrays all = {};
             pieces.channel().run([&] { return cevian_pieces_arrays(pieces.get(), &all); });
             return nb::make_tuple(copyOf(all.positions, 8), copyOf(all.triangles, 4),
                                   copyOf(all.uvs, 8), copyOf(all.atlas, 4));
           })
      .def("carry", [](const Pieces& pieces, const Input& data, int rate, const Output& out) {
        pieces.channel().run(
            [&] { return cevian_pieces_carry(pieces.get(), Rows(data), rate, Results(out)); });
      });
}

}  // namespace cevian::python
