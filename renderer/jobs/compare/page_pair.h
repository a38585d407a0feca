#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "renderer/io/image/page.h"

namespace cevian {

/// What two images have to meet to count as the same.
struct Criteria {
  enum class Test { kThreshold, kPerceptual, kWithinNoise };

  Test test = Test::kThreshold;
  /// No test counts a difference of this much or less. It alone judges the channels to which
  /// another test does not apply.
  double threshold = 0;
  /// No pixel may differ by more, whatever the test and the allowance.
  std::optional<double> hardThreshold = {};
  /// So many pixels may fail, and this share of them besides.
  size_t allowedPixels = 0;
  double allowedShare = 0;
  /// Linear colours. Pixels where they are black are not compared.
  std::shared_ptr<const Image> mask = nullptr;
  /// Whether colours under an alpha of 0 are left out.
  bool ignoresHidden = false;
  /// Whether the layers that a render takes from one ray a pixel may differ by its rounding, as
  /// they always may within noise.
  bool allowsRayRounding = false;
  std::vector<std::string> leftOut = {};  ///< Channels that are not compared.
};

/// Lays two pages over each other, so that they have the same rectangle and the same channels.
///
/// A grey page gets R, G and B, and an opaque one an A, to match its other forms. Two pages of
/// integers keep their stored values, unless their colour profiles differ, and then both become
/// sRGB. Beside a page of floats, one is decoded to linear light.
class PagePair {
 public:
  /// It refers to its arguments.
  PagePair(const Page& first, const Page& second, const Criteria& criteria);

  /// Why the pages cannot be laid over each other. If so, nothing else may be called.
  const std::optional<std::string>& mismatch() const { return mismatch_; }

  /// The rectangle holds the picture and all that either page stores. Rows and columns count from
  /// its corner, which lies here in the picture.
  int left() const { return left_; }
  int top() const { return top_; }
  int width() const { return width_; }
  int height() const { return height_; }

  const std::vector<std::string>& channels() const { return channels_; }
  std::optional<size_t> find(std::string_view channel) const;
  bool isColor(size_t channel) const { return std::ranges::count(colors_, channel) > 0; }
  bool hasColors() const { return colors_.size() == 3; }
  bool isEncoded() const { return sides_[0].page.isEncoded && sides_[1].page.isEncoded; }
  bool isMasked(int x, int y) const;

  /// Reads a row of both pages, with the channels of a pixel adjacent. Where something is not to be
  /// compared, the second page gets the values of the first.
  void readRows(int y, std::vector<double>& first, std::vector<double>& second) const;
  /// Returns the linear colours that readRows() gives, over black.
  std::array<Image, 2> comparedColors() const;
  /// Returns the first page's linear colours for showing, with A if it is a page of integers that
  /// has alpha. A page without colours shows its first channel.
  Image firstPicture() const;

 private:
  struct Side {
    const Page& page;
    /// For each channel of the pair, the page's own. Alpha may be missing.
    std::vector<std::optional<size_t>> sources = {};
  };

  void matchChannels();
  void readRow(const Side& side, int y, std::vector<double>& row) const;
  void convertColors(const Page& page, std::span<double> row) const;
  Color linearColor(const double* pixel) const;

  std::array<Side, 2> sides_;
  const Criteria& criteria_;
  std::optional<std::string> mismatch_;
  int left_ = 0, top_ = 0, width_ = 0, height_ = 0;
  std::vector<std::string> channels_;
  std::vector<size_t> colors_;  ///< Those of R, G and B that are there.
  std::optional<size_t> alpha_;
  /// The profile that the rows are in, if both pages have the same one.
  const ColorProfile* sharedProfile_ = nullptr;
};

/// Layers such as the albedo come from one ray through each pixel's centre. Where an outline passes
/// through that centre, rounding decides which side the ray meets. This tells such pixels from a
/// real change, for one row of a pair of pages. It refers to the pair.
class OutlineTest {
 public:
  OutlineTest(const PagePair& pair, int y);

  /// Whether the difference at this pixel is that of a ray which has crossed an outline. `layer`
  /// lists the channels of one quantity, such as the three of the normal.
  bool explains(int x, std::span<const size_t> layer, bool isColor) const;

 private:
  const PagePair& pair_;
  /// The row and those beside it, in each of the two pages.
  std::vector<std::array<std::vector<double>, 2>> rows_;
  size_t ownRow_;
};

/// The share of pairs of honest renders that the test is built to fail, at most.
inline constexpr double kFalseAlarmRate = 1e-3;
/// A difference without any noise gets this many standard deviations. More would say nothing, and
/// would crowd the others out of a heat map.
inline constexpr double kHighestScore = 40;

/// How one channel of two renders differs, pixel by pixel and row after row.
struct NoisyDifference {
  int width = 0, height = 0;
  std::vector<float> difference;
  std::vector<float> variance;  ///< The estimated variance of that difference.
  std::vector<float> slack;     ///< So much of a difference counts for nothing.
};

/// Tests whether the difference can be noise, in single pixels and in square blocks of every size
/// that is a power of two. The false alarms are shared among the `channels` that are being tested.
///
/// Returns for each pixel how many standard deviations the difference is in the smallest
/// significant block that holds it, and 0 where it is in none.
std::vector<float> findSignificant(const NoisyDifference& pixels, size_t channels);

}  // namespace cevian
