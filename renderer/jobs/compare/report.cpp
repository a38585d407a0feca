#include "renderer/jobs/compare/report.h"

#include <OpenImageIO/strutil.h>
#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

namespace cevian {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr std::string_view kPageHead = R"(<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>Image comparison</title>
<style>
body { font: 15px system-ui, sans-serif; margin: 2em; background: #1d1f23; color: #ddd }
section { border-left: 4px solid #4a4; margin: 2em 0; padding-left: 1em }
section.failed { border-color: #e44 }
div { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1em }
figure { margin: 0 }
img { width: 100%; image-rendering: pixelated;
      background: repeating-conic-gradient(#333 0 25%, #444 0 50%) 0 0 / 16px 16px }
</style>
)";

std::string escapeHtml(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    const bool isMarkup = std::string_view("<>&\"'").find(c) != std::string_view::npos;
    escaped += isMarkup ? fmt::format("&#{};", int{c}) : std::string(1, c);
  }
  return escaped;
}

std::string figure(const std::optional<Image>& picture, std::string_view caption) {
  const std::string content = picture
                                  ? fmt::format(R"(<img alt="" src="data:image/png;base64,{}">)",
                                                OIIO::Strutil::base64_encode(encodePng(*picture)))
                                  : "none";
  return fmt::format("<figure>{}<figcaption>{}</figcaption></figure>\n", content,
                     escapeHtml(caption));
}

std::optional<Image> forViewing(const std::optional<StoredImage>& stored) {
  if (!stored) return std::nullopt;
  const Image colors = stored->linearColors();
  // A render's A is its coverage, and the background that it was given stays in the colours.
  const auto alphaChannel = stored->isEncoded ? stored->image.findChannel("A") : std::nullopt;
  if (!alphaChannel) return colors;
  Image picture(colors.width(), colors.height(), {"R", "G", "B", "A"});
  for (int y = 0; y < colors.height(); ++y) {
    for (int x = 0; x < colors.width(); ++x) {
      const float alpha = picture.pixel(x, y)[3] = stored->image.pixel(x, y)[*alphaChannel];
      picture.setColor(x, y, colors.color(x, y) * alpha);
    }
  }
  return picture;
}

Json fieldsOf(const Comparison& comparison) {
  Json json = {{"passed", comparison.passed()}, {"threshold", comparison.threshold}};
  if (comparison.mismatch) {
    json["mismatch"] = *comparison.mismatch;
    return json;
  }
  json.update({{"max_error", comparison.largestError},
               {"rmse", comparison.rmse},
               {"psnr", comparison.psnr()},
               {"pixels", comparison.pixels},
               {"pixels_over_threshold", comparison.pixelsOver},
               {"nan_pixels", comparison.invalidPixels}});
  return json;
}

/// File names need not be UTF-8.
std::string print(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

std::vector<ImagePair> pairImages(const fs::path& first, const fs::path& second) {
  std::map<std::string, ImagePair> byName;
  const auto collect = [&](const fs::path& folder, std::optional<fs::path> ImagePair::*side) {
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
      if (entry.is_directory() || !isImagePath(entry.path())) continue;
      const std::string name = entry.path().lexically_relative(folder);
      byName[name].name = name;
      byName[name].*side = entry.path();
    }
  };
  collect(first, &ImagePair::first);
  collect(second, &ImagePair::second);
  std::vector<ImagePair> pairs;
  pairs.reserve(byName.size());
  for (auto& [name, pair] : byName) pairs.push_back(std::move(pair));
  return pairs;
}

Comparison Report::add(const ImagePair& pair) {
  std::optional<StoredImage> first, second;
  if (pair.first) first = readImage({*pair.first});
  if (pair.second) second = readImage({*pair.second});
  Comparison comparison;
  if (first && second) {
    comparison = compareImages(*first, *second, threshold_);
  } else {
    comparison.threshold = threshold_;
    comparison.mismatch =
        first ? "missing from the second folder" : "missing from the first folder";
  }
  Entry& entry = entries_.emplace_back(Entry{pair.name, comparison, ""});
  entry.comparison.errors.reset();
  if (withPictures_) {
    entry.figures = figure(forViewing(first), pair.first.value_or("").string()) +
                    figure(forViewing(second), pair.second.value_or("").string()) +
                    figure(comparison.heatMap(), "difference");
  }
  return comparison;
}

size_t Report::failures() const {
  return std::ranges::count_if(entries_, [](const Entry& e) { return !e.comparison.passed(); });
}

std::string Report::json() const {
  Json images = Json::array();
  for (const Entry& entry : entries_) {
    images.push_back({{"name", entry.name}});
    images.back().update(fieldsOf(entry.comparison));
  }
  return print({{"passed", failures() == 0}, {"failures", failures()}, {"images", images}});
}

std::string Report::html() const {
  std::string page =
      fmt::format("{}<h1>{} of {} images differ</h1>\n", kPageHead, failures(), entries_.size());
  for (const bool passed : {false, true}) {
    for (const Entry& entry : entries_) {
      if (entry.comparison.passed() != passed) continue;
      page += fmt::format("<section class=\"{}\"><h2>{}</h2><p>{}</p><div>\n{}</div></section>\n",
                          passed ? "passed" : "failed", escapeHtml(entry.name),
                          escapeHtml(entry.comparison.describe()), entry.figures);
    }
  }
  return page + "</html>\n";
}

std::string toJson(const Comparison& comparison) {
  return print(fieldsOf(comparison));
}

}  // namespace cevian
