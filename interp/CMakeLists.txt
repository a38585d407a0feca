find_package(hwy 1.0 REQUIRED)

add_library(cevian_interp STATIC
  applications/cage.cpp
  applications/flatten/border.cpp
  applications/flatten/combination.cpp
  applications/flatten/disc.cpp
  applications/flatten/flatten.cpp
  applications/flatten/morph.cpp
  applications/flatten/sparse_solve.cpp
  applications/warp/polygon_map.cpp
  applications/warp/pyramid.cpp
  applications/warp/warp.cpp
  curves/curve_set.cpp
  curves/edge_error.cpp
  curves/limit_field.cpp
  curves/refiner.cpp
  curves/running_sums.cpp
  curves/split_plan.cpp
  curves/sum_kernels.cpp
  curves/survey.cpp
  fields/make_field.cpp
  fields/parts.cpp
  fields/shell_groups.cpp
  geometry/half_edges.cpp
  geometry/inside_test.cpp
  geometry/outline.cpp
  geometry/polygon.cpp
  geometry/polygon_faces.cpp
  geometry/polygon_set.cpp
  geometry/region.cpp
  geometry/repair/cracks.cpp
  geometry/repair/flush_parts.cpp
  geometry/repair/holes.cpp
  geometry/repair/mending.cpp
  geometry/repair/repairs.cpp
  geometry/repair/shells.cpp
  geometry/repair/surplus_faces.cpp
  geometry/repair/twins.cpp
  geometry/solid/boundary.cpp
  geometry/solid/closed_mesh.cpp
  geometry/solid/cross_section.cpp
  geometry/solid/delaunay.cpp
  geometry/solid/enclosure.cpp
  geometry/solid/fillings.cpp
  geometry/solid/part_finder.cpp
  geometry/triangle_search.cpp
  geometry/triangulate.cpp
  math/batch.cpp
  math/box_tree.cpp
  math/chebyshev/chebyshev_kernel.cpp
  math/chebyshev/chebyshev_patch.cpp
  math/data_scale.cpp
  math/gauss.cpp
  math/point_cells.cpp
  math/simd/targets.cpp
  methods/adapters.cpp
  methods/convex/convex_families.cpp
  methods/convex/facets.cpp
  methods/harmonic/dense.cpp
  methods/harmonic/edge_panels.cpp
  methods/harmonic/harmonic.cpp
  methods/harmonic/mesh_solver.cpp
  methods/harmonic/polygon_solver.cpp
  methods/harmonic/surface_layers.cpp
  methods/harmonic/surface_panels.cpp
  methods/interpolant.cpp
  methods/linear_fit.cpp
  methods/max_entropy/max_entropy.cpp
  methods/max_entropy/newton.cpp
  methods/mean_value/field_gradients.cpp
  methods/mean_value/mean_value.cpp
  methods/mean_value/mesh/face_patches.cpp
  methods/mean_value/mesh/mesh_kernels.cpp
  methods/mean_value/mesh/triangle.cpp
  methods/mean_value/mesh_field.cpp
  methods/mean_value/polygon/polygon_cells.cpp
  methods/mean_value/polygon/polygon_kernels.cpp
  methods/mean_value/texture/patch_sums.cpp
  methods/mean_value/texture/patch_tree.cpp
  methods/mean_value/texture/pieces.cpp
  methods/mean_value/texture/projection.cpp
  methods/mean_value/texture/texture_field.cpp
  methods/mean_value/tree/expansion.cpp
  methods/mean_value/tree/near_triangle.cpp
  methods/mean_value/tree/separation.cpp
  methods/mean_value/tree/slivers.cpp
  methods/mean_value/tree/tree_kernels.cpp
  methods/mean_value/tree/tree_values.cpp
  methods/mean_value/tree/triangle_tree.cpp
  methods/positive/positive_mean_value.cpp
  methods/positive/visible_edges.cpp
  methods/registry.cpp
  methods/repeats.cpp
  methods/seams.cpp
  shading/face_coordinates.cpp
)
cevian_compile_by_folder(cevian_interp)
set_target_properties(cevian_interp PROPERTIES POSITION_INDEPENDENT_CODE ON
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(cevian_interp PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(cevian_interp PRIVATE Eigen3::Eigen hwy::hwy TBB::tbb)
# The kernels keep vectors in arrays and structs, which needs a size known at compile time.
target_compile_definitions(cevian_interp PRIVATE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

add_subdirectory(api)
