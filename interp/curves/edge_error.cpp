#include "interp/curves/edge_error.h"

namespace cevian {
namespace {

/// Where a chord is tried, besides at the survey's samples. No frequency vanishes at them all.
constexpr double kProbes[] = {0.0917, 0.2928932, 0.5, 0.6180340, 0.8862};
/// The probes can miss the peak of an error by a little.
constexpr double kDataFactor = 1.1;
/// The normal derivative is a mean of difference quotients over up to a full turn, times π.
/// The rest is for the shifts of the other edges.
constexpr double kShapeFactor = 4;
/// A shifted edge moves the field by the shift times the slope, and so does the edge across from
/// it.
constexpr double kSlopeFactor = 2;
/// An error in the slopes counts in proportion to the length of an edge that is shorter than this
/// share of the reach. That ends the splits where slopes jump, and it takes thousands of such edges
/// to move the field by the error that one is counted with.
constexpr double kShortEdge = 0x1p-10;
/// Across a thin hole the weights almost cancel, which counts like this difference in the data.
constexpr double kAcrossASlit = 0.5;
/// Curves closer than this count as touching.
constexpr double kLeastDistance = 0x1p-20;
/// Speed only. The search for other data starts within this distance.
constexpr double kFirstReach = 1.0 / 64;

}  // namespace

double Chord::slope(const Survey& survey) const {
  double rise = 0;
  for (size_t c = 2; c < 2 + survey.channels(); ++c)
    rise = std::max(rise, std::abs(to[c] - from[c]));
  return rise / std::max(length(positionIn(to) - positionIn(from)), 0x1p-40);
}

EdgeError::EdgeError(const Survey& survey) : survey_(survey) {
  const std::vector<Survey::Piece>& pieces = survey.pieces();
  std::vector<Box3> boxes;
  nodes_.reserve(2 * survey.samples().rows());
  for (size_t first = 0, p = 0; p < pieces.size(); ++p) {
    if (p + 1 < pieces.size() && pieces[p + 1].curve == pieces[p].curve) continue;
    roots_.push_back(nodes_.size());
    boxes.push_back(inSpace(addNodes(first, pieces[p].last)));
    first = pieces[p].last + 1;
  }
  curveBoxes_ = BoxTree(std::move(boxes));
}

Box2 EdgeError::addNodes(size_t first, size_t last) {
  const size_t index = nodes_.size();
  nodes_.emplace_back();
  Box2 box;
  if (last - first == 1) {
    for (const size_t i : {first, last}) box.extend(positionIn(survey_.samples().row(i)));
  } else {
    box = addNodes(first, (first + last) / 2);
    box.extend(addNodes((first + last) / 2, last));
  }
  nodes_[index] = {first, last, nodes_.size(), box.center(), box.diagonal() / 2};
  return box;
}

double EdgeError::of(const Chord& chord, double knownSlope) const {
  const Vec2 from = positionIn(chord.from), to = positionIn(chord.to);
  const size_t firstExcess = 2 + survey_.channels();
  double shape = 0, data = 0, excess = 0;
  const auto compare = [&](std::span<const double> sample) {
    const EdgePoint nearest = nearestOnSegment(from, to, positionIn(sample));
    shape = std::max(shape, nearest.distance - survey_.noise(0));
    for (size_t c = 2; c < sample.size(); ++c) {
      const double linear = mix(chord.from[c], chord.to[c], nearest.along);
      double& error = c < firstExcess ? data : excess;
      error = std::max(error, std::abs(sample[c] - linear) - survey_.noise(c));
    }
  };
  const auto [begin, end] = survey_.samplesBetween(chord.piece, chord.fromT, chord.toT);
  for (size_t i = begin; i < end; ++i) compare(survey_.samples().row(i));
  std::vector<double> probe(chord.from.size());
  for (const double share : kProbes) {
    survey_.sample(chord.piece, mix(chord.fromT, chord.toT, share), probe);
    compare(probe);
  }
  if (survey_.isUnresolvable(length(to - from) + shape, chord.toT - chord.fromT)) return 0;

  const double slope = chord.slope(survey_);
  data = std::max(0.0, data - slope * survey_.noise(0));
  const double gradient = shape > 0 ? gradientBeside(chord, std::max({1.0, slope, knownSlope})) : 0;
  excess *= std::min(1.0, (length(to - from) + shape) / (kShortEdge * survey_.reach()));
  double steepness = survey_.steepness();
  for (size_t c = firstExcess; c < chord.from.size(); ++c) {
    steepness = std::max(steepness, std::min(std::abs(chord.from[c]), std::abs(chord.to[c])) /
                                        (2 * survey_.reach()));
  }
  return kDataFactor * (data + excess) + kShapeFactor * shape * gradient +
         kSlopeFactor * shape * steepness;
}

double EdgeError::gradientBeside(const Chord& chord, double known) const {
  const Box3 own = inSpace(Box2::around(std::array{positionIn(chord.from), positionIn(chord.to)}));
  double gradient = known;
  // The data have a range of 1, so nothing further than one over the gradient can raise it. Near
  // curves raise it most, so the search widens in steps.
  for (double reach = std::max(kFirstReach, own.diagonal()), passed = -1; passed * gradient < 1;
       passed = reach, reach *= 4) {
    double gap = 0;
    curveBoxes_.find(
        [&](const Box3& box) {
          return (gap = length(own.gapTo(box))) <= reach && gap * gradient < 1;
        },
        [&](uint32_t curve) {
          if (gap > passed) gradient = gradientAlong(chord, roots_[curve], gradient);
        });
  }
  return gradient;
}

double EdgeError::gradientAlong(const Chord& chord, size_t root, double known) const {
  const Vec2 from = positionIn(chord.from), to = positionIn(chord.to);
  const auto [begin, end] = survey_.samplesBetween(chord.piece, chord.fromT, chord.toT);
  // This loop is the planning's main cost, so it does without nearestOnSegment()'s division.
  const Vec2 edge = to - from, dual = dot(edge, edge) > 0 ? edge / dot(edge, edge) : Vec2{};
  double gradient = known;
  for (size_t index = root; index < nodes_[root].next;) {
    const Node& node = nodes_[index];
    const Vec2 offset = node.center - from;
    const double distance = length(offset - edge * std::min(std::max(dot(offset, dual), 0.0), 1.0));
    const bool overlaps = node.last >= begin && node.first < end;
    const bool isOwn = node.first + 1 >= begin && node.last <= end;
    if (isOwn || (distance - node.radius) * gradient >= 1) {
      index = node.next;
    } else if (node.last - node.first == 1 || (!overlaps && 4 * node.radius < distance)) {
      if (largestDifference(chord, node) > gradient * std::max(0.0, distance - node.radius))
        gradient = std::max(gradient, quotient(chord, node));
      index = node.next;
    } else {
      ++index;
    }
  }
  return gradient;
}

/// Bounds the difference that quotient() divides, at a small part of its cost.
double EdgeError::largestDifference(const Chord& chord, const Node& node) const {
  const std::span<const double> first = survey_.samples().row(node.first),
                                last = survey_.samples().row(node.last);
  double difference =
      dot(positionIn(chord.to) - positionIn(chord.from), positionIn(last) - positionIn(first)) < 0
          ? kAcrossASlit
          : 0;
  for (size_t c = 2; c < 2 + survey_.channels(); ++c) {
    difference =
        std::max({difference, std::max(first[c], last[c]) - std::min(chord.from[c], chord.to[c]),
                  std::max(chord.from[c], chord.to[c]) - std::min(first[c], last[c])});
  }
  return difference;
}

/// The largest difference in the data over the distance, with the node taken as straight.
double EdgeError::quotient(const Chord& chord, const Node& node) const {
  const std::span<const double> first = survey_.samples().row(node.first);
  const std::span<const double> last = survey_.samples().row(node.last);
  const Vec2 from = positionIn(chord.from), to = positionIn(chord.to);
  const Vec2 start = positionIn(first), end = positionIn(last);
  const double orientation = survey_.outline().orientation(chord.piece.curve);
  const auto quotientAt = [&](double onChord, double onNode) {
    const Vec2 offset = mix(start, end, onNode) - mix(from, to, onChord);
    const bool isOutside = cross(to - from, offset) * orientation < 0;
    double difference = isOutside && dot(to - from, end - start) < 0 ? kAcrossASlit : 0;
    for (size_t c = 2; c < 2 + survey_.channels(); ++c) {
      difference = std::max(difference, std::abs(mix(first[c], last[c], onNode) -
                                                 mix(chord.from[c], chord.to[c], onChord)));
    }
    // The shape's error falls to nothing at the chord's ends.
    return 4 * onChord * (1 - onChord) * difference / std::max(length(offset), kLeastDistance);
  };
  return std::max({quotientAt(nearestOnSegment(from, to, start).along, 0),
                   quotientAt(nearestOnSegment(from, to, end).along, 1),
                   quotientAt(0.5, nearestOnSegment(start, end, mix(from, to, 0.5)).along)});
}

}  // namespace cevian
