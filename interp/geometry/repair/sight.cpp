// Artists leave out the faces that nobody would see, and model nothing that nobody could. So a cap
// is right where it cannot be seen, and wrong where it would hide what was made to be seen.
#include <optional>
#include <tuple>

#include "interp/geometry/inside_test.h"
#include "interp/geometry/repair/scatter.h"
#include "interp/geometry/repair/steps.h"
#include "interp/geometry/triangle_search.h"

namespace cevian {
namespace {

/// Rays start this share of a piece's size off its surface.
constexpr double kRayClearance = 1e-5;
/// Nobody sees into a slit that is narrower than this share of a piece's size.
constexpr double kUnseenSlit = 0.02;
/// Caps are hidden if there is less to see of them than this share of the piece's own faces.
constexpr double kMostSeenOfCaps = 0.1;
/// A piece is flat if its volume over its area to the power of 3/2 is less. A hemisphere has 0.13.
constexpr double kLeastBulge = 0.005;
/// So many places stand for a piece's faces or its caps.
constexpr int kRaysForExposure = 48;

/// Openings of less than this share of a piece's area are flaws, and not windows.
constexpr double kLeastWindowShare = 0.025;
/// An opening whose normal is this near to -y is the side on which a model stands.
constexpr double kUndersideCosine = 0.7;
/// Two-sided faces that are open by no more than this share of their area are a body with a hole.
constexpr double kLeastOpenShareOfLeaf = 0.25;
/// A room is furnished if this share of the view through its windows is furniture. Its own walls
/// have to show too, or else the thing plugs the opening, as an eye does its socket.
constexpr double kLeastFurnishedShare = 0.04, kLeastWallShare = 0.2;
constexpr int kRaysThroughWindows = 512;
/// Furniture stands back from a window by this share of its width. What is nearer is the other side
/// of a wall, as in a mug that lacks its underside.
constexpr double kLeastSetback = 0.15;
/// Of so many rays from the outside of a face, some come back to its piece if it lies in a recess,
/// and most if that is deep.
constexpr int kRaysFromRecess = 16, kBackInRecess = 4, kBackInDeepRecess = 11;

/// A piece that floats in a convex, inward shell with less than this share of its volume is a model
/// under a sky. A larger one may be the cavity of a solid that is wound inside out.
constexpr double kMostFloatingShare = 0.005;
/// A piece touches the shell around it if it sticks out once it is scaled by this.
constexpr double kTouchingGrowth = 1.1;

class Sight {
 public:
  Sight(std::span<const Vec3> positions, std::span<CappedPiece> pieces)
      : positions_(positions), pieces_(pieces) {}

  /// A sky faces inwards and surrounds the model. So does a hollow solid that is wound inside out,
  /// but its cavities float in it.
  bool isSky(const CappedPiece& sky, Nested nested) const {
    const CappedPiece* largest = nullptr;
    for (const CappedPiece& other : pieces_) {
      if (&other == &sky || other.kind != PieceKind::kSolid) continue;
      if (!sky.bounds.contains(other.bounds.center())) return false;
      if (largest == nullptr || other.volume > largest->volume) largest = &other;
    }
    const double share = largest != nullptr ? largest->volume / -sky.volume : 0;
    if (!(share > 0 && share < 0.5)) return false;
    const InsideTest inside(positions_, sky.triangles);
    const Vec3 middle = largest->bounds.center();
    if (!inside.contains(middle)) return false;
    return nested != Nested::kCavity || (share < kMostFloatingShare && isConvex(sky)) ||
           std::ranges::any_of(largest->triangles, [&](const IndexTriangle& t) {
             return !inside.contains(mix(middle, positions_[t[0]], kTouchingGrowth));
           });
  }

  /// Whether a sheet's openings face other pieces, as that of a cushion faces its seat.
  bool hasHiddenCaps(const CappedPiece& piece) {
    const double caps = exposure(piece, piece.caps()) * piece.capArea;
    // In a pile of scales, the rays may miss the little that shows of one.
    if (caps == 0) {
      return std::ranges::any_of(piece.own(), [&](const IndexTriangle& triangle) {
        return !isInSolid(positions_[triangle[0]]);
      });
    }
    return caps < kMostSeenOfCaps * piece.area &&
           caps < kMostSeenOfCaps * exposure(piece, piece.own()) * piece.area;
  }

