find_package(draco REQUIRED)
find_package(embree REQUIRED)
find_package(fmt REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(muparser REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(OpenImageIO REQUIRED)
# OpenVDB's own module is off CMake's path, and asks for libraries that a user of it does not need.
find_path(OPENVDB_INCLUDE_DIR openvdb/openvdb.h REQUIRED)
find_library(OPENVDB_LIBRARY openvdb REQUIRED)
find_package(tinyxml2 REQUIRED)
find_package(yaml-cpp REQUIRED)

add_library(cevian_renderer STATIC
  assets.cpp
  compare/comparison.cpp
  compare/report.cpp
  curves/convergence.cpp
  curves/coordinate_plot.cpp
  curves/curve_data.cpp
  curves/curves_field.cpp
  curves/curves_file.cpp
  curves/curves_mesh.cpp
  curves/curves_reader.cpp
  curves/expression.cpp
  curves/field_pictures.cpp
  curves/path.cpp
  curves/path_data.cpp
  curves/svg_color.cpp
  curves/svg_file.cpp
  curves/svg_geometry.cpp
  deform/caged_mesh.cpp
  deform/weights_file.cpp
  fields/field_channels.cpp
  fields/interior_field.cpp
  fields/mesh_colors.cpp
  fields/method_choice.cpp
  fields/palette.cpp
  fields/range_watch.cpp
  fields/slice.cpp
  fields/surface_data.cpp
  files/digest.cpp
  files/input_error.cpp
  files/input_file.cpp
  files/interruption.cpp
  files/numbered_path.cpp
  files/output_file.cpp
  files/table_file.cpp
  files/words.cpp
  files/yaml_file.cpp
  files/yaml_node.cpp
  image/color.cpp
  image/colormap.cpp
  image/image.cpp
  image/image_file.cpp
  image/image_sink.cpp
  image/open_image.cpp
  image/paged_file.cpp
  image/photo.cpp
  image/text.cpp
  image/texture.cpp
  image/tiles.cpp
  integrate/aovs.cpp
  integrate/lighting.cpp
  integrate/render.cpp
  integrate/wave.cpp
  lights/ambient.cpp
  lights/area.cpp
  lights/directional.cpp
  lights/environment.cpp
  lights/light.cpp
  lights/point.cpp
  march/field_cache.cpp
  march/iso_surface.cpp
  march/march_region.cpp
  march/medium.cpp
  materials/diffuse.cpp
  materials/emissive.cpp
  materials/glass.cpp
  materials/glossy.cpp
  materials/material.cpp
  materials/mirror.cpp
  mesh/cross_section.cpp
  mesh/model.cpp
  mesh/normals.cpp
  mesh/shapes.cpp
  mesh_formats/gltf_attributes.cpp
  mesh_formats/gltf_compression.cpp
  mesh_formats/gltf_file.cpp
  mesh_formats/gltf_material.cpp
  mesh_formats/gltf_nodes.cpp
  mesh_formats/gltf_reader.cpp
  mesh_formats/mesh_file.cpp
  mesh_formats/minor_faults.cpp
  mesh_formats/mtl_reader.cpp
  mesh_formats/obj_colors.cpp
  mesh_formats/obj_reader.cpp
  mesh_formats/obj_writer.cpp
  mesh_formats/off_reader.cpp
  mesh_formats/ply_file.cpp
  mesh_formats/ply_reader.cpp
  mesh_formats/same_faces.cpp
  mesh_formats/stl_reader.cpp
  parts/merge.cpp
  parts/part_file.cpp
  parts/product.cpp
  scene/camera.cpp
  scene/curves_object.cpp
  scene/cut.cpp
  scene/decal.cpp
  scene/field_library.cpp
  scene/finish.cpp
  scene/geometry.cpp
  scene/iso_object.cpp
  scene/marched_objects.cpp
  scene/media.cpp
  scene/model_scene.cpp
  scene/object.cpp
  scene/paint.cpp
  scene/posed_model.cpp
  scene/scene.cpp
  scene/skin.cpp
  scene/staging.cpp
  scene/transform.cpp
  trace/mesh_caster.cpp
  trace/tracer.cpp
  volume/bake.cpp
  volume/vdb_file.cpp
  volume/volume_file.cpp
  volume/voxel_cover.cpp
)
cevian_compile_by_folder(cevian_renderer)
# yaml-cpp named its target anew in version 0.8.
target_link_libraries(cevian_renderer
  PUBLIC cevian_interp fmt::fmt
  PRIVATE draco::draco embree meshoptimizer::meshoptimizer muparser::muparser
          nlohmann_json::nlohmann_json OpenImageIO::OpenImageIO
          ${OPENVDB_LIBRARY} TBB::tbb tinyxml2::tinyxml2
          $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
target_include_directories(cevian_renderer SYSTEM PRIVATE ${OPENVDB_INCLUDE_DIR})
# Pairing a Vec3's parts makes loads wait for the single stores before them.
target_compile_options(cevian_renderer PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
# At full optimization, this file alone takes minutes.
set_property(SOURCE volume/vdb_file.cpp PROPERTY COMPILE_OPTIONS -O1)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
  # The hash map of oneTBB, which OpenVDB's headers use, casts a tagged pointer.
  set_property(SOURCE volume/vdb_file.cpp PROPERTY COMPILE_OPTIONS -O0 -fno-sanitize=alignment)
endif()
set_property(SOURCE trace/tracer.cpp PROPERTY
  COMPILE_DEFINITIONS CEVIAN_EMBREE_MAJOR=${embree_VERSION_MAJOR})
