#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "interp/math/table.h"
#include "interp/methods/mean_value/tree/expansion.h"
#include "interp/methods/mean_value/tree/near_triangle.h"

namespace cevian {

/// A binary tree over a mesh's triangles, with the far field of each node.
struct TriangleTree {
  /// Speed only. Every leaf but the last has this many triangles.
  static constexpr size_t kLeafSize = 4;

  struct Node {
    std::array<float, 3> center;  ///< Relative to the soup's centre.
    float radius;
    /// At a distance r, the first term that the far field leaves out is within a constant times
    /// (reach / r)^(kDegree + 3).
    float reachSquared;

    std::array<float, 3> areaVector;  ///< ∫ n dA.
    uint32_t next;                    ///< The node after this one's descendants.
    uint32_t begin, end;              ///< Its triangles.

    /// The first child has half of the leaves, rounded down, so it need not be read for this.
    uint32_t secondChild(uint32_t index) const { return index + (next - index + 1) / 4 * 2; }
  };

  /// The node's place among those with polynomials.
  size_t slotOf(size_t index) const {
    return hasLeafPolynomials ? index : index - nodes[index].begin / kLeafSize;
  }

  /// Depth first: a node is followed by its children, or by `next` if it is a leaf.
  std::vector<Node> nodes;
  /// For each node, the polynomial of the weight and then those of the channels; see expansion.h.
  std::vector<float> polynomials;
  /// In a large mesh, few points come near a leaf, and its polynomials are not worth their memory.
  /// Its reach is then infinite.
  bool hasLeafPolynomials = true;

  std::vector<std::array<float, 3>> leafCenters;
  std::vector<NearTriangle> triangles;
  /// For each triangle and channel, the values at the three corners.
  std::vector<std::array<float, 3>> cornerValues;
};

/// Sorts the soup so that every node will hold a run of its triangles.
void sortForTree(TriangleSoup& soup);

/// `values` has three rows per triangle of the sorted soup.
TriangleTree buildTree(const TriangleSoup& soup, const Table& values,
                       const Residuals& residuals = {});

}  // namespace cevian
