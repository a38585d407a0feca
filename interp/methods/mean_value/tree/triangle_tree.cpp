#include "interp/methods/mean_value/tree/triangle_tree.h"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <span>

#include "interp/math/box.h"
#include "interp/methods/guards.h"

namespace cevian {
namespace {

constexpr size_t kLeafSize = TriangleTree::kLeafSize;
/// Speed only. A subtree of fewer triangles is not worth a task of its own.
constexpr size_t kLeastParallelSize = 4096;
/// Speed only. In a mesh of more triangles, the leaves' polynomials cost more memory than they save
/// time.
constexpr size_t kMostWithLeafPolynomials = 150000;
/// Speed only. So many centroids, and rounds of power iteration, find the direction of a split.
constexpr size_t kSplitSamples = 64;
constexpr int kSplitRounds = 3;

size_t leafCount(size_t triangles) {
  return (triangles + kLeafSize - 1) / kLeafSize;
}
size_t nodeCount(size_t triangles) {
  return 2 * leafCount(triangles) - 1;
}
size_t firstHalf(size_t triangles) {
  return leafCount(triangles) / 2 * kLeafSize;
}

template <class First, class Second>
void runBoth(size_t triangles, const First& first, const Second& second) {
  if (triangles >= kLeastParallelSize) return tbb::parallel_invoke(first, second);
  first();
  second();
}

Vec3 centroid(const Triangle& triangle) {
  return (triangle.corners[0] + triangle.corners[1] + triangle.corners[2]) / 3;
}

struct Item {
  Vec3 centroid;
  size_t triangle;
};

/// Roughly the direction in which the centroids spread most. Splits across it leave rounder nodes
/// than those across an axis do.
Vec3 widestDirection(std::span<const Item> items) {
  const size_t step = 1 + items.size() / kSplitSamples;
  Vec3 sum, moments[3];
  double count = 0;
  for (size_t i = 0; i < items.size(); i += step, ++count) {
    const Vec3 offset = items[i].centroid - items[0].centroid;
    sum += offset;
    for (int axis = 0; axis < 3; ++axis) moments[axis] += offset * offset[axis];
  }
  for (int axis = 0; axis < 3; ++axis) moments[axis] += sum * (-sum[axis] / count);
  Vec3 direction = std::ranges::max(moments, {}, [](Vec3 row) { return dot(row, row); });
  for (int round = 0; round < kSplitRounds; ++round) {
    direction = normalized(direction, {1, 0, 0});
    direction = moments[0] * direction.x + moments[1] * direction.y + moments[2] * direction.z;
  }
  return normalized(direction, {1, 0, 0});
}

void splitAtMedians(std::span<Item> items) {
  if (items.size() <= kLeafSize) return;
  const Vec3 direction = widestDirection(items);
  const size_t half = firstHalf(items.size());
  std::ranges::nth_element(items, items.begin() + half, {},
                           [direction](const Item& item) { return dot(item.centroid, direction); });
  runBoth(
      items.size(), [&] { splitAtMedians(items.first(half)); },
      [&] { splitAtMedians(items.subspan(half)); });
}

template <class T>
void reorder(std::vector<T>& elements, std::span<const Item> order) {
  std::vector<T> sorted;
  sorted.reserve(order.size());
  for (const Item& item : order) sorted.push_back(elements[item.triangle]);
  elements = std::move(sorted);
}

Vec3 centerOf(const TriangleTree::Node& node) {
  return fromFloats(node.center);
}

class TreeBuilder {
 public:
  TreeBuilder(const TriangleSoup& soup, const Table& values, const Residuals& residuals,
              TriangleTree& tree)
      : soup_(soup),
        values_(values),
        residuals_(residuals),
        tree_(tree),
        nodeSize_((values.columns() + 1) * kTerms) {
    tree.nodes.resize(nodeCount(soup.triangles.size()));
    tree.hasLeafPolynomials = soup.triangles.size() <= kMostWithLeafPolynomials;
    tree.polynomials.resize((tree.nodes.size() / (tree.hasLeafPolynomials ? 1 : 2)) * nodeSize_);
    tree.leafCenters.resize(leafCount(soup.triangles.size()));
    tree.triangles.resize(soup.triangles.size());
    tree.cornerValues.resize(soup.triangles.size() * values.columns());
    areas_.reserve(soup.triangles.size());
    thinness_.reserve(soup.triangles.size());
    for (const Triangle& triangle : soup.triangles) {
      areas_.push_back(length(triangle.normal) / 2);
      thinness_.push_back(kGuards.sliverReach *
                          (1 - 4 / std::sqrt(3) * areas_.back() / triangle.longestEdgeSquared));
    }
  }

