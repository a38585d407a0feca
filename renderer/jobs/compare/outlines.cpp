#include "renderer/jobs/compare/page_pair.h"

namespace cevian {
namespace {

// These two are shares of the difference at the pixel itself.
/// A neighbour on the same side of the outline is no further than this from the pixel's value. A
/// normal turns quickly beside a silhouette, so it cannot be much less.
constexpr double kSameSide = 0.5;
/// A neighbour whose own two values differ by more than this has changed too.
constexpr double kUnchanged = 0.05;

}  // namespace

OutlineTest::OutlineTest(const PagePair& pair, int y) : pair_(pair), ownRow_(y > 0 ? 1 : 0) {
  for (int row = std::max(y - 1, 0); row < std::min(y + 2, pair.height()); ++row) {
    auto& [first, second] = rows_.emplace_back();
    pair.readRows(row, first, second);
  }
}

bool OutlineTest::explains(int x, std::span<const size_t> layer, bool isColor) const {
  const auto at = [&](size_t row, int column, int page) {
    return &rows_[row][page][column * pair_.channels().size()];
  };
  const auto distance = [&](const double* a, const double* b) {
    double squares = 0;
    for (const size_t c : layer) squares += (a[c] - b[c]) * (a[c] - b[c]);
    return std::sqrt(squares);
  };
  const double jump = distance(at(ownRow_, x, 0), at(ownRow_, x, 1));
  std::array<bool, 2> isBeside = {};  // Whether an unchanged neighbour has that page's value.
  bool isAlone = true;
  for (size_t row = 0; row < rows_.size(); ++row) {
    for (int column = std::max(x - 1, 0); column < std::min(x + 2, pair_.width()); ++column) {
      if (row == ownRow_ && column == x) continue;
      const bool isUnchanged =
          distance(at(row, column, 0), at(row, column, 1)) <= kUnchanged * jump;
      isAlone = isAlone && isUnchanged;
      for (const int page : {0, 1})
        isBeside[page] |= isUnchanged &&
                          distance(at(ownRow_, x, page), at(row, column, page)) <= kSameSide * jump;
    }
  }
  // One ray may graze a tip that no other meets, a row of them may run along a face's side, and the
  // other side of an outline may lie beyond the border. But a line of colour that has gone also has
  // no neighbours like itself, so a run of such pixels needs both sides of the outline beside it.
  const bool isAtBorder = rows_.size() < 3 || x == 0 || x + 1 == pair_.width();
  return isColor && !isAlone && !isAtBorder ? isBeside[0] && isBeside[1]
                                            : isBeside[0] || isBeside[1];
}

}  // namespace cevian