  /// Both sides of a leaf are made to be seen, so a cap may cover neither.
  bool isLeaf(const CappedPiece& piece) {
    const auto [windows, area] = windowsOf(piece);
    const double least = kLeastOpenShareOfLeaf * piece.area;
    return piece.isTwoSided && area > least && exposure(piece, windows) * area > least;
  }

  /// Looks in through the caps. Furniture is another piece that stands within, or a recess of the
  /// piece's own that does not open straight away from the window, such as a seat without a bottom.
  bool isRoom(const CappedPiece& piece) {
    std::vector<IndexTriangle> windows;
    double area = 0;
    std::tie(windows, area) = windowsOf(piece);
    if (area < kLeastWindowShare * piece.area) return false;
    std::optional<InsideTest> inside;
    int views = 0, ofWalls = 0, ofOthers = 0, ofRecesses = 0;
    double awayFromWindow = 0;
    RayScatter scatter;
    scatter.spreadOver(positions_, windows, kRaysThroughWindows, [&](Vec3 point, Vec3 normal) {
      normal = normal * piece.outwards();
      const Vec3 toEye = scatter.directionFrom(normal);
      if (cast(piece, point, normal, toEye).piece != nullptr) return;
      ++views;
      const Hit hit = cast(piece, point, -normal, -toEye);
      if (hit.piece == &piece) {
        ++ofWalls;
        if (dot(point - hit.point, normal) < kLeastSetback * std::sqrt(area)) return;
        const auto [back, opening] = lookAround(piece, hit.point, hit.normal, scatter);
        if (back < kBackInDeepRecess) return;
        ++ofRecesses;
        awayFromWindow -= dot(opening, normal);
      } else if (hit.isFront && hit.piece->kind == PieceKind::kSolid) {
        if (!inside) inside.emplace(positions_, piece.triangles);
        ofOthers += int{inside->contains(hit.point + hit.normal * clearanceOf(piece)) &&
                        inside->contains(hit.piece->bounds.center())};
      }
    });
    if (awayFromWindow > ofRecesses / 2.0) ofRecesses = 0;
    return area * views >= kLeastWindowShare * piece.area * kRaysThroughWindows &&
           ofWalls >= kLeastWallShare * views &&
           ofOthers + ofRecesses >= kLeastFurnishedShare * views;
  }

  std::vector<bool> recessesOf(const CappedPiece& piece) {
    std::vector<bool> isInRecess;
    RayScatter scatter;
    for (const IndexTriangle& triangle : piece.own()) {
      const TriangleCorners p = cornersAt(positions_, triangle);
      const Vec3 middle = (p[0] + p[1] + p[2]) / 3, normal = normalized(scaledNormal(p));
      isInRecess.push_back(lookAround(piece, middle, normal, scatter).first >= kBackInRecess);
    }
    return isInRecess;
  }

 private:
  struct Hit {
    const CappedPiece* piece = nullptr;
    Vec3 point, normal;
    bool isFront = false;
  };

  static double clearanceOf(const CappedPiece& piece) {
    return kRayClearance * piece.bounds.diagonal();
  }

  /// The caps that are not on the underside, and their area.
  std::pair<std::vector<IndexTriangle>, double> windowsOf(const CappedPiece& piece) const {
    std::vector<IndexTriangle> windows;
    double area = 0;
    for (const IndexTriangle& triangle : piece.caps()) {
      const Vec3 normal = scaledNormal(cornersAt(positions_, triangle)) * piece.outwards();
      if (normal.y < -kUndersideCosine * length(normal)) continue;
      windows.push_back(triangle);
      area += length(normal) / 2;
    }
    return {windows, area};
  }

  /// Caps and skies stop no ray. Most meshes need none, so the search is built on first use.
  Hit cast(const CappedPiece& from, Vec3 point, Vec3 normal, Vec3 direction) {
    if (!search_) {
      std::vector<IndexTriangle> all;
      for (const CappedPiece& piece : pieces_) {
        if (piece.kind != PieceKind::kSky)
          all.insert(all.end(), piece.own().begin(), piece.own().end());
        owners_.resize(all.size(), &piece);
      }
      search_.emplace(positions_, std::move(all));
    }
    const Vec3 start = point + normal * clearanceOf(from);
    const auto [triangle, distance] = search_->firstOnRay(start, direction);
    if (distance == HUGE_VAL) return {};
    const Vec3 front = normalized(scaledNormal(search_->corners(triangle)));
    return {owners_[triangle], start + direction * distance, front, dot(front, direction) < 0};
  }