  void build(size_t index, size_t begin, size_t end, Moments& moments) const {
    TriangleTree::Node& node = tree_.nodes[index];
    node.begin = begin;
    node.end = end;
    node.next = index + nodeCount(end - begin);
    measure(node);
    if (end - begin <= kLeafSize) {
      moments.addTriangles(soup_, values_, residuals_, begin, end, centerOf(node));
      fillLeaf(node);
      if (!tree_.hasLeafPolynomials) {
        node.reachSquared = INFINITY;
        return;
      }
    } else {
      const size_t half = firstHalf(end - begin), left = index + 1, right = node.secondChild(index);
      Moments leftMoments(values_.columns()), rightMoments(values_.columns());
      runBoth(
          end - begin, [&] { build(left, begin, begin + half, leftMoments); },
          [&] { build(right, begin + half, end, rightMoments); });
      moments.addShifted(leftMoments, centerOf(tree_.nodes[left]) - centerOf(node));
      moments.addShifted(rightMoments, centerOf(tree_.nodes[right]) - centerOf(node));
    }
    moments.writePolynomials(
        node.radius,
        std::span(tree_.polynomials).subspan(tree_.slotOf(index) * nodeSize_, nodeSize_));
  }

 private:
  void fillLeaf(const TriangleTree::Node& leaf) const {
    tree_.leafCenters[leaf.begin / kLeafSize] = leaf.center;
    for (size_t t = leaf.begin; t < leaf.end; ++t) {
      tree_.triangles[t] = {soup_.triangles[t], soup_.center + centerOf(leaf), leaf.radius};
      for (size_t c = 0; c < values_.columns(); ++c) {
        tree_.cornerValues[t * values_.columns() + c] =
            toFloats({values_(3 * t, c), values_(3 * t + 1, c), values_(3 * t + 2, c)});
      }
    }
  }

  void measure(TriangleTree::Node& node) const {
    Vec3 moment, areaVector;
    double area = 0;
    for (size_t t = node.begin; t < node.end; ++t) {
      area += areas_[t];
      moment += (centroid(soup_.triangles[t]) - soup_.center) * areas_[t];
      areaVector += soup_.triangles[t].normal * 0.5;
    }
    node.center = toFloats(moment / area);
    node.areaVector = toFloats(areaVector);

    static_assert(kDegree == 5);
    // ∫ |y|^kDegree dA, from the points halfway between each triangle's centroid and its corners.
    // A sliver can lie in line with the point, which is the worst case, so its corners count.
    double spread = 0, radiusSquared = 0;
    const auto fifthPower = [](double squared) { return squared * squared * std::sqrt(squared); };
    for (size_t t = node.begin; t < node.end; ++t) {
      const Vec3 middle = centroid(soup_.triangles[t]) - soup_.center - centerOf(node);
      for (const Vec3& corner : soup_.triangles[t].corners) {
        const Vec3 y = corner - soup_.center - centerOf(node);
        radiusSquared = std::max(radiusSquared, dot(y, y));
        spread += areas_[t] / 3 *
                  fifthPower(std::max(dot(y + middle, y + middle) / 4, thinness_[t] * dot(y, y)));
      }
    }
    node.radius = std::sqrt(radiusSquared);
    const double margin = node.radius > kGuards.largeNodeRadius ? kGuards.largeNodeError : 1;
    node.reachSquared = std::pow(margin * spread, 2.0 / (kDegree + 3));
  }

  const TriangleSoup& soup_;
  const Table& values_;
  const Residuals& residuals_;
  TriangleTree& tree_;
  size_t nodeSize_;
  std::vector<double> areas_;
  std::vector<double> thinness_;  ///< From 0 for equal sides to sliverReach for a needle.
};

}  // namespace

void sortForTree(TriangleSoup& soup) {
  std::vector<Item> items;
  items.reserve(soup.triangles.size());
  for (const Triangle& triangle : soup.triangles)
    items.push_back({centroid(triangle), items.size()});
  splitAtMedians(items);
  reorder(soup.triangles, items);
  reorder(soup.meshCorners, items);
}

TriangleTree buildTree(const TriangleSoup& soup, const Table& values, const Residuals& residuals) {
  TriangleTree tree;
  Moments moments(values.columns());
  TreeBuilder(soup, values, residuals, tree).build(0, 0, soup.triangles.size(), moments);
  return tree;
}

}  // namespace cevian
