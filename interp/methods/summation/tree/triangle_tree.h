#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "interp/math/table.h"
#include "interp/methods/summation/tree/expansion.h"
#include "interp/methods/summation/tree/near_triangle.h"

namespace cevian {

struct FacePatches;

/// A binary tree over a mesh's triangles, with the far field of each node.
struct TriangleTree {
  struct Node {
    std::array<float, 3> center;  ///< Relative to the soup's centre.
    float radius;
    /// At a distance r, the first term that the far field leaves out is within a constant times
    /// (reach / r)^(kDegree + 3). In a double layer it is that times r over usualDistance().
    float reachSquared;
    /// Each degree less multiplies that error by at most r times this.
    float perSize;

    std::array<float, 3> areaVector;  ///< ∫ n dA.
    uint32_t next;                    ///< The node after this one's descendants.
    uint32_t begin, end;              ///< Its triangles.

    /// Speed only. About so far away, a node is first taken whole.
    float usualDistance() const { return 3 * radius; }
    /// The first child has half of the leaves, rounded down, so it need not be read for this.
    uint32_t secondChild(uint32_t index) const { return index + (next - index + 1) / 4 * 2; }
  };

  /// The node's place in `summaries` and `polynomials`, where the leaves come last.
  size_t slotOf(size_t index) const {
    const size_t leaf = nodes[index].begin / kLeafSize;
    return nodes[index].next == index + 1 ? slotOfLeaf(leaf) : index - leaf;
  }
  size_t slotOfLeaf(size_t leaf) const { return nodes.size() / 2 + leaf; }

  SurfaceKernel kernel = SurfaceKernel::kMeanValue;
  /// Depth first: a node is followed by its children, or by `next` if it is a leaf.
  std::vector<Node> nodes;
  /// For each node, how far its data stray from their means, and then each channel's mean.
  std::vector<float> summaries;
  /// For each node, the polynomial of the weight and then those of the channels; see expansion.h.
  /// In a large mesh, few points come near a leaf, and its polynomials are not worth their memory.
  /// It then has none, and an infinite reach.
  std::unique_ptr<float[]> polynomials;

  std::unique_ptr<NearTriangles[]> leaves;
  /// For each leaf and channel, the values at the three corners.
  std::unique_ptr<LeafRow[]> cornerValues;
};

/// Cuts long, thin triangles across, and adds rows to `cornerValues` for the new corners. The data
/// are linear on a triangle, so the field stays the same. A crowd of slivers, as on spikes or along
/// a finely divided pipe, would otherwise all be near each point, and no node could stand for them.
///
/// The triangles of the patches stay whole. Their weights are divided by the tree's sum, and on the
/// surface the two agree only if they come from the same triangles.
void shortenSlivers(TriangleSoup& soup, Table& cornerValues, const FacePatches& patches);

/// Sorts the soup so that every node will hold a run of its triangles.
void sortForTree(TriangleSoup& soup);

/// `values` has three rows per triangle of the sorted soup.
TriangleTree buildTree(const TriangleSoup& soup, const Table& values,
                       const Residuals& residuals = {});
/// Puts other values, in as many channels, on a tree that was built from this soup.
void refillTree(TriangleTree& tree, const TriangleSoup& soup, const Table& values);

}  // namespace cevian
