#include "renderer/jobs/compare/page_pair.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

namespace cevian {
namespace {

/// Correctly rounded quotients, so that an 8-bit value equals its 16-bit copy.
template <class Sample>
std::vector<double> sharesOfFullScale() {
  constexpr int kFull = std::numeric_limits<Sample>::max();
  std::vector<double> shares(kFull + 1);
  for (int i = 0; i <= kFull; ++i) shares[i] = i / double(kFull);
  return shares;
}

template <class Sample>
void copyChannel(const Sample* from, size_t fromStep, size_t count, double* to, size_t toStep) {
  if constexpr (std::is_integral_v<Sample>) {
    static const std::vector<double> shares = sharesOfFullScale<Sample>();
    for (size_t i = 0; i < count; ++i) to[i * toStep] = shares[from[i * fromStep]];
  } else {
    for (size_t i = 0; i < count; ++i) to[i * toStep] = from[i * fromStep];
  }
}

Color inLinearLight(const ColorProfile& profile, Color stored) {
  std::array<float, 3> color = toFloats(stored);
  profile.toLinear(color);
  return {color[0], color[1], color[2]};
}

/// The page's channels by name. A name that repeats has several entries.
std::multimap<std::string, size_t> channelsByName(const Page& page) {
  const bool isGrey = std::ranges::count(page.channels, "R") == 0;
  std::multimap<std::string, size_t> sorted;
  for (size_t c = 0; c < page.channels.size(); ++c) {
    if (isGrey && page.channels[c] == "Y") {
      sorted.insert({{"R", c}, {"G", c}, {"B", c}});
    } else {
      sorted.emplace(page.channels[c], c);
    }
  }
  return sorted;
}

}  // namespace

PagePair::PagePair(const Page& first, const Page& second, const Criteria& criteria)
    : sides_{Side{first}, Side{second}}, criteria_(criteria) {
  if (first.shownWidth != second.shownWidth || first.shownHeight != second.shownHeight) {
    mismatch_ = fmt::format("the sizes differ: {}x{} and {}x{}", first.shownWidth,
                            first.shownHeight, second.shownWidth, second.shownHeight);
    return;
  }
  const int64_t left = std::min<int64_t>({0, first.left, second.left}),
                top = std::min<int64_t>({0, first.top, second.top});
  const int64_t right =
      std::max<int64_t>({first.shownWidth, first.left + first.width, second.left + second.width});
  const int64_t bottom =
      std::max<int64_t>({first.shownHeight, first.top + first.height, second.top + second.height});
  requireImageSize(double(right - left), double(bottom - top), {});
  left_ = int(left);
  top_ = int(top);
  width_ = int(right - left);
  height_ = int(bottom - top);
  matchChannels();
  if (first.profile && second.profile && first.profile->icc() == second.profile->icc() &&
      first.isEncoded == second.isEncoded && hasColors())
    sharedProfile_ = first.profile.get();
}

void PagePair::matchChannels() {
  std::vector<std::string> names[2];
  std::optional<size_t> alphas[2];
  for (int side = 0; side < 2; ++side) {
    for (const auto& [name, source] : channelsByName(sides_[side].page)) {
      if (std::ranges::count(criteria_.leftOut, name) > 0) continue;
      if (name == "A" && !alphas[side]) {
        alphas[side] = source;
      } else {
        names[side].push_back(name);
        sides_[side].sources.emplace_back(source);
      }
    }
  }
  if (names[0] != names[1]) {
    mismatch_ = fmt::format("the channels differ: {} and {}", fmt::join(names[0], " "),
                            fmt::join(names[1], " "));
    return;
  }
  channels_ = names[0];
  for (const char* name : {"R", "G", "B"}) {
    if (const std::optional<size_t> color = find(name)) colors_.push_back(*color);
  }
  if (!alphas[0] && !alphas[1]) return;
  alpha_ = channels_.size();
  channels_.emplace_back("A");
  for (int side = 0; side < 2; ++side) sides_[side].sources.push_back(alphas[side]);
}

std::optional<size_t> PagePair::find(std::string_view channel) const {
  const auto found = std::ranges::find(channels_, channel);
  return found == channels_.end() ? std::nullopt : std::optional<size_t>(found - channels_.begin());
}

bool PagePair::isMasked(int x, int y) const {
  const Page& page = sides_[0].page;
  const int64_t column = x + left_, row = y + top_;
  if (!criteria_.mask || column < 0 || row < 0 || column >= page.shownWidth ||
      row >= page.shownHeight)
    return false;
  // The mask has the size of a file's first page, and is stretched over any others.
  const Image& mask = *criteria_.mask;
  return mask.color(int(column * mask.width() / page.shownWidth),
                    int(row * mask.height() / page.shownHeight)) == Color{};
}

void PagePair::readRow(const Side& side, int y, std::vector<double>& row) const {
  const Page& page = side.page;
  const size_t count = channels_.size();
  const int64_t ownRow = y + top_ - page.top;
  row.assign(width_ * count, 0);
  for (size_t c = 0; c < count; ++c) {
    if (const std::optional<size_t> source = side.sources[c]; !source) {
      for (int x = 0; x < width_; ++x) row[x * count + c] = 1;
    } else if (ownRow >= 0 && ownRow < page.height) {
      const size_t step = page.channels.size(), first = ownRow * page.width * step + *source;
      std::visit(
          [&](const auto& samples) {
            copyChannel(&samples[first], step, page.width, &row[(page.left - left_) * count + c],
                        count);
          },
          page.samples);
    }
  }
  convertColors(page, row);
}

void PagePair::convertColors(const Page& page, std::span<double> row) const {
  const bool hasOwnProfile = page.profile && sharedProfile_ == nullptr && hasColors();
  const bool divides = (page.isEncoded || hasOwnProfile) && page.isPremultiplied && alpha_,
             multiplies = page.isEncoded ? !isEncoded() : divides;
  if (!divides && !multiplies && !hasOwnProfile) return;
  for (size_t first = 0; first < row.size(); first += channels_.size()) {
    const double alpha = alpha_ ? row[first + *alpha_] : 1;
    const auto at = [&](size_t color) -> double& { return row[first + colors_[color]]; };
    for (size_t c = 0; c < colors_.size() && divides && alpha > 0; ++c) at(c) /= alpha;
    const Color light =
        hasOwnProfile ? inLinearLight(*page.profile, {at(0), at(1), at(2)}) : Color{};
    for (int c = 0; c < std::ssize(colors_); ++c) {
      if (hasOwnProfile) at(c) = isEncoded() ? linearToSrgb(light[c]) : light[c];
      if (multiplies) at(c) = (hasOwnProfile ? at(c) : srgbToLinear(at(c))) * alpha;
    }
  }
}

void PagePair::readRows(int y, std::vector<double>& first, std::vector<double>& second) const {
  readRow(sides_[0], y, first);
  readRow(sides_[1], y, second);
  const size_t count = channels_.size();
  for (int x = 0; (criteria_.mask || criteria_.ignoresHidden) && x < width_; ++x) {
    double *a = &first[x * count], *b = &second[x * count];
    const bool isHidden = criteria_.ignoresHidden && alpha_ && (a[*alpha_] == 0 || b[*alpha_] == 0);
    const bool isLeftOut = isMasked(x, y);
    for (size_t c = 0; c < count; ++c) {
      if (isLeftOut || (isHidden && isColor(c))) b[c] = a[c] = std::isfinite(a[c]) ? a[c] : 0;
    }
  }
}

Color PagePair::linearColor(const double* pixel) const {
  const Color color =
      hasColors() ? Color{pixel[colors_[0]], pixel[colors_[1]], pixel[colors_[2]]} : grey(pixel[0]);
  const Color light = sharedProfile_ != nullptr ? inLinearLight(*sharedProfile_, color)
                      : isEncoded()             ? srgbToLinear(color)
                                                : color;
  return isEncoded() && alpha_ ? light * pixel[*alpha_] : light;
}

std::array<Image, 2> PagePair::comparedColors() const {
  std::array images = {Image(width_, height_, {"R", "G", "B"}),
                       Image(width_, height_, {"R", "G", "B"})};
  std::vector<double> rows[2];
  for (int y = 0; y < height_; ++y) {
    readRows(y, rows[0], rows[1]);
    for (int x = 0; x < width_; ++x) {
      for (int side = 0; side < 2; ++side) {
        const Color color = linearColor(&rows[side][x * channels_.size()]);
        images[side].setColor(x, y, isFinite(color) ? max(color, {}) : Color{});
      }
    }
  }
  return images;
}

Image PagePair::firstPicture() const {
  // A render's A is its coverage, and the background that it was given stays in the colours.
  const bool hasAlpha = isEncoded() && alpha_;
  Image image(width_, height_,
              hasAlpha ? std::vector<std::string>{"R", "G", "B", "A"}
                       : std::vector<std::string>{"R", "G", "B"});
  std::vector<double> row;
  for (int y = 0; y < height_; ++y) {
    readRow(sides_[0], y, row);
    for (int x = 0; x < width_; ++x) {
      const double* pixel = &row[x * channels_.size()];
      image.setColor(x, y, linearColor(pixel));
      if (hasAlpha) image.pixel(x, y)[3] = float(pixel[alpha_.value_or(0)]);
    }
  }
  return image;
}

}  // namespace cevian
