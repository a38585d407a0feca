#include "interp/methods/mean_value/quick_faces.h"

#include "interp/methods/summation/mesh/mesh_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "interp/methods/mean_value/quick_faces.cpp"
#include <hwy/foreach_target.h>

#include "interp/methods/summation/tree/near_triangle-inl.h"
#include "interp/methods/summation/tree/packet-inl.h"

HWY_BEFORE_NAMESPACE();
namespace cevian::HWY_NAMESPACE {
namespace {

/// Speed only. A triangle is summed by quadrature if that errs by at most this share of what its
/// point is allowed.
constexpr float kShareOfTriangle = 1.0F / 8;

/// As fade() in face_patch-inl.h.
HWY_INLINE Floats fadeFloats(Floats x, float from, float to) {
  const Floats t = hn::Min((floats(to) - x) * floats(1 / (to - from)), floats(1));
  const Floats rest = hn::MulAdd(hn::MulSub(t, floats(6), floats(15)), t, floats(10));
  return hn::IfThenElseZero(x < floats(to), t * t * t * rest);
}

/// The sums of one packet, as in PatchWeigher. `Channels` is 0 if known only at run time.
template <size_t Channels>
class FaceSums {
 public:
  /// `room` has two vectors for each channel. The first of them get the sums, from 0.
  HWY_INLINE FaceSums(const QuickFaces& all, const Packet& packet, Floats allowed, float* room)
      : packet_(packet), allowed_(allowed), all_(all), sums_(room) {}

  /// Returns the error.
  HWY_INLINE Floats run() {
    for (size_t c = 0; c < channels(); ++c) storeFloats(floats(0), sums_ + c * kPacket);
    for (size_t index = 0; index < all_.balls.size();) {
      const QuickFaces::Ball& ball = all_.balls[index];
      const Vec3f offset = floats(ball.center) - packet_.high;
      if (allAtLeast(dot(offset, offset), floats(ball.reachSquared))) {
        index = ball.next;
      } else if (ball.next == ++index) {
        addFace(all_.faces[ball.firstFace], float(all_.patches.faces[ball.firstFace].radius),
                offset - packet_.low);
      }
    }
    return error_;
  }

 private:
  struct Rows {
    HWY_INLINE Floats operator()(int row) const { return floats(first[row]); }

    const float* first;
  };

  struct Spoke {
    Floats x, y, length;
  };

  HWY_INLINE size_t channels() const {
    return Channels > 0 ? Channels : all_.cornerValues.columns();
  }

  HWY_INLINE void addFace(const QuickFaces::Face& face, float radius, const Vec3f& toBall) {
    const float reach = float(FacePatches::kReach) * radius;
    const Vec3f toCenter = toBall + floats(face.centerRest);
    const Floats nearness = fadeFloats(dot(toCenter, toCenter), reach * reach / 4, reach * reach);
    const Floats matters = nearness * floats(face.largestExcess);
    const Floats allowed = allowed_ * floats(kShareOfTriangle) / matters;
    Floats weight = floats(0), x = weight, y = weight, error = weight;
    for (uint32_t t = face.firstTriangle; t < face.endTriangle; ++t) {
      const QuickFaces::FaceTriangle& triangle = all_.triangles[t];
      const TriangleView<Rows, SurfaceKernel::kMeanValue> view({triangle.rows.data()}, toBall);
      Floats w[3];
      error = error + view.byEitherRule(allowed, w);
#pragma GCC unroll 3
      for (int i = 0; i < 3; ++i) {
        weight = weight + w[i];
        x = hn::MulAdd(w[i], floats(triangle.places[i][0]), x);
        y = hn::MulAdd(w[i], floats(triangle.places[i][1]), y);
      }
    }
    const auto isInReach = nearness > floats(0);
    const Floats inverse = floats(1) / weight;
    x = x * inverse;
    y = y * inverse;
    const Floats share = hn::IfThenElseZero(
        isInReach, nearness * weight *
                       fadeFloats(hn::MulAdd(x, x, y * y), float(FacePatches::kFadeFromSquared),
                                  float(FacePatches::kFadeToSquared)));
    error_ = error_ + hn::IfThenElseZero(isInReach, error * matters);
    addExcess(face, x, y, share);
  }

