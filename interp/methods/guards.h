// Every tuned number on which the tolerance of the fast evaluators rests.
//
// A tuned number that is not here affects only the speed, and its comment says so. Before you
// loosen one of these, run tools/measure-margins, which finds how far each can go before the
// tolerance fails. docs/theory.md explains the estimates that they belong to.
#pragma once

namespace cevian {

struct Guards {
  // The expansions of the tree's nodes.

  /// A node's error at a distance r is taken as this times (reach / r)^8. The worst case, with all
  /// of a node's area in line with the point, has a factor of 21.
  float nodeError = 1.4F;
  /// In a double layer, the worst case has a factor of 6, and one power of the distance less.
  double doubleLayerError = 6.0 / 21;
  /// A series that ends at an even degree errs so many times more than its degree suggests, as the
  /// next term does not cancel over a symmetric node.
  float evenDegreeError = 1.2F;
  /// An error in a node's weight counts times the difference between its data and the point's
  /// value. Detail averages out in a node's error, so a child's own variation counts by this share.
  float finerData = 0.75F;
  /// No point uses a node from nearer than this, in units of the node's squared radius. Closer in,
  /// the series converges too slowly for its first missing term to stand for the rest.
  float nodeDistanceSquared = 4;
  /// Large nodes are few, but they are often bent or long, and then they all err the same way. The
  /// error of a node with more than this radius, in a mesh of unit size, counts so many times.
  double largeNodeRadius = 1.0 / 24, largeNodeError = 2;
  /// A sliver can lie in line with the point, which is the worst case. So in a node's reach, a
  /// needle's area counts as lying at this multiple of its corners' squared distance.
  double sliverReach = 1.2;
  /// Errors of either sign add up to this times the root of their sum of squares.
  float randomErrors = 1.4F;
  /// On a regular mesh many errors have one sign. They add up to this share of their plain sum.
  float alignedErrors = 0.14F;
  /// A sum of expansions in single precision loses this share of its terms' sizes to rounding.
  float nodeRounding = 0x1p-22F;

  // Near triangles in single precision.

  /// Quadrature errs by this times (radius / distance)^4 of a triangle's weight. Of random
  /// triangles, 99 in 100 err by less, and half by less than a twentieth of it.
  float quadratureError = 0.25F;
  /// Quadrature is used only while a triangle's radius over its distance, squared, is below this.
  /// Nearer to the triangle, the estimate above is too low.
  float quadratureNearness = 0.42F;
  /// Rounding costs quadrature and the closed form these shares of their terms' sizes.
  float quadratureRounding = 0x1p-21F, closedFormRounding = 0x1p-20F;
  /// Part of a triangle's error does not depend on the data, and a fan of slivers has it all one
  /// way. That part is this times the error and the square of radius over distance.
  float alignedTriangleErrors = 1.6F;

  // The far field that the points of a cell share.

  /// A source is far from a cell beyond this many halves of the cell's longest side. Large cells
  /// keep more room, as most of a sum can come from their nearest far sources.
  double cellSeparation = 1.5, largeCellSeparation = 1.8;
  /// Far sources are spread out, so the Chebyshev coefficients shrink by about this much from one
  /// order to the next.
  double cellDecay = 8;
  /// A polynomial errs by this share of the sizes of its highest coefficients. In measurements,
  /// about 1 in 30 erred by more, and half by less than half of it. A flat cell has fewer such
  /// terms, which more often peak together.
  double cellError = 0.25, flatCellError = 0.5;
  /// The same separation and decay for edges in the plane, where all later orders count in full.
  double planeSeparation = 2, planeDecay = 3.5;

  // The polynomials of the cache.

