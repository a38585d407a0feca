// The only file that reads LittleCMS.

#include "renderer/io/image/color_profile.h"

#include <lcms2.h>

#include <vector>

#include "interp/math/srgb.h"

namespace cevian {
namespace {

using Profile = std::unique_ptr<void, decltype(&cmsCloseProfile)>;
using ToneCurve = std::unique_ptr<cmsToneCurve, decltype(&cmsFreeToneCurve)>;

/// The x and y of white, red, green and blue.
constexpr std::array<double, 8> kSrgbChromaticities = {0.3127, 0.329, 0.64, 0.33,
                                                       0.3,    0.6,   0.15, 0.06};
/// The many profiles that stand for sRGB round its curve and primaries differently, by up to about
/// this much in linear light: a part of the value itself, and a little leak from the other
/// channels.
constexpr double kRoundingOfValue = 0.01, kRoundingOfPrimaries = 1e-3;

ToneCurve powerCurve(double exponent) {
  return {cmsBuildGamma(nullptr, exponent), cmsFreeToneCurve};
}

ToneCurve srgbCurve() {
  constexpr int kType = 4;  // ICC's parametric curve with a straight foot.
  constexpr double kParameters[] = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
  return {cmsBuildParametricToneCurve(nullptr, kType, kParameters), cmsFreeToneCurve};
}

Profile makeProfile(const ToneCurve& curve, const std::array<double, 8>& xy, bool isGrey) {
  const cmsCIExyY white = {xy[0], xy[1], 1};
  const cmsCIExyYTRIPLE primaries = {{xy[2], xy[3], 1}, {xy[4], xy[5], 1}, {xy[6], xy[7], 1}};
  cmsToneCurve* const curves[] = {curve.get(), curve.get(), curve.get()};
  return {isGrey ? cmsCreateGrayProfile(&white, curve.get())
                 : cmsCreateRGBProfile(&white, &primaries, curves),
          cmsCloseProfile};
}

bool changesNothing(const ColorProfile& profile, bool isGrey, bool isEncoded) {
  constexpr int kLevels = 9;
  std::vector<float> given;
  for (int i = 0; i < kLevels * kLevels * kLevels; ++i) {
    for (const int digit : {i, i / kLevels, i / kLevels / kLevels})
      given.push_back(float((isGrey ? i : digit) % kLevels) / (kLevels - 1));
  }
  std::vector<float> found = given;
  profile.toLinear(found);
  for (size_t i = 0; i < given.size(); ++i) {
    const double assumed = isEncoded ? srgbToLinear(given[i]) : given[i];
    if (std::abs(found[i] - assumed) > kRoundingOfValue * assumed + kRoundingOfPrimaries)
      return false;
  }
  return true;
}

}  // namespace

ColorProfile::Pointer ColorProfile::ofIcc(std::string icc, bool isGrey, bool isEncoded) {
  const Profile source(cmsOpenProfileFromMem(icc.data(), icc.size()), cmsCloseProfile);
  if (!source) return nullptr;
  const bool isForGrey = cmsGetColorSpace(source.get()) == cmsSigGrayData;
  if (isForGrey && !isGrey) return nullptr;
  // A grey profile reads the first of each three numbers.
  const cmsUInt32Number layout = isForGrey ? TYPE_GRAY_FLT | EXTRA_SH(2) : TYPE_RGB_FLT;
  cmsHTRANSFORM transform = cmsCreateTransform(
      source.get(), layout, makeProfile(powerCurve(1), kSrgbChromaticities, false).get(),
      TYPE_RGB_FLT, INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOCACHE);
  if (transform == nullptr) return nullptr;
  const auto profile = std::make_shared<ColorProfile>();
  profile->icc_ = std::move(icc);
  profile->transform_.reset(transform, cmsDeleteTransform);
  return changesNothing(*profile, isGrey, isEncoded) ? nullptr : profile;
}

ColorProfile::Pointer ColorProfile::ofPng(
    std::optional<double> gamma, const std::optional<std::array<double, 8>>& chromaticities,
    bool isGrey) {
  // PNG's specification has writers give a gamma of 1/2.2 for sRGB.
  const bool isSrgbCurve = !gamma || *gamma == 0 || std::abs(1 / *gamma - 2.2) < 0.05;
  if (isSrgbCurve && !chromaticities) return nullptr;
  const Profile profile = makeProfile(isSrgbCurve ? srgbCurve() : powerCurve(1 / *gamma),
                                      chromaticities.value_or(kSrgbChromaticities), isGrey);
  cmsUInt32Number size = 0;
  if (!profile || cmsSaveProfileToMem(profile.get(), nullptr, &size) == 0) return nullptr;
  std::string icc(size, '\0');
  cmsSaveProfileToMem(profile.get(), icc.data(), &size);
  // The header holds the time of its making, and equal tags should make equal profiles.
  icc.replace(offsetof(cmsICCHeader, date), sizeof(cmsDateTimeNumber), sizeof(cmsDateTimeNumber),
              '\0');
  return ofIcc(std::move(icc), isGrey, true);
}

void ColorProfile::toLinear(std::span<float> colors) const {
  cmsDoTransform(transform_.get(), colors.data(), colors.data(), colors.size() / 3);
}

}  // namespace cevian