  /// Adds `share` times the excess at a place of the layout, by its mean value coordinates.
  HWY_INLINE void addExcess(const QuickFaces::Face& face, Floats x, Floats y, Floats share) {
    const size_t stride = 2 + channels();
    float* excess = sums_ + channels() * kPacket;
    for (size_t c = 0; c < channels(); ++c) storeFloats(floats(0), excess + c * kPacket);
    const auto spokeTo = [&](const float* corner) HWY_ATTR {
      const Floats dx = floats(corner[0]) - x, dy = floats(corner[1]) - y;
      return Spoke{dx, dy, hn::Sqrt(hn::MulAdd(dx, dx, dy * dy))};
    };
    const float* last = &all_.corners[(face.endCorner - 1) * stride];
    Spoke from = spokeTo(last);
    Floats sum = floats(0), sizes = sum;
    for (const float *previous = last, *corner = &all_.corners[face.firstCorner * stride];
         corner <= last; previous = corner, corner += stride) {
      const Spoke to = spokeTo(corner);
      const Floats sine = from.x * to.y - from.y * to.x, product = from.length * to.length,
                   cosine = hn::MulAdd(from.x, to.x, from.y * to.y);
      // The two forms of edgeShare().
      const Floats both = product + hn::Abs(cosine);
      const auto isAcute = cosine > floats(0);
      const Floats edge =
          hn::IfThenElse(isAcute, sine, both) / (hn::IfThenElse(isAcute, both, sine) * product);
      const Floats first = edge * to.length, second = edge * from.length;
      sum = sum + (first + second);
      sizes = sizes + hn::Abs(first + second);
      for (size_t c = 0; c < channels(); ++c) {
        float* own = excess + c * kPacket;
        const Floats before = hn::MulAdd(first, floats(previous[2 + c]), loadFloats(own));
        storeFloats(hn::MulAdd(second, floats(corner[2 + c]), before), own);
      }
      from = to;
    }
    // Lanes without a share may have no numbers at all.
    const auto hasShare = hn::Not(share == floats(0));
    const Floats inverse = floats(1) / sum, growth = sizes * inverse, factor = share * inverse;
    const Floats rounding = floats(kGuards.closedFormRounding * face.largestExcess);
    error_ = error_ + hn::IfThenElseZero(hasShare, hn::Abs(share) * growth * growth * rounding);
    for (size_t c = 0; c < channels(); ++c) {
      const Floats own = hn::IfThenElseZero(hasShare, loadFloats(excess + c * kPacket) * factor);
      storeFloats(loadFloats(sums_ + c * kPacket) + own, sums_ + c * kPacket);
    }
  }

  Packet packet_;
  Floats allowed_, error_ = floats(0);
  const QuickFaces& all_;
  float* sums_;
};

}  // namespace

void addQuickFacesKernel(const QuickFaces& faces, double tolerance, std::span<const double> points,
                         std::span<const double> weightSums, std::span<double> out) {
  const size_t count = weightSums.size(), channels = faces.cornerValues.columns();
  const Columns places = Columns::ofPoints(count, [&](size_t i) { return pointAt(points, i); });
  thread_local std::vector<float> room;
  room.resize(2 * channels * kPacket);
  for (size_t first = 0; first < count; first += kPacket) {
    float allowed[kPacket], errors[kPacket];
    for (size_t lane = 0; lane < kPacket; ++lane)
      allowed[lane] = float(tolerance * std::abs(weightSums[std::min(first + lane, count - 1)]));
    const Packet packet(faces.soup, places, first);
    storeFloats(channels == 1 ? FaceSums<1>(faces, packet, loadFloats(allowed), room.data()).run()
                              : FaceSums<0>(faces, packet, loadFloats(allowed), room.data()).run(),
                errors);
    for (size_t lane = 0, i = first; lane < kPacket && i < count; ++lane, ++i) {
      const std::span<double> row = out.subspan(i * channels, channels);
      if (errors[lane] <= allowed[lane] && std::isfinite(allowed[lane])) {
        for (size_t c = 0; c < channels; ++c) row[c] += room[c * kPacket + lane] / weightSums[i];
      } else {
        addNearFaces(faces.soup, faces.patches, faces.cornerValues, points.subspan(3 * i, 3),
                     weightSums.subspan(i, 1), row);
      }
    }
  }
}

}  // namespace cevian::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cevian {

HWY_EXPORT(addQuickFacesKernel);

QuickFaces::QuickFaces(const TriangleSoup& soup, const FacePatches& patches,
                       const Table& cornerValues)
    : soup(soup), patches(patches), cornerValues(cornerValues) {
  // More than the rounding of a centre and of a point, in a mesh of unit size.
  constexpr double kSlack = 0x1p-20;
  for (const auto& [center, reach, firstFace, next] : patches.nodes) {
    balls.push_back({toFloats(center - soup.center), float((reach + kSlack) * (reach + kSlack)),
                     firstFace, next});
  }
  const Table far = patches.farValues(cornerValues);
  const size_t stride = 2 + far.columns();
  for (const FacePatches::Face& given : patches.faces) {
    const std::array<float, 3> center = toFloats(given.center - soup.center);
    Face face = {toFloats(given.center - soup.center - fromFloats(center)),
                 0,
                 uint32_t(triangles.size()),
                 0,
                 uint32_t(corners.size() / stride),
                 0};
    for (size_t t = given.firstTriangle; t < given.endTriangle; ++t) {
      NearTriangles leaf;
      leaf.set({&patches.triangles[t], 1}, soup.center, center);
      FaceTriangle& triangle = triangles.emplace_back();
      for (size_t row = 0; row < triangle.rows.size(); ++row)
        triangle.rows[row] = leaf.rows[row][0];
      for (int i = 0; i < 3; ++i) {
        const Vec2 place = patches.layout[patches.triangleCorners[t][i]];
        triangle.places[i] = {float(place.x), float(place.y)};
      }
    }
    for (size_t i = given.firstCorner; i < given.firstCorner + given.cornerCount; ++i) {
      corners.insert(corners.end(), {float(patches.layout[i].x), float(patches.layout[i].y)});
      for (size_t c = 0; c < far.columns(); ++c) {
        corners.push_back(float(cornerValues(i, c) - far(i, c)));
        face.largestExcess = std::max(face.largestExcess, std::abs(corners.back()));
      }
    }
    face.endTriangle = triangles.size();
    face.endCorner = corners.size() / stride;
    faces.push_back(face);
  }
}

void QuickFaces::add(double tolerance, std::span<const double> points,
                     std::span<const double> weightSums, std::span<double> out) const {
  HWY_DYNAMIC_DISPATCH(addQuickFacesKernel)(*this, tolerance, points, weightSums, out);
}

}  // namespace cevian
#endif
