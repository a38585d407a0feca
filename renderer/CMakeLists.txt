find_package(draco REQUIRED)
find_package(embree REQUIRED)
find_package(fmt REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(muparser REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(OpenImageIO REQUIRED)
find_package(ICU REQUIRED COMPONENTS i18n uc)
find_package(PkgConfig REQUIRED)
pkg_check_modules(lcms2 REQUIRED IMPORTED_TARGET lcms2)
# OpenVDB's own module is off CMake's path, and asks for libraries that a user of it does not need.
find_path(OPENVDB_INCLUDE_DIR openvdb/openvdb.h REQUIRED)
find_library(OPENVDB_LIBRARY openvdb REQUIRED)
find_package(tinyxml2 REQUIRED)
find_package(yaml-cpp REQUIRED)

add_library(cevian_renderer STATIC
  assets/assets.cpp
  assets/caged_mesh.cpp
  assets/fields/curves_field.cpp
  assets/fields/curves_mesh.cpp
  assets/fields/field_channels.cpp
  assets/fields/interior_field.cpp
  assets/fields/mesh_colors.cpp
  assets/fields/palette.cpp
  assets/fields/range_watch.cpp
  assets/fields/surface_data.cpp
  assets/method_options.cpp
  assets/model.cpp
  assets/normals.cpp
  assets/shapes.cpp
  core/color.cpp
  engine/integrate/aovs.cpp
  engine/integrate/lighting.cpp
  engine/integrate/sampler.cpp
  engine/integrate/variance.cpp
  engine/integrate/wave.cpp
  engine/lights/ambient.cpp
  engine/lights/area.cpp
  engine/lights/directional.cpp
  engine/lights/environment.cpp
  engine/lights/light.cpp
  engine/lights/point.cpp
  engine/march/iso_surface.cpp
  engine/march/march_region.cpp
  engine/march/marched_field.cpp
  engine/march/medium.cpp
  engine/march/transfer_table.cpp
  engine/materials/bsdf.cpp
  engine/materials/diffuse.cpp
  engine/materials/emissive.cpp
  engine/materials/glass.cpp
  engine/materials/glossy.cpp
  engine/materials/mirror.cpp
  engine/render.cpp
  engine/scene/camera.cpp
  engine/scene/curves_object.cpp
  engine/scene/cut.cpp
  engine/scene/decal.cpp
  engine/scene/field_library.cpp
  engine/scene/geometry.cpp
  engine/scene/iso_object.cpp
  engine/scene/marched_objects.cpp
  engine/scene/material.cpp
  engine/scene/media.cpp
  engine/scene/model_scene.cpp
  engine/scene/object.cpp
  engine/scene/paint.cpp
  engine/scene/posed_model.cpp
  engine/scene/scene.cpp
  engine/scene/shape.cpp
  engine/scene/skin.cpp
  engine/scene/staging.cpp
  engine/scene/subject.cpp
  engine/scene/transform.cpp
  io/curves/curve_data.cpp
  io/curves/curves_file.cpp
  io/curves/curves_reader.cpp
  io/curves/expression.cpp
  io/curves/path.cpp
  io/curves/path_data.cpp
  io/curves/svg_color.cpp
  io/curves/svg_document.cpp
  io/curves/svg_file.cpp
  io/curves/svg_geometry.cpp
  io/curves/svg_paint.cpp
  io/curves/svg_selector.cpp
  io/curves/svg_style.cpp
  io/digest.cpp
  io/image/color_profile.cpp
  io/image/colormap.cpp
  io/image/image.cpp
  io/image/image_file.cpp
  io/image/image_pages.cpp
  io/image/image_sink.cpp
  io/image/open_image.cpp
  io/image/paged_file.cpp
  io/image/perceptual.cpp
  io/image/photo.cpp
  io/image/picture_chunks.cpp
  io/image/portable_picture.cpp
  io/image/text.cpp
  io/image/texture.cpp
  io/image/tiles.cpp
  io/input_error.cpp
  io/input_file.cpp
  io/limits.cpp
  io/mesh/gltf_attributes.cpp
  io/mesh/gltf_compression.cpp
  io/mesh/gltf_file.cpp
  io/mesh/gltf_material.cpp
  io/mesh/gltf_material_writer.cpp
  io/mesh/gltf_nodes.cpp
  io/mesh/gltf_output.cpp
  io/mesh/gltf_reader.cpp
  io/mesh/gltf_writer.cpp
  io/mesh/mesh_file.cpp
  io/mesh/minor_faults.cpp
  io/mesh/mtl_reader.cpp
  io/mesh/mtl_writer.cpp
  io/mesh/obj_colors.cpp
  io/mesh/obj_reader.cpp
  io/mesh/obj_writer.cpp
  io/mesh/off_reader.cpp
  io/mesh/ply_file.cpp
  io/mesh/ply_reader.cpp
  io/mesh/same_faces.cpp
  io/mesh/side_files.cpp
  io/mesh/stl_reader.cpp
  io/mesh/vertex_colors.cpp
  io/mesh/weights_file.cpp
  io/npy_file.cpp
  io/numbered_path.cpp
  io/output_file.cpp
  io/table_file.cpp
  io/text_encoding.cpp
  io/transaction.cpp
  io/volume/vdb_file.cpp
  io/volume/vol_reader.cpp
  io/volume/volume_file.cpp
  io/words.cpp
  io/yaml_file.cpp
  io/yaml_node.cpp
  jobs/bake.cpp
  jobs/compare/comparison.cpp
  jobs/compare/file_pair.cpp
  jobs/compare/html_report.cpp
  jobs/compare/noise_test.cpp
  jobs/compare/outlines.cpp
  jobs/compare/page_pair.cpp
  jobs/compare/report.cpp
  jobs/convergence.cpp
  jobs/coordinate_plot.cpp
  jobs/field_pictures.cpp
  jobs/parts/merge.cpp
  jobs/parts/part_file.cpp
  jobs/parts/product.cpp
  jobs/pieces/foreign_pieces.cpp
  jobs/pieces/painted_pieces.cpp
  jobs/pieces/piece_set.cpp
  jobs/pieces/skin_look.cpp
  jobs/slice.cpp
  jobs/voxel_cover.cpp
  trace/mesh_caster.cpp
  trace/tracer.cpp
)
cevian_compile_by_folder(cevian_renderer)
# yaml-cpp named its target anew in version 0.8.
target_link_libraries(cevian_renderer
  PUBLIC cevian_interp fmt::fmt
  PRIVATE draco::draco embree hwy::hwy meshoptimizer::meshoptimizer muparser::muparser
          nlohmann_json::nlohmann_json OpenImageIO::OpenImageIO
          ICU::i18n ICU::uc PkgConfig::lcms2 ${OPENVDB_LIBRARY} TBB::tbb tinyxml2::tinyxml2
          $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
target_include_directories(cevian_renderer SYSTEM PRIVATE ${OPENVDB_INCLUDE_DIR})
# Pairing a Vec3's parts makes loads wait for the single stores before them.
target_compile_options(cevian_renderer PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
# At full optimization, this file alone takes minutes.
set_property(SOURCE io/volume/vdb_file.cpp PROPERTY COMPILE_OPTIONS -O1)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
  # The hash map of oneTBB, which OpenVDB's headers use, casts a tagged pointer.
  set_property(SOURCE io/volume/vdb_file.cpp PROPERTY COMPILE_OPTIONS -O0 -fno-sanitize=alignment)
endif()
set_property(SOURCE trace/tracer.cpp PROPERTY
  COMPILE_DEFINITIONS CEVIAN_EMBREE_MAJOR=${embree_VERSION_MAJOR})
