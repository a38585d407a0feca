#include "interp/methods/summation/mesh/mesh_kernels.h"

#include <algorithm>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/summation/mesh/mesh_kernels.cpp"
#include <hwy/foreach_target.h>

#include "interp/methods/summation/mesh/face_patch-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

template <int N>
void weighVertices(const MeshFaces& mesh, std::span<const double> points, std::span<double> out) {
  const size_t count = points.size() / 3, columns = mesh.vertexCount * std::max(N, 1);
  JetArray<N> weights(mesh.vertexCount);
  PatchWeigher<N> weigher(mesh.patches);
  for (size_t first = 0; first < count; first += kLanes) {
    const size_t used = std::min(kLanes, count - first);
    const PointVector lanes = loadPoints(mesh.soup, &points[3 * first], used);
    weights.clear();
    for (size_t t = 0; t < mesh.soup.triangles.size(); ++t) {
      Jet<N> w[3];
      triangleJets(mesh.soup.triangles[t], lanes, w);
      for (int i = 0; i < 3; ++i)
        weights.add(mesh.cornerVertices[mesh.soup.meshCorners[t][i]], w[i]);
    }
    for (const FacePatches::Face& face : mesh.patches.faces) {
      const JetArray<N>& w = weigher.weigh(face, lanes, true);
      for (size_t i = 0; i < face.cornerCount; ++i)
        weights.add(mesh.cornerVertices[face.firstCorner + i], w[i]);
    }
    Jet<N> sum = constant<N>(splat(0));
    for (size_t v = 0; v < mesh.vertexCount; ++v) sum = sum + weights[v];
    const Jet<N> inverse = inverseOfSum(sum);
    // On the surface, the other faces' weights are exactly 0, not just negligible.
    const Doubles least =
        hn::IfThenElseZero(sum.value > splat(kOnSurfaceWeight / 2), splat(0x1p200));
    for (size_t v = 0; v < mesh.vertexCount; ++v) {
      Jet<N> weight = weights[v] * inverse;
      weight.value =
          hn::IfThenZeroElse(hn::Abs(weights[v].value) <= least, weights[v].value / sum.value);
      weights.set(v, weight);
    }
    weights.writeRows(0, used, mesh.soup.scale, &out[first * columns]);
  }
}

}  // namespace

void meshWeightsKernel(const MeshFaces& mesh, std::span<const double> points,
                       std::span<double> out) {
  weighVertices<0>(mesh, points, out);
}

void meshWeightGradientsKernel(const MeshFaces& mesh, std::span<const double> points,
                               std::span<double> out) {
  weighVertices<3>(mesh, points, out);
}

void addNearFacesKernel(const TriangleSoup& soup, const FacePatches& patches,
                        const Table& cornerValues, std::span<const double> points,
                        std::span<const double> weightSums, std::span<double> out) {
  const size_t count = points.size() / 3, channels = cornerValues.columns();
  JetArray<0> sums(channels);
  PatchWeigher<0> weigher(patches);
  for (size_t first = 0; first < count; first += kLanes) {
    const size_t used = std::min(kLanes, count - first);
    sums.clear();
    weigher.addNearFaces(loadPoints(soup, &points[3 * first], used), cornerValues, sums, 0);
    for (size_t lane = 0; lane < used; ++lane) {
      for (size_t c = 0; c < channels; ++c)
        out[(first + lane) * channels + c] += sums.value(c, lane) / weightSums[first + lane];
    }
  }
}

void meshValuesKernel(const TriangleSoup& soup, const Table& values, std::span<const double> points,
                      std::span<double> out, std::span<double> weightSums) {
  // All points pass over a block of triangles while it is in the cache.
  constexpr size_t kBlock = 512;
  const size_t count = points.size() / 3, channels = values.columns();
  const size_t stride = (count + kLanes - 1) / kLanes * kLanes;
  std::vector<double> sums((channels + 1) * stride);
  for (size_t begin = 0; begin < soup.triangles.size(); begin += kBlock) {
    const size_t end = std::min(begin + kBlock, soup.triangles.size());
    for (size_t first = 0; first < count; first += kLanes) {
      const PointVector lanes = loadPoints(soup, &points[3 * first], count - first);
      addTriangles(soup, values, begin, end, lanes, &sums[first], stride);
    }
  }
  for (size_t i = 0; i < count; ++i) {
    weightSums[i] = sums[i];
    for (size_t c = 0; c < channels; ++c) {
      out[i * channels + c] = sums[(c + 1) * stride + i] / sums[i];
    }
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(meshWeightsKernel);
HWY_EXPORT(meshWeightGradientsKernel);
HWY_EXPORT(meshValuesKernel);
HWY_EXPORT(addNearFacesKernel);

void meshWeights(const MeshFaces& mesh, std::span<const double> points, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(meshWeightsKernel)(mesh, points, out);
}

void meshWeightGradients(const MeshFaces& mesh, std::span<const double> points,
                         std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(meshWeightGradientsKernel)(mesh, points, out);
}

void meshValues(const TriangleSoup& soup, const Table& values, std::span<const double> points,
                std::span<double> out, std::span<double> weightSums) {
  HWY_DYNAMIC_DISPATCH(meshValuesKernel)(soup, values, points, out, weightSums);
}

void addNearFaces(const TriangleSoup& soup, const FacePatches& patches, const Table& cornerValues,
                  std::span<const double> points, std::span<const double> weightSums,
                  std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(addNearFacesKernel)(soup, patches, cornerValues, points, weightSums, out);
}

}  // namespace cevian
#endif
