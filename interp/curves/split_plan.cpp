#include "interp/curves/split_plan.h"

namespace cevian {

SplitPlan::SplitPlan(const Survey& survey, size_t firstVertices)
    : survey_(survey), edgeError_(survey), vertices_(0, survey.samples().columns()) {
  double total = 0, passed = 0;
  std::vector<size_t> piecesOf(survey.curveCount());
  for (const Survey::Piece& piece : survey.pieces()) {
    total += piece.length;
    ++piecesOf[piece.curve];
  }
  const auto verticesUpTo = [&](double length) {
    return size_t(std::lround(length / total * double(firstVertices)));
  };
  for (size_t p = 0; p < survey.pieces().size(); ++p) {
    const Survey::Piece& piece = survey.pieces()[p];
    const size_t share = verticesUpTo(passed + piece.length) - verticesUpTo(passed);
    addRoots(p, std::max<size_t>(share, piecesOf[piece.curve] < 3 ? 4 : 1));
    passed += piece.length;
  }
  rootCount_ = edges_.size();
  noteError();
}

void SplitPlan::addRoots(size_t piece, size_t count) {
  const Survey::Piece& ends = survey_.pieces()[piece];
  const double fromT = survey_.parameter(ends.first), toT = survey_.parameter(ends.last);
  size_t from = addVertex(fromT, survey_.samples().row(ends.first));
  const size_t last = addVertex(toT, survey_.samples().row(ends.last));
  if (edgeError_.of(chordOf(piece, from, last), 0) == 0) return addEdge(piece, from, last, 0, 0);
  for (size_t i = 1; i <= count; ++i) {
    const size_t to =
        i < count ? addVertex(piece, mix(fromT, toT, double(i) / double(count))) : last;
    addEdge(piece, from, to, 0, edgeError_.of(chordOf(piece, from, to), 0));
    from = to;
  }
}

size_t SplitPlan::addVertex(double t, std::span<const double> sample) {
  parameters_.push_back(t);
  vertices_.append(sample);
  return parameters_.size() - 1;
}

size_t SplitPlan::addVertex(size_t piece, double t) {
  std::vector<double> sample(vertices_.columns());
  survey_.sample(survey_.pieces()[piece], t, sample);
  return addVertex(t, sample);
}

Chord SplitPlan::chordOf(size_t piece, size_t from, size_t to) const {
  return {survey_.pieces()[piece], parameters_[from], parameters_[to], vertices_.row(from),
          vertices_.row(to)};
}

void SplitPlan::addEdge(size_t piece, size_t from, size_t to, double slope, double error) {
  const bool isStubborn = error > 0.01 && parameters_[to] - parameters_[from] < 0x1p-14;
  if (error > 0) (isStubborn ? stubborn_ : ordinary_).emplace(error, edges_.size());
  edges_.push_back({piece, from, to, slope});
}

void SplitPlan::splitNext() {
  const bool isStubbornsTurn = !stubborn_.empty() && (ordinary_.empty() || order_.size() % 2 == 0);
  Queue& queue = isStubbornsTurn ? stubborn_ : ordinary_;
  const size_t index = queue.top().second;
  const Edge edge = edges_[index];
  // The curve's functions may throw, so they come before any change to the plan.
  const size_t middle = addVertex(edge.piece, (parameters_[edge.from] + parameters_[edge.to]) / 2);
  const double slope = std::max(edge.slope, chordOf(edge.piece, edge.from, edge.to).slope(survey_));
  const double first = edgeError_.of(chordOf(edge.piece, edge.from, middle), slope);
  const double second = edgeError_.of(chordOf(edge.piece, middle, edge.to), slope);

  queue.pop();
  edges_[index].firstChild = edges_.size();
  edges_[index].split = order_.size();
  order_.push_back(index);
  addEdge(edge.piece, edge.from, middle, slope, first);
  addEdge(edge.piece, middle, edge.to, slope, second);
  noteError();
}

void SplitPlan::noteError() {
  const auto worst = [](const Queue& queue) { return queue.empty() ? 0 : queue.top().first; };
  errors_.push_back(std::max(worst(ordinary_), worst(stubborn_)));
}

size_t SplitPlan::splitsFor(double error, size_t least, size_t most) {
  size_t splits = least;
  for (; splits < most && errors_[splits] > error; ++splits) {
    if (splits == order_.size()) splitNext();
  }
  return splits;
}

void SplitPlan::forEachEdge(size_t splits, bool isOriented,
                            const std::function<void(const Edge&)>& visit) const {
  const auto descend = [&](const auto& self, const Edge& edge, bool backwards) -> void {
    if (edge.split >= splits) return visit(edge);
    self(self, edges_[edge.firstChild + (backwards ? 1 : 0)], backwards);
    self(self, edges_[edge.firstChild + (backwards ? 0 : 1)], backwards);
  };
  for (const Edge& root : std::span(edges_).first(rootCount_))
    descend(descend, root, isOriented && runsBackwards(root));
}

void SplitPlan::appendRow(const Edge& edge, std::initializer_list<size_t> vertices,
                          std::vector<double>& cells) const {
  const bool backwards = runsBackwards(edge);
  for (size_t i = 0; i < vertices.size(); ++i) {
    const auto sample = vertices_.row(vertices.begin()[backwards ? vertices.size() - 1 - i : i]);
    cells.insert(cells.end(), sample.begin(), sample.end());
  }
}

Table SplitPlan::edgesAfter(size_t splits) const {
  std::vector<double> cells;
  cells.reserve((rootCount_ + splits) * 2 * vertices_.columns());
  // Each edge starts where the last one ended, which saves the kernel a square root.
  forEachEdge(splits, true, [&](const Edge& edge) {
    appendRow(edge, {edge.from, edge.to}, cells);
  });
  return Table::fromCells(2 * vertices_.columns(), std::move(cells));
}

Table SplitPlan::splitsBetween(size_t begin, size_t end) const {
  std::vector<double> cells;
  for (size_t split = begin; split < end; ++split) {
    const Edge& edge = edges_[order_[split]];
    appendRow(edge, {edge.from, edges_[edge.firstChild].to, edge.to}, cells);
  }
  return Table::fromCells(3 * vertices_.columns(), std::move(cells));
}

std::vector<Polygon> SplitPlan::polygonsAfter(size_t splits) const {
  std::vector<Polygon> polygons(survey_.curveCount());
  forEachEdge(splits, false, [&](const Edge& edge) {
    polygons[curveOf(edge)].push_back(positionIn(vertices_.row(edge.from)) / survey_.scale());
  });
  return polygons;
}

std::pair<std::vector<Polygon>, Table> SplitPlan::vertexDataAfter(size_t splits) const {
  std::vector<std::vector<const Edge*>> curves(survey_.curveCount());
  forEachEdge(splits, false, [&](const Edge& edge) { curves[curveOf(edge)].push_back(&edge); });
  std::vector<Polygon> polygons(curves.size());
  std::vector<double> cells;
  for (size_t c = 0; c < curves.size(); ++c) {
    const Edge* previous = curves[c].back();
    for (const Edge* edge : curves[c]) {
      const std::span<const double> start = vertices_.row(edge->from),
                                    end = vertices_.row(previous->to);
      const auto addVertexWith = [&](std::span<const double> sample) {
        polygons[c].push_back(positionIn(start) / survey_.scale());
        for (size_t i = 2; i < sample.size(); ++i)
          cells.push_back(survey_.restore(sample[i], i - 2));
      };
      if (!std::ranges::equal(start.subspan(2), end.subspan(2),
                              [](double a, double b) { return std::abs(a - b) < 1e-7; }))
        addVertexWith(end);
      addVertexWith(start);
      previous = edge;
    }
  }
  return {std::move(polygons), Table::fromCells(survey_.channels(), std::move(cells))};
}

}  // namespace cevian
