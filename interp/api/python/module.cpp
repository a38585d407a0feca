#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "interp/api/python/calls.h"

namespace cevian::python {
namespace {

using Faces = Owned<cevian_faces, cevian_faces_destroy>;
using Binding = Owned<cevian_binding, cevian_binding_destroy>;
using Morph = Owned<cevian_morph, cevian_morph_destroy>;

using Sizes = std::optional<Input>;
template <class Number, size_t Axes = 1>
using Packed = nb::ndarray<Number, nb::ndim<Axes>, nb::c_contig, nb::device::cpu>;
/// The pixels, the channels, whether the last is alpha, and the encoding.
using Image = std::tuple<Input, size_t, bool, int>;

cevian_image imageOf(const Image& image) {
  const auto& [pixels, channels, hasAlpha, encoding] = image;
  const Rows rows(pixels);
  return {*static_cast<const cevian_array*>(rows), channels, hasAlpha ? 1 : 0, encoding};
}

void requireLength(size_t length, size_t needed) {
  if (length != needed) throw nb::value_error("an array has the wrong length");
}

void bindDomain(nb::module_& module) {
  nb::class_<Domain>(module, "Domain")
      .def_static("solid",
                  [](const Input& positions, const Input& indices, const Sizes& sizes, int shells,
                     int nested, double weld, nb::handle options) {
                    const cevian_solid_options solid = {sizeof solid, shells, nested, weld};
                    return Domain(options, [&](auto* plain, auto** made) {
                      return cevian_domain_create_solid(Rows(positions), Rows(indices), Rows(sizes),
                                                        &solid, plain, made);
                    });
                  })
      .def_static("polygons",
                  [](const Input& positions, const Input& sizes, nb::handle options) {
                    return Domain(options, [&](auto* /*plain*/, auto** made) {
                      return cevian_domain_create_polygons(Rows(positions), Rows(sizes), made);
                    });
                  })
      .def("contains",
           [](const Domain& domain, const Input& points, const Packed<uint8_t>& inside) {
             requireLength(inside.size(), points.shape(0));
             domain.channel().run(
                 [&] { return cevian_domain_contains(domain.get(), Rows(points), inside.data()); });
           });
}

template <auto Compute>
void runBatch(const Field& field, const Input& points, const Output& out,
              const Progress& progress) {
  field.channel().run([&] { return Compute(field.get(), Rows(points), Results(out)); }, progress);
}

Field texturedField(const Domain& domain, const Input& uvs, int rate,
                    const std::vector<Image>& images, int wrapU, int wrapV, const Sizes& faceImages,
                    nb::handle options) {
  std::vector<cevian_texture> textures(images.size());
  for (size_t i = 0; i < images.size(); ++i) textures[i] = {imageOf(images[i]), wrapU, wrapV};
  return {options, [&](auto* plain, auto** made) {
            return cevian_field_create_texture(domain.get(), Rows(uvs), rate, textures.data(),
                                               textures.size(), Rows(faceImages), plain, made);
          }};
}

void bindField(nb::module_& module) {
  nb::class_<Field>(module, "Field")
      .def_static("of_values",
                  [](const Domain& domain, const Input& data, int rate, nb::handle options) {
                    return Field(options, [&](auto* plain, auto** made) {
                      return cevian_field_create(domain.get(), Rows(data), rate, plain, made);
                    });
                  })
      .def_static("of_weights",
                  [](const Domain& domain, nb::handle options) {
                    return Field(options, [&](auto* plain, auto** made) {
                      return cevian_field_create_weights(domain.get(), plain, made);
                    });
                  })
      .def_static("of_textures", texturedField)
      .def("channels", [](const Field& field) { return cevian_field_channels(field.get()); })
      .def("evaluate", runBatch<cevian_field_evaluate>)
      .def("gradients", runBatch<cevian_field_gradients>);
}

void interpolateAtHits(const Faces& faces, const Packed<const int64_t>& triangles,
                       const Packed<const double>& u, const Packed<const double>& v,
                       const Input& data, int rate, const Packed<double, 2>& out) {
  // So many hits take a few hundredths of a second, after which Ctrl-C gets its turn.
  constexpr size_t kHitsInCall = 1 << 18;
  const size_t count = triangles.size();
  for (const size_t length : {u.size(), v.size(), out.shape(0)}) requireLength(length, count);
  requireLength(out.shape(1), data.shape(1));
  const Rows rows(data);
  for (size_t hit = 0; hit < count;) {
    faces.channel().run([&, end = std::min(count, hit + kHitsInCall)] {
      cevian_status status = CEVIAN_OK;
      for (; hit < end && status == CEVIAN_OK; ++hit)
        status = cevian_faces_interpolate(faces.get(), triangles(hit), u(hit), v(hit), rows, rate,
                                          &out(hit, 0));
      return status;
    });
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  }
}

void copyTriangles(const Faces& faces, const Packed<uint32_t, 2>& corners) {
  requireLength(corners.size(), 3 * cevian_faces_triangle_count(faces.get()));
  std::copy_n(cevian_faces_triangle_corners(faces.get()), corners.size(), corners.data());
}

void bindFaces(nb::module_& module) {
  nb::class_<Faces>(module, "Faces")
      .def_static(
          "create",
          [](const Input& positions, const Input& indices, const Sizes& sizes, nb::handle options) {
            return Faces(options, [&](auto* plain, auto** made) {
              return cevian_faces_create(Rows(positions), Rows(indices), Rows(sizes), plain, made);
            });
          })
      .def("triangle_corners", copyTriangles)
      .def("interpolate", interpolateAtHits)
      .def("weights",
           [](const Faces& faces, size_t triangle, double u, double v, const Packed<double>& out) {
             faces.channel().run([&] {
               return cevian_faces_weights(faces.get(), triangle, u, v, out.data(), out.size());
             });
           })
      .def("normals",
           [](const Faces& faces, double creaseAngle, const Output& out) {
             faces.channel().run(
                 [&] { return cevian_faces_normals(faces.get(), creaseAngle, Results(out)); });
           })
      .def("shader_attributes",
           [](const Faces& faces, const Output& out) {
             faces.channel().run(
                 [&] { return cevian_faces_shader_attributes(faces.get(), Results(out)); });
           })
      .def("shader_texel_count",
           [](const Faces& faces, size_t channels) {
             return cevian_faces_shader_texel_count(faces.get(), channels);
           })
      .def("shader_texels", [](const Faces& faces, const Input& data, int rate, const Output& out) {
        faces.channel().run([&] {
          return cevian_faces_shader_texels(faces.get(), Rows(data), rate, Results(out));
        });
      });
}

void warpImage(const Image& image, const Input& from, const Domain& to, int flags,
               nb::handle options, const Output& out, const Progress& progress) {
  Channel channel(options);
  const cevian_image source = imageOf(image);
  channel.run(
      [&] {
        return cevian_warp_image(&source, Rows(from), to.get(), flags, channel.options(),
                                 Results(out));
      },
      progress);
}

void flattenMesh(const Input& positions, const Input& indices, const Sizes& sizes, int weights,
                 int border, int rate, nb::handle options, const Output& out) {
  Channel channel(options);
  channel.run([&] {
    return cevian_flatten(Rows(positions), Rows(indices), Rows(sizes), weights, border, rate,
                          channel.options(), Results(out));
  });
}

void bindApplications(nb::module_& module) {
  nb::class_<Binding>(module, "Binding")
      .def_static("create",
                  [](const Domain& cage, const Input& points, nb::handle options,
                     const Progress& progress) {
                    return Binding(
                        options,
                        [&](auto* plain, auto** made) {
                          return cevian_binding_create(cage.get(), Rows(points), plain, made);
                        },
                        progress);
                  })
      .def("deform", [](const Binding& binding, const Input& posed, const Output& out) {
        binding.channel().run(
            [&] { return cevian_binding_deform(binding.get(), Rows(posed), Results(out)); });
      });
  nb::class_<Morph>(module, "Morph")
      .def_static("create",
                  [](const Input& from, const Input& to, const Input& indices, const Sizes& sizes,
                     nb::handle options) {
                    return Morph(options, [&](auto* /*plain*/, auto** made) {
                      return cevian_morph_create(Rows(from), Rows(to), Rows(indices), Rows(sizes),
                                                 made);
                    });
                  })
      .def("at", [](const Morph& morph, double time, const Output& out) {
        morph.channel().run([&] { return cevian_morph_at(morph.get(), time, Results(out)); });
      });
  module.def("warp", warpImage);
  module.def("flatten", flattenMesh);
}

}  // namespace
}  // namespace cevian::python

NB_MODULE(_core, module) {
  // Objects that are alive when Python exits are no fault of the user's.
  nanobind::set_leak_warnings(false);
  module.attr("version") = cevian_version();
  module.attr("shader_source") = cevian_shader_source();
  cevian::python::bindDomain(module);
  cevian::python::bindField(module);
  cevian::python::bindFaces(module);
  cevian::python::bindApplications(module);
  cevian::python::bindSampling(module);
  cevian::python::bindRefiner(module);
}
