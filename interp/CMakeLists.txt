find_package(hwy 1.0 REQUIRED)

add_library(cevian_interp STATIC
  arrays/batch.cpp
  arrays/box_tree.cpp
  arrays/chebyshev_kernel.cpp
  arrays/chebyshev_patch.cpp
  arrays/data_scale.cpp
  arrays/gauss.cpp
  arrays/point_cells.cpp
  convex/convex_families.cpp
  convex/facets.cpp
  curves/curve_set.cpp
  curves/edge_error.cpp
  curves/limit_field.cpp
  curves/refiner.cpp
  curves/running_sums.cpp
  curves/split_plan.cpp
  curves/sum_kernels.cpp
  curves/survey.cpp
  deform/cage.cpp
  domain/boundary.cpp
  domain/closed_mesh.cpp
  domain/cracks.cpp
  domain/delaunay.cpp
  domain/enclosure.cpp
  domain/fillings.cpp
  domain/flush_parts.cpp
  domain/half_edges.cpp
  domain/holes.cpp
  domain/inside_test.cpp
  domain/mending.cpp
  domain/outline.cpp
  domain/part_finder.cpp
  domain/polygon.cpp
  domain/polygon_set.cpp
  domain/region.cpp
  domain/repairs.cpp
  domain/shells.cpp
  domain/surplus_faces.cpp
  domain/triangle_search.cpp
  domain/twins.cpp
  faces/face_coordinates.cpp
  faces/polygon_faces.cpp
  faces/triangulate.cpp
  families/adapters.cpp
  families/linear_fit.cpp
  families/parts.cpp
  families/repeats.cpp
  families/seams.cpp
  families/shell_groups.cpp
  flat/border.cpp
  flat/combination.cpp
  flat/disc.cpp
  flat/flatten.cpp
  flat/morph.cpp
  flat/sparse_solve.cpp
  harmonic/dense.cpp
  harmonic/edge_panels.cpp
  harmonic/harmonic.cpp
  harmonic/mesh_solver.cpp
  harmonic/polygon_solver.cpp
  harmonic/surface_layers.cpp
  harmonic/surface_panels.cpp
  max_entropy/max_entropy.cpp
  max_entropy/newton.cpp
  mean_value/expansion.cpp
  mean_value/face_patches.cpp
  mean_value/field_gradients.cpp
  mean_value/mean_value.cpp
  mean_value/mesh_field.cpp
  mean_value/mesh_kernels.cpp
  mean_value/near_triangle.cpp
  mean_value/polygon_cells.cpp
  mean_value/polygon_kernels.cpp
  mean_value/separation.cpp
  mean_value/slivers.cpp
  mean_value/tree_kernels.cpp
  mean_value/tree_values.cpp
  mean_value/triangle.cpp
  mean_value/triangle_tree.cpp
  methods.cpp
  positive/positive_mean_value.cpp
  positive/visible_edges.cpp
  simd/targets.cpp
  texture/patch_sums.cpp
  texture/patch_tree.cpp
  texture/pieces.cpp
  texture/projection.cpp
  texture/texture_field.cpp
  warp/polygon_map.cpp
  warp/pyramid.cpp
  warp/warp.cpp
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