  /// The method under a cache gets the first share of the tolerance, and a cell's polynomial may
  /// add the second.
  double shareUnderCache = 0.7, shareOfFit = 0.5;
  /// A polynomial errs by this share of the sizes of its highest coefficients.
  double fitError = 0.2;
  /// The largest error at a cell's check points counts so many times.
  double checkError = 1.5;
  /// Data within this share of a cell's side around it may have a peak that no sample shows.
  double checkedMargin = 0.25;
  /// A pole may be near if the least sum of weights in a cell is under this share of their lower
  /// quartile.
  double leastWeightShare = 0.45;

  // What is not checked against the point's sum of weights afterwards.

  /// A node's estimated error in a gradient counts so many times.
  double gradientError = 3;
  /// Near polygon faces are divided by the tree's sum of weights, and so add to its error. The tree
  /// then gets only this share of the tolerance.
  double shareBesideFaces = 0.6;
  /// In single precision, the plain sum of those faces' errors may be this share of the tree's.
  double shareOfQuickFaces = 0.25;
  /// Data that are linear on a face or a piece of texture to within this share of the tolerance
  /// count as linear.
  double negligibleShare = 0.05;
  /// One patch of texture may err by this share of the tolerance. The patches' errors have either
  /// sign, and largely cancel.
  double shareOfPatch = 0.2;
  /// A patch is summed whole only while its radius over its distance, squared, is below this.
  double patchNearness = 0.4;
  /// A patch's colour errs in quadrature by this times its residual and (radius / distance)^5, and
  /// its weight by the second number times (radius / distance)^8.
  double patchResidualError = 2, patchKernelError = 0.1;
  /// On a polygon, uv are not linear. What that costs a piece of the tree may be this share of the
  /// tolerance, since neighbouring pieces err in opposite ways.
  double shareOfBend = 1;
  /// A patch of a texture that repeats is read from a mipmap in which it spans at most this many
  /// texels, over the tolerance.
  double texelsAcrossRepeats = 0.1;

  // Textures that are filtered over a footprint.

  /// Taking a part's colours as linear errs by this times the typical size of the rest, and the
  /// square of its radius over its distance.
  double linearPartError = 0.06;
  /// Colours that typically miss linear ones by this share of the tolerance count as linear.
  double shareOfLinearPart = 0.25;
  /// A part is read from a mipmap in which it spans at most this many texels, or the second number
  /// if it lies at an edge of its triangle.
  double texelsAcrossPart = 32, texelsAcrossEdgePart = 128;

  // The rest is held by harmonic_test.cpp and sampled_test.cpp, and not by tools/measure-margins.

  // Harmonic fields in a mesh.

  /// The misfit at the checked places of the surface may be this share of the tolerance.
  double shareOfMisfit = 0.8;
  /// The equations at the nodes are solved to this share of that misfit.
  double shareUnsolved = 0.25;
  /// The tree gets this share of the tolerance, most of which it does not use.
  double shareOfLayer = 0.3;

  // Fields that are sampled in a dense batch.

  /// A cell tries a polynomial if the surface is so many of its radii from its centre. Nearer to
  /// it, detail in the data can lie between the samples.
  double sampledClearance = 1;
  /// The polynomial may differ by this share of the tolerance from its samples, and from one of a
  /// degree less.
  double shareOfSampledFit = 0.6;

  // Maximum entropy weights in single precision.

  /// Newton's method stops once its decrement is this share of the tolerance.
  double shareOfDecrement = 0.1;
  /// A face's ρ is found in double precision below this times its perimeter, over the tolerance.
  double quickRhoRounding = 1.5e-6;
  /// The rounding of the vertices matters if λ is longer than this times the tolerance.
  double quickSteepness = 4e6;

  // The rays of positive mean value fields.

  /// The error counts as so many times the root of the summed squares of what is not smooth.
  double rayNoise = 2;
  /// A point casts at least this many rays, times the largest change of the data within a triangle,
  /// over the tolerance.
  double raysForSpot = 2;
};

// The program that measures the margins builds the library with numbers that it can change.
#ifdef CEVIAN_VARIABLE_GUARDS
inline Guards kGuards;
#else
inline constexpr Guards kGuards;
#endif

}  // namespace cevian
