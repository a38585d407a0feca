#include "interp/api/python/arguments.h"

namespace cevian::python {
namespace {

/// Python calls it with the arguments of cevian.h, and perhaps with `progress`. In place of a
/// status it gets the object that was made, if any, or an exception.
template <class Result, class... Parameters>
void bind(nb::module_& module, const char* name, Result (*function)(Parameters...)) {
  const auto call = [function](const nb::args& given, const Progress& progress) {
    Arguments arguments;
    std::tuple<Parameters...> plain;
    size_t taken = 0;
    const auto next = [&] { return taken < given.size() ? nb::handle(given[taken++]) : Py_None; };
    std::apply([&](auto&... each) { (arguments.take(next(), each), ...); }, plain);
    if constexpr (std::is_same_v<Result, cevian_status>) {
      run([&] { return std::apply(function, plain); }, arguments.result.channel.get(), progress);
      return arguments.result;
    } else {
      return std::apply(function, plain);
    }
  };
  module.def(name, call, nb::arg("arguments"), nb::arg("progress") = nb::none());
}

void interpolateAtHits(const Handle& faces, const Packed<const int64_t>& triangles,
                       const Packed<const double>& u, const Packed<const double>& v,
                       const Rows& data, int rate, const Packed<double>& out) {
  // So many hits take a few hundredths of a second, after which Ctrl-C gets its turn.
  constexpr size_t kHitsInCall = 1 << 18;
  const size_t count = triangles.size();
  const cevian_array rows = viewOf(data);
  const cevian_faces* own = faces.get<cevian_faces>();
  if (u.size() != count || v.size() != count || out.size() != count * rows.columns)
    throw nb::value_error("an array has the wrong length");
  for (size_t hit = 0; hit < count;) {
    const auto interpolateSome = [&, end = std::min(count, hit + kHitsInCall)] {
      cevian_status status = CEVIAN_OK;
      for (; hit < end && status == CEVIAN_OK; ++hit)
        status = cevian_faces_interpolate(own, triangles.data()[hit], u.data()[hit], v.data()[hit],
                                          &rows, rate, out.data() + hit * rows.columns);
      return status;
    };
    run(interpolateSome, faces.channel.get(), {});
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  }
}

nb::bytearray triangleCornersOf(const Handle& faces) {
  const cevian_faces* own = faces.get<cevian_faces>();
  return nb::bytearray(cevian_faces_triangle_corners(own),
                       3 * sizeof(uint32_t) * cevian_faces_triangle_count(own));
}

/// An array's bytes, and its number of columns.
nb::tuple copyOf(const cevian_array& array, size_t cellSize) {
  return nb::make_tuple(nb::bytearray(array.data, array.rows * array.columns * cellSize),
                        array.columns);
}

nb::tuple arraysOf(const Handle& pieces) {
  cevian_piece_arrays all = {};
  run([&] { return cevian_pieces_arrays(pieces.get<cevian_pieces>(), &all); }, nullptr, {});
  return nb::make_tuple(copyOf(all.positions, 8), copyOf(all.triangles, 4), copyOf(all.uvs, 8),
                        copyOf(all.atlas, 4), copyOf(all.sheets, 1), copyOf(all.bodies, 8));
}

nb::tuple bakeNormalMap(const nb::args& given, const Progress& progress) {
  Arguments arguments;
  const cevian_faces* faces = nullptr;
  const cevian_array *normals = nullptr, *uvs = nullptr, *selected = nullptr;
  const cevian_image* image = nullptr;
  size_t side = 0;
  arguments.take(given[0], faces);
  arguments.take(given[1], normals);
  arguments.take(given[2], uvs);
  if (!given[3].is_none()) arguments.take(given[3], image);
  arguments.take(given[4], selected);
  arguments.take(given[5], side);
  cevian_normal_map* map = nullptr;
  const std::shared_ptr<void> owner(nullptr, [&](void*) { cevian_normal_map_destroy(map); });
  const auto bake = [&] {
    const cevian_texture existing = {image != nullptr ? *image : cevian_image{}, CEVIAN_WRAP_REPEAT,
                                     CEVIAN_WRAP_REPEAT};
    return cevian_faces_bake_normal_map(faces, normals, uvs, image != nullptr ? &existing : nullptr,
                                        selected, side, &map);
  };
  run(bake, arguments.result.channel.get(), progress);
  return nb::make_tuple(
      nb::make_tuple(copyOf(map->triangle_corners, 4), copyOf(map->normals, 8), copyOf(map->uvs, 8),
                     copyOf(map->tangents, 8), copyOf(map->texels, 4)),
      map->keeps_uvs != 0, map->error, map->error_without);
}

void fill(nb::module_& module) {
  module.attr("version") = cevian_version();
  module.attr("shader_source") = cevian_shader_source();
  const nb::class_<Handle> handle(module, "Handle");
  module.def("faces_bake_normal_map", bakeNormalMap, nb::arg("arguments"),
             nb::arg("progress") = nb::none());
  module.def("faces_interpolate", interpolateAtHits);
  module.def("faces_triangle_corners", triangleCornersOf);
  module.def("pieces_arrays", arraysOf);
  bind(module, "binding_create", cevian_binding_create);
  bind(module, "binding_deform", cevian_binding_deform);
  bind(module, "domain_contains", cevian_domain_contains);
  bind(module, "domain_create_polygons", cevian_domain_create_polygons);
  bind(module, "domain_create_solid", cevian_domain_create_solid);
  bind(module, "domain_pieces", cevian_domain_pieces);
  bind(module, "domain_slice_grid", cevian_domain_slice_grid);
  bind(module, "domain_voxel_grid", cevian_domain_voxel_grid);
  bind(module, "domain_voxel_grid_of_side", cevian_domain_voxel_grid_of_side);
  bind(module, "faces_create", cevian_faces_create);
  bind(module, "faces_normals", cevian_faces_normals);
  bind(module, "faces_shader_attributes", cevian_faces_shader_attributes);
  bind(module, "faces_shader_texel_count", cevian_faces_shader_texel_count);
  bind(module, "faces_shader_texels", cevian_faces_shader_texels);
  bind(module, "faces_weighted_normals", cevian_faces_weighted_normals);
  bind(module, "faces_weights", cevian_faces_weights);
  bind(module, "field_channels", cevian_field_channels);
  bind(module, "field_create", cevian_field_create);
  bind(module, "field_create_materials", cevian_field_create_materials);
  bind(module, "field_create_weights", cevian_field_create_weights);
  bind(module, "field_evaluate", cevian_field_evaluate);
  bind(module, "field_evaluate_on_cut", cevian_field_evaluate_on_cut);
  bind(module, "field_gradients", cevian_field_gradients);
  bind(module, "field_paint", cevian_field_paint);
  bind(module, "field_pieces", cevian_field_pieces);
  bind(module, "field_slice", cevian_field_slice);
  bind(module, "field_voxels", cevian_field_voxels);
  bind(module, "field_voxels_of_side", cevian_field_voxels_of_side);
  bind(module, "flatten", cevian_flatten);
  bind(module, "morph_at", cevian_morph_at);
  bind(module, "morph_create", cevian_morph_create);
  bind(module, "pieces_carry", cevian_pieces_carry);
  bind(module, "pieces_relief", cevian_pieces_relief);
  bind(module, "refiner_create", cevian_refiner_create_sloped);
  bind(module, "refiner_error", cevian_refiner_error);
  bind(module, "refiner_refine", cevian_refiner_refine);
  bind(module, "refiner_step", cevian_refiner_step);
  bind(module, "refiner_values", cevian_refiner_values);
  bind(module, "refiner_vertex_count", cevian_refiner_vertex_count);
  bind(module, "warp_image", cevian_warp_image);
}

}  // namespace
}  // namespace cevian::python

NB_MODULE(_core, module) {
  // Objects that are alive when Python exits are no fault of the user's.
  nanobind::set_leak_warnings(false);
  cevian::python::fill(module);
}
