#pragma once

#include <cstdint>
#include <queue>

#include "interp/curves/edge_error.h"

namespace cevian {

/// The order in which edges are split: always the one with the largest error. It does not depend on
/// the points, so all refiners of a set of curves share it. It grows on demand.
///
/// A state of the polygon is named by its number of splits. Tables hold samples side by side, in
/// the order that has the domain on the left.
class SplitPlan {
 public:
  SplitPlan(const Survey& survey, size_t firstVertices);

  size_t firstVertexCount() const { return rootCount_; }
  /// The first state from `least` on whose edges are all within `error`, but no later than `most`.
  size_t splitsFor(double error, size_t least, size_t most);

  // The functions below take only numbers of splits that splitsFor() has reached.
  double errorAfter(size_t splits) const { return errors_[splits]; }
  /// A row of two samples for each edge.
  Table edgesAfter(size_t splits) const;
  /// A row of three samples for each split, with the new one in the middle.
  Table splitsBetween(size_t begin, size_t end) const;
  std::vector<Polygon> polygonsAfter(size_t splits) const;
  /// The curves in their own size and direction, with a second vertex at each jump in the data.
  std::pair<std::vector<Polygon>, Table> vertexDataAfter(size_t splits) const;

 private:
  struct Edge {
    size_t piece, from, to;
    double slope;
    size_t firstChild = 0;
    size_t split = SIZE_MAX;  ///< Its place in the order.
  };
  using Queue = std::priority_queue<std::pair<double, size_t>>;

  void addRoots(size_t piece, size_t count);
  size_t addVertex(double t, std::span<const double> sample);
  size_t addVertex(size_t piece, double t);
  Chord chordOf(size_t piece, size_t from, size_t to) const;
  void addEdge(size_t piece, size_t from, size_t to, double slope, double error);
  void splitNext();
  void noteError();
  size_t curveOf(const Edge& edge) const { return survey_.pieces()[edge.piece].curve; }
  bool runsBackwards(const Edge& e) const { return survey_.outline().orientation(curveOf(e)) < 0; }
  /// If `isOriented`, the parts of each first edge come in the order with the domain on the left.
  void forEachEdge(size_t splits, bool isOriented,
                   const std::function<void(const Edge&)>& visit) const;
  void appendRow(const Edge& edge, std::initializer_list<size_t> vertices,
                 std::vector<double>& cells) const;

  const Survey& survey_;
  EdgeError edgeError_;
  Table vertices_;
  std::vector<double> parameters_, errors_;
  std::vector<Edge> edges_;
  std::vector<size_t> order_;
  size_t rootCount_ = 0;
  /// Tiny edges that are still far off are stubborn. They get only every other split, so that a
  /// hopeless spot cannot starve the rest of the curves.
  Queue ordinary_, stubborn_;
};

}  // namespace cevian
