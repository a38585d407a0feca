#pragma once

#include <mitsuba/render/texture.h>

#include "plugin.h"

namespace mitsuba::cevian_host {

/// A property that is a tensor or a bitmap texture. A bitmap does not tell how it wraps or filters,
/// so that is found from what it shows.
class HostPicture {
 public:
  using UvMap = AffineTransform<Point<float, 3>>;

  HostPicture(const Properties& properties, const std::string& name) {
    if (properties.type(name) == Properties::Type::Any) {
      const auto& pixels = properties.get_any<Tensor>(name);
      if (pixels.ndim() != 3) Throw("\"%s\" needs a height, a width and channels.", name);
      texture.image =
          cevian::imageOf(pixels.data(), pixels.shape(1), pixels.shape(0), pixels.shape(2));
      return;
    }
    bitmap_ = properties.get_texture<Texture<float, Rgb>>(name);
    size_ = bitmap_->resolution();
    if (size_.x() == 1 && size_.y() == 1) Throw("\"%s\" must be a bitmap.", name);
    UvMapFinder finder;
    bitmap_->traverse(&finder);
    toUv = finder.found;
    // The inverse that a bitmap keeps with its matrix lacks the translation.
    fromUv_ = UvMap(toUv.matrix).inverse();
    for (int y = 0; y < size_.y(); ++y) {
      for (int x = 0; x < size_.x(); ++x) {
        const Rgb color = shownAt(x, y);
        texels_.insert(texels_.end(), {color[0], color[1], color[2]});
      }
    }
    const int wrap = findWrap();
    texture = {cevian::imageOf(texels_.data(), size_.x(), size_.y(), 3), wrap, wrap};
    isNearest = showsSquares();
  }
  HostPicture(const HostPicture&) = delete;
  HostPicture& operator=(const HostPicture&) = delete;

  cevian_texture texture = {};
  bool isNearest = false;
  /// From a mesh's uv to the picture's. In both, v runs downwards.
  UvMap toUv;

 private:
  struct UvMapFinder final : TraversalCallback {
    void put_value(std::string_view name, void* value, uint32_t /*flags*/,
                   const std::type_info& type) override {
      if (name == "to_uv" && type == typeid(UvMap)) found = *static_cast<UvMap*>(value);
    }
    void put_object(std::string_view /*name*/, Object* /*value*/, uint32_t /*flags*/) override {}

    UvMap found;
  };

  /// Whole numbers are the centres of texels.
  Rgb shownAt(double x, double y) const {
    auto hit = dr::zeros<SurfaceInteraction<float, Rgb>>();
    hit.uv = fromUv_ * Point<float, 2>((x + 0.5) / size_.x(), (y + 0.5) / size_.y());
    return bitmap_->eval(hit);
  }

  float distance(Rgb color, int x, int y) const {
    const float* texel = &texels_[3 * (size_t(y) * size_.x() + x)];
    return dr::sum(dr::abs(color - Rgb(texel[0], texel[1], texel[2])));
  }

  /// The cevian_wrap that best explains what it shows to the left of the picture and above it.
  int findWrap() const {
    // A lead of so much is more than the rounding of uv can explain, and ends the search.
    constexpr double kClearLead = 10;
    std::array<double, 3> errors = {};
    for (int y = 0; y < size_.y(); ++y) {
      for (int x = 0; x < size_.x(); ++x) {
        const Rgb left = shownAt(-1 - x, y), above = shownAt(x, -1 - y);
        errors[CEVIAN_WRAP_REPEAT] +=
            distance(left, size_.x() - 1 - x, y) + distance(above, x, size_.y() - 1 - y);
        errors[CEVIAN_WRAP_CLAMP] += distance(left, 0, y) + distance(above, x, 0);
        errors[CEVIAN_WRAP_MIRROR] += distance(left, x, y) + distance(above, x, y);
      }
      std::array<double, 3> sorted = errors;
      std::sort(sorted.begin(), sorted.end());
      if (sorted[1] - sorted[0] > kClearLead) break;
    }
    return int(std::min_element(errors.begin(), errors.end()) - errors.begin());
  }

  bool showsSquares() const {
    for (int y = 0; y < size_.y(); ++y) {
      for (int x = 0; x < size_.x(); ++x) {
        if (distance(shownAt(x + 0.25, y + 0.25), x, y) > 0) return false;
      }
    }
    return true;
  }

  ref<Texture<float, Rgb>> bitmap_;
  Vector<int, 2> size_;
  UvMap fromUv_;
  std::vector<float> texels_;
};

}  // namespace mitsuba::cevian_host
