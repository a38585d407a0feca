#pragma once

#include "interp/curves/curve_domain.h"

namespace cevian {

/// What closed curves fill, however they cross.
struct Area {
  std::vector<DataCurve> curves;
  bool isEvenOdd = false;  ///< Otherwise it holds all that the curves wind around.
};

struct Outlines {
  std::vector<DataCurve> curves;
  /// Whether any is joined from pieces. The others are curves of the area, just as they were given.
  bool areJoined = false;
};

/// Returns the curves that bound an area, within each of its clips. A clip is the union of its
/// areas. The curves do not cross, and fill the result by the even-odd rule. What has no area is
/// dropped, and so are the tiny loops that rounding leaves. Throws DomainError.
Outlines outlinesOf(const Area& area, const std::vector<std::vector<Area>>& clips = {});

struct PaintedShape {
  std::vector<DataCurve> curves;  ///< They fill it by the even-odd rule.
  /// A shape that is not filled hides nothing, but its outline divides what lies under it.
  bool isFilled = true;
};

/// Paints the shapes in order, within `page` if that is not empty, and returns the visible regions.
///
/// A piece of outline gives its shape's data to the regions on both of its sides, except that a
/// region keeps its own shape's data wherever that shape's outline runs too. If no shape is filled,
/// all that the outlines enclose is painted. Throws DomainError, with no element.
CurveDomain paintShapes(const std::vector<PaintedShape>& shapes, size_t channels,
                        const Box2& page = {});

/// The same, but no shape's data reach another's region. Where a shape is cut off, the data are
/// those of the field that it has by itself.
CurveDomain fillShapes(const std::vector<PaintedShape>& shapes, size_t channels,
                       const Box2& page = {});

/// What a region has on all of its outline.
struct RegionPaint {
  decltype(DataCurve::data) data;  ///< Several threads may call it at once.
  std::string name;
  decltype(CurveDomain::Part::opacity) opacity = {};
};

/// Cuts the plane along the outlines of all areas, and asks for the paint of each face within
/// `page`, given the sorted areas that hold it. Neighbouring faces that get the same pointer make a
/// region, and those that get null stay bare. Throws DomainError, with no element.
CurveDomain fillAreas(std::span<const Area> areas, size_t channels, const Box2& page,
                      const std::function<const RegionPaint*(std::span<const uint32_t>)>& paintOf);

}  // namespace cevian