  bool isInSolid(Vec3 point) {
    if (!solids_) {
      std::vector<IndexTriangle> all;
      for (const CappedPiece& piece : pieces_) {
        if (piece.kind == PieceKind::kSolid)
          all.insert(all.end(), piece.triangles.begin(), piece.triangles.end());
      }
      solids_.emplace(positions_, all);
    }
    return solids_->contains(point);
  }

  /// The share of some of a piece's triangles that has air in front of it. A ray that meets the
  /// back of another piece's face started within that piece, and not in air.
  double exposure(const CappedPiece& piece, std::span<const IndexTriangle> triangles) {
    int exposed = 0;
    RayScatter scatter;
    scatter.spreadOver(positions_, triangles, kRaysForExposure, [&](Vec3 point, Vec3 normal) {
      normal = normal * piece.outwards();
      if (isInSolid(point + normal * clearanceOf(piece))) return;
      const Hit hit = cast(piece, point, normal, scatter.directionFrom(normal));
      exposed += int{hit.piece == nullptr || hit.piece == &piece ||
                     ((hit.isFront || hit.piece->isTwoSided) &&
                      dot(hit.point - point, normal) > kUnseenSlit * piece.bounds.diagonal())};
    });
    return double(exposed) / kRaysForExposure;
  }

  /// How many rays from the outside of a face come back to its piece, and where the others go.
  std::pair<int, Vec3> lookAround(const CappedPiece& piece, Vec3 point, Vec3 normal,
                                  RayScatter& scatter) {
    normal = normal * piece.outwards();
    int back = 0;
    Vec3 opening;
    for (int i = 0; i < kRaysFromRecess; ++i) {
      const Vec3 direction = scatter.directionFrom(normal);
      if (cast(piece, point, normal, direction).piece == &piece) {
        ++back;
      } else {
        opening += direction;
      }
    }
    return {back, normalized(opening)};
  }

  /// For a piece that faces inwards. A few of its faces stand for all.
  bool isConvex(const CappedPiece& piece) const {
    // The two halves of a quad may be bent against each other.
    const double slack = 0.01 * piece.bounds.diagonal();
    bool isSo = true;
    RayScatter().spreadOver(
        positions_, piece.own(), kRaysForExposure, [&](Vec3 point, Vec3 normal) {
          isSo = isSo && std::ranges::all_of(piece.own(), [&](const IndexTriangle& t) {
                   return dot(positions_[t[0]] - point, normal) > -slack;
                 });
        });
    return isSo;
  }

  std::span<const Vec3> positions_;
  std::span<CappedPiece> pieces_;
  std::optional<InsideTest> solids_;
  std::optional<TriangleSearch> search_;
  std::vector<const CappedPiece*> owners_;  ///< For each triangle of the search.
};

}  // namespace

void judgeBySight(std::span<const Vec3> positions, std::span<CappedPiece> pieces, Nested nested) {
  Sight sight(positions, pieces);
  // One sky may lie in another.
  for (bool isSky = true; isSky;) {
    CappedPiece& sky = *std::ranges::min_element(pieces, {}, [](const CappedPiece& piece) {
      return piece.kind == PieceKind::kSky ? HUGE_VAL : piece.volume;
    });
    isSky = sky.volume < 0 && sky.kind != PieceKind::kSky && sight.isSky(sky, nested);
    if (isSky) sky.kind = PieceKind::kSky;
  }
  for (CappedPiece& piece : pieces) {
    if (piece.kind == PieceKind::kSheet && pieces.size() > 1 && piece.area > 0 &&
        piece.volume > kLeastBulge * piece.area * std::sqrt(piece.area) &&
        sight.hasHiddenCaps(piece))
      piece.kind = PieceKind::kSolid;
  }
  auto solids = std::ranges::count(pieces, PieceKind::kSolid, &CappedPiece::kind);
  for (CappedPiece& piece : pieces) {
    if (piece.kind != PieceKind::kSolid) continue;
    // Whoever asks for the inside of a single leaf can only mean what its cap encloses.
    if (solids > 1 && sight.isLeaf(piece)) {
      piece.kind = PieceKind::kSheet;
      --solids;
    } else if (sight.isRoom(piece)) {
      piece.kind = PieceKind::kRoom;
      piece.isInRecess = sight.recessesOf(piece);
    }
  }
}

}  // namespace cevian
