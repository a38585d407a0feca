#include "interp/methods/summation/tree/triangle_tree.h"

#include <Eigen/Core>
#include <algorithm>
#include <span>

#include "interp/math/batch.h"
#include "interp/math/box.h"
#include "interp/methods/guards.h"

namespace cevian {
namespace {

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

Vec3 centroid(const Triangle& triangle) {
  return (triangle.corners[0] + triangle.corners[1] + triangle.corners[2]) / 3;
}

struct Item {
  std::array<float, 3> centroid;  ///< Relative to the soup's centre.
  float height;                   ///< Along the direction of the next split.
  uint32_t triangle;
};

/// Roughly the direction in which the centroids spread most. Splits across it leave rounder nodes
/// than those across an axis do.
Vec3 widestDirection(std::span<const Item> items) {
  const size_t step = 1 + items.size() / kSplitSamples;
  Vec3 sum, moments[3];
  double count = 0;
  for (size_t i = 0; i < items.size(); i += step, ++count) {
    const Vec3 offset = fromFloats(items[i].centroid) - fromFloats(items[0].centroid);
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

/// Like std::nth_element, but with no branch that depends on an item, which would be guessed wrong
/// half of the time.
void selectLowest(std::span<Item> items, size_t count) {
  while (count > 0 && count < items.size()) {
    const float a = items.front().height, b = items[items.size() / 2].height,
                c = items.back().height;
    const float pivot = std::max(std::min(a, b), std::min(std::max(a, b), c));
    size_t below = 0;
    for (Item& item : items) {
      const size_t isBelow = item.height < pivot ? 1 : 0;
      std::swap(item, items[below]);
      below += isBelow;
    }
    // Equal heights, or an order that defeats the pivots, are left to the library.
    if (16 * std::min(below, items.size() - below) < items.size()) {
      std::ranges::nth_element(items, items.begin() + long(count), {}, &Item::height);
      return;
    }
    items = below >= count ? items.first(below) : items.subspan(below);
    if (below < count) count -= below;
  }
}

void splitAtMedians(std::span<Item> items) {
  if (items.size() <= kLeafSize) return;
  const auto [x, y, z] = toFloats(widestDirection(items));
  for (Item& item : items)
    item.height = item.centroid[0] * x + item.centroid[1] * y + item.centroid[2] * z;
  const size_t half = firstHalf(items.size());
  selectLowest(items, half);
  runBoth(
      items.size() >= kLeastParallelSize, [&] { splitAtMedians(items.first(half)); },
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
  /// What a node hands up to its parent.
  struct Built {
    Moments moments{0};
    double area = 0;
  };

  TreeBuilder(const TriangleSoup& soup, const Table& values, const Residuals& residuals,
              TriangleTree& tree)
      : soup_(soup),
        values_(values),
        residuals_(residuals),
        tree_(tree),
        width_(values.columns() + 1),
        hasLeafPolynomials_(soup.triangles.size() <= kMostWithLeafPolynomials),
        isMeasured_(!tree.nodes.empty()),
        shapes_(leafCount(soup.triangles.size())) {
    if (isMeasured_) return;
    // The large arrays are left unset, so that the threads share the work of touching them first.
    const size_t leaves = leafCount(soup.triangles.size());
    tree.kernel = soup.kernel;
    tree.nodes.resize(nodeCount(soup.triangles.size()));
    tree.summaries.resize(tree.nodes.size() * width_);
    tree.polynomials = std::make_unique_for_overwrite<float[]>(
        (tree.nodes.size() - (hasLeafPolynomials_ ? 0 : leaves)) * width_ * kTerms);
    tree.leaves = std::make_unique_for_overwrite<NearTriangles[]>(leaves);
    tree.cornerValues = std::make_unique_for_overwrite<LeafRow[]>(leaves * 3 * values.columns());
  }

  Built build(size_t index, size_t begin, size_t end) {
    TriangleTree::Node& node = tree_.nodes[index];
    node.begin = begin;
    node.end = end;
    node.next = index + nodeCount(end - begin);
    const bool isLeaf = end - begin <= kLeafSize;
    Built built = isLeaf ? buildLeaf(node) : buildParent(index);
    if (isLeaf && !hasLeafPolynomials_) {
      node.reachSquared = INFINITY;
    } else {
      built.moments.writePolynomials(soup_.kernel, node.radius,
                                     &tree_.polynomials[tree_.slotOf(index) * width_ * kTerms]);
    }
    return built;
  }

 private:
  using Lanes = Eigen::Array<float, kLeafSize, 1>;
  struct LeafShape {
    Lanes areas;
    Lanes thinness;  ///< From 0 for equal sides to sliverReach for a needle.
  };

  Built buildLeaf(TriangleTree::Node& node) {
    const size_t leaf = node.begin / kLeafSize;
    Built built = {Moments(values_.columns())};
    LeafShape& shape = shapes_[leaf] = {Lanes::Zero(), Lanes::Zero()};
    Vec3 moment, areaVector;
    double unit = 0;
    for (size_t t = node.begin; t < node.end; ++t) {
      const Triangle& triangle = soup_.triangles[t];
      const double area = length(triangle.normal) / 2;
      shape.areas[long(t - node.begin)] = float(area);
      shape.thinness[long(t - node.begin)] =
          float(kGuards.sliverReach * (1 - 4 / std::sqrt(3) * area / triangle.longestEdgeSquared));
      unit += std::sqrt(triangle.longestEdgeSquared) +
              length(triangle.corners[0] - soup_.triangles[node.begin].corners[0]);
      built.area += area;
      moment += (centroid(triangle) - soup_.center) * area;
      areaVector += triangle.normal * 0.5;
    }
    node.center = toFloats(moment / built.area);
    node.areaVector = toFloats(areaVector);
    if (!isMeasured_) {
      tree_.leaves[leaf].set({&soup_.triangles[node.begin], node.end - node.begin}, soup_.center,
                             node.center);
      measure(node, unit);
    }
    takeValues(node, built.area);
    built.moments.setToTriangles(soup_, values_, residuals_, node.begin, node.end, centerOf(node));
    return built;
  }

  /// Fills the leaf's corner values and its summary.
  void takeValues(const TriangleTree::Node& node, double area) const {
    const size_t leaf = node.begin / kLeafSize, channels = values_.columns();
    float* summary = &tree_.summaries[tree_.slotOfLeaf(leaf) * width_];
    for (size_t c = 0; c < channels; ++c) {
      LeafRow* rows = &tree_.cornerValues[3 * (leaf * channels + c)];
      for (size_t i = 0; i < 3 * kLeafSize; ++i) {
        const size_t t = std::min<size_t>(node.begin + i / 3, node.end - 1);
        rows[i % 3][i / 3] = float(values_(3 * t + i % 3, c));
      }
      const Lanes first = lanesOf(rows[0]), second = lanesOf(rows[1]), third = lanesOf(rows[2]);
      const auto mean = float((shapes_[leaf].areas * (first + second + third)).sum() / (3 * area));
      Lanes stray = (first - mean).abs().max((second - mean).abs()).max((third - mean).abs());
      for (size_t t = node.begin; residuals_ && t < node.end; ++t)
        stray[long(t - node.begin)] += largestResidual(t, c);
      summary[0] = std::max(summary[0], stray.maxCoeff());
      summary[c + 1] = mean;
    }
  }

  float largestResidual(size_t triangle, size_t channel) const {
    const std::array<float, kRulePoints>* weighted = residuals_(triangle, channel);
    float largest = 0;
    for (size_t q = 0; weighted != nullptr && q < kRulePoints; ++q)
      largest = std::max(largest, std::abs((*weighted)[q]) / kTriangleRule.weights[q]);
    return largest;
  }

  Built buildParent(size_t index) {
    TriangleTree::Node& node = tree_.nodes[index];
    const size_t middle = node.begin + firstHalf(node.end - node.begin);
    const size_t children[] = {index + 1, node.secondChild(index)};
    Built built, other;
    runBoth(
        node.end - node.begin >= kLeastParallelSize,
        [&] { built = build(children[0], node.begin, middle); },
        [&] { other = build(children[1], middle, node.end); });
    const TriangleTree::Node &left = tree_.nodes[children[0]], &right = tree_.nodes[children[1]];
    built.area += other.area;
    const double share = other.area / built.area;
    node.center = toFloats(mix(centerOf(left), centerOf(right), share));
    node.areaVector = toFloats(fromFloats(left.areaVector) + fromFloats(right.areaVector));
    if (!isMeasured_)
      measure(node, length(centerOf(left) - centerOf(right)) + left.radius + right.radius);

    const auto summaryOf = [&](size_t i) { return &tree_.summaries[tree_.slotOf(i) * width_]; };
    float* summary = summaryOf(index);
    const float *first = summaryOf(children[0]), *second = summaryOf(children[1]);
    for (size_t c = 1; c < width_; ++c) {
      summary[c] = float(mix<double>(first[c], second[c], share));
      for (const float* child : {first, second}) {
        summary[0] =
            std::max(summary[0], std::abs(child[c] - summary[c]) + kGuards.finerData * child[0]);
      }
    }

    built.moments.shift(centerOf(left) - centerOf(node));
    other.moments.shift(centerOf(right) - centerOf(node));
    built.moments.add(other.moments);
    return built;
  }

  static Lanes lanesOf(const LeafRow& row) { return Lanes::Map(row.data()); }

  /// Finds the node's radius, reach and size. Lengths are summed in units of `unit`, which is
  /// roughly the radius, to keep their powers within single precision.
  void measure(TriangleTree::Node& node, double unit) const {
    static_assert(kDegree == 5);
    // ∫ |y|^2 dA and ∫ |y|^5 dA, from the points halfway between each triangle's centroid and its
    // corners. A sliver can lie in line with the point, which is the worst case, so its corners
    // count.
    const auto perArea = float(1 / (unit * unit));
    Lanes second = Lanes::Zero(), fifth = second, largest = second;
    for (size_t leaf = node.begin / kLeafSize; leaf < leafCount(node.end); ++leaf) {
      const auto row = [&](int index) { return lanesOf(tree_.leaves[leaf].rows[index]); };
      // The squared distance of the centroid, and its products with the three spokes.
      Lanes middle = Lanes::Zero(), along[3] = {middle, middle, middle};
      for (int axis = 0; axis < 3; ++axis) {
        const Lanes offset = (row(NearTriangles::kLeafCenter + axis) - node.center[axis]) +
                             row(NearTriangles::kCentroid + axis);
        middle += offset * offset;
        along[0] += offset * row(NearTriangles::kFirstSpoke + axis);
        along[1] += offset * row(NearTriangles::kSecondSpoke + axis);
      }
      along[2] = -(along[0] + along[1]);
      const Lanes areas = shapes_[leaf].areas * perArea;
      for (int i = 0; i < 3; ++i) {
        const Lanes spoke = row(NearTriangles::kSpokesSquared + i);
        const Lanes corner = (middle + 2 * along[i] + spoke) * perArea;
        const Lanes counted = ((middle + along[i] + 0.25F * spoke) * perArea)
                                  .max(shapes_[leaf].thinness * corner)
                                  .max(0.0F);
        largest = largest.max(corner);
        second += areas * counted;
        fifth += areas * counted * counted * counted.sqrt();
      }
    }
    node.radius = float(unit * std::sqrt(largest.maxCoeff()) * (1 + 0x1p-20));
    double margin = node.radius > kGuards.largeNodeRadius ? kGuards.largeNodeError : 1;
    if (soup_.isDoubleLayer()) margin *= kGuards.doubleLayerError * node.usualDistance();
    node.reachSquared =
        float(unit * unit * std::sqrt(std::sqrt(margin * fifth.sum() / (3 * unit))));
    node.perSize = float(std::cbrt(second.sum() / fifth.sum()) / unit);
  }

  const TriangleSoup& soup_;
  const Table& values_;
  const Residuals& residuals_;
  TriangleTree& tree_;
  size_t width_;
  bool hasLeafPolynomials_;
  bool isMeasured_;  ///< Whether the tree has its shape already, and only takes new values.
  std::vector<LeafShape> shapes_;
};

}  // namespace

void NearTriangles::set(std::span<const Triangle> triangles, Vec3 soupCenter,
                        std::array<float, 3> center) {
  const Vec3 origin = soupCenter + fromFloats(center);
  double reachSquared = 0, areas[kLeafSize];
  for (size_t i = 0; i < kLeafSize; ++i) {
    const auto setVector = [&](int first, Vec3 vector) {
      for (int axis = 0; axis < 3; ++axis) rows[first + axis][i] = float(vector[axis]);
    };
    const Triangle& triangle = triangles[std::min(i, triangles.size() - 1)];
    const auto& [a, b, c] = triangle.corners;
    const Vec3 toCentroid = ((b - a) + (c - a)) / 3;
    const Vec3 spokes[] = {-toCentroid, b - a - toCentroid, c - a - toCentroid};
    const Vec3 squares = {dot(spokes[0], spokes[0]), dot(spokes[1], spokes[1]),
                          dot(spokes[2], spokes[2])};
    const Vec3 areaVector = triangle.normal * (i < triangles.size() ? 0.5 : 0);
    setVector(kLeafCenter, fromFloats(center));
    setVector(kCentroid, a - origin + toCentroid);
    setVector(kAreaVector, areaVector);
    setVector(kFirstSpoke, spokes[0]);
    setVector(kSecondSpoke, spokes[1]);
    setVector(kSpokesSquared, squares);
    rows[kRadiusSquared][i] = i < triangles.size() ? float(maxComponent(squares)) : 0;
    areas[i] = length(areaVector);
    for (const Vec3& corner : triangle.corners)
      reachSquared = std::max(reachSquared, dot(corner - origin, corner - origin));
  }
  for (size_t i = 0; i < kLeafSize; ++i)
    rows[kRounding][i] = float(0x1p-23 * std::sqrt(reachSquared) * areas[i]);
}

void sortForTree(TriangleSoup& soup) {
  std::vector<Item> items;
  items.reserve(soup.triangles.size());
  for (const Triangle& triangle : soup.triangles)
    items.push_back({toFloats(centroid(triangle) - soup.center), 0, uint32_t(items.size())});
  inIsolation([&] {
    splitAtMedians(items);
    runBoth(
        items.size() >= kLeastParallelSize, [&] { reorder(soup.triangles, items); },
        [&] { reorder(soup.meshCorners, items); });
  });
}

TriangleTree buildTree(const TriangleSoup& soup, const Table& values, const Residuals& residuals) {
  TriangleTree tree;
  inIsolation(
      [&] { TreeBuilder(soup, values, residuals, tree).build(0, 0, soup.triangles.size()); });
  return tree;
}

void refillTree(TriangleTree& tree, const TriangleSoup& soup, const Table& values) {
  std::ranges::fill(tree.summaries, 0.0F);
  inIsolation([&] { TreeBuilder(soup, values, {}, tree).build(0, 0, soup.triangles.size()); });
}

}  // namespace cevian
