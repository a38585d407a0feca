#include "interp/api/domains.h"
#include "interp/api/host_arrays.h"
#include "interp/applications/cut/atlas.h"
#include "interp/applications/cut/cut.h"

using namespace cevian;
using namespace cevian::api;

/// The arrays have the skin of all pieces first, and then their new faces.
struct cevian_pieces {
  std::shared_ptr<const HostShape> shape;
  JoinedPieces joined;
  size_t channels;
  std::vector<std::array<int32_t, 5>> triangles = {};
  std::vector<Vec2> uvs = {};
  std::vector<float> atlas = {};
};

namespace {

cevian_pieces painted(const cevian_field& field, const ClosedMesh& solid,
                      std::span<const Piece> pieces, int side) {
  cevian_pieces result = {field.shape, {pieces, solid}, field.field->channels()};
  const JoinedPieces& joined = result.joined;
  const auto add = [&](const IndexTriangle& vertices, size_t piece, int64_t face) {
    const auto [a, b, c] = vertices;
    result.triangles.push_back({int32_t(a), int32_t(b), int32_t(c), int32_t(piece), int32_t(face)});
  };
  for (size_t piece = 0, t = 0; piece < pieces.size(); ++piece) {
    for (; t < joined.ends[piece].first; ++t)
      add(joined.skin[t].vertices, piece,
          solid.givenFace(solid.faces().faceOf(joined.skin[t].source)));
  }
  for (size_t piece = 0, t = 0; piece < pieces.size(); ++piece) {
    for (; t < joined.ends[piece].second; ++t) add(joined.cuts[t].vertices, piece, -1);
  }
  result.uvs.resize(3 * joined.skin.size());
  result.atlas.resize(size_t(side) * side * result.channels);
  if (joined.cuts.empty()) return result;
  const Atlas atlas(joined.positions, joined.cuts, side);
  for (size_t corner = 0; corner < 3 * joined.cuts.size(); ++corner)
    result.uvs.push_back(atlas.uvOf(corner / 3, int(corner % 3)));
  double done = 0;
  atlas.paint(
      *field.field, solid, result.atlas,
      [](auto values, auto texel) { std::ranges::copy(values, texel.begin()); },
      [&](double fraction) { reportFraction(done += fraction); });
  return result;
}

/// `cut` makes the pieces of a solid.
template <class Cut>
cevian_status createPieces(const cevian_field* field, size_t side, cevian_pieces** pieces,
                           const Cut& cut) {
  return create(pieces, [&] {
    const ClosedMesh& solid = required(field, "field").shape->solid("pieces need");
    if (side < kSmallestAtlas || side > kLargestAtlas)
      throw std::invalid_argument("an atlas has from 8 to 16384 texels a side");
    return field->runner.resultOf([&] { return painted(*field, solid, cut(solid), int(side)); });
  });
}

}  // namespace

cevian_status cevian_field_cut(const cevian_field* field, const cevian_array* planes,
                               size_t atlas_side, cevian_pieces** pieces) {
  return createPieces(field, atlas_side, pieces, [&](const ClosedMesh& solid) {
    const Table rows = HostArray(planes, "planes", 6).table();
    std::vector<Plane> own;
    for (size_t i = 0; i < rows.rows(); ++i) {
      const Vec3 point = pointAt(rows.row(i), 0), normal = pointAt(rows.row(i), 1);
      if (!isFinite(point + normal) || normal == Vec3{})
        throw std::invalid_argument("a plane needs finite numbers, and a normal that is not zero");
      own.push_back({point, normalized(normal)});
    }
    return cutByPlanes(solid, own);
  });
}

cevian_status cevian_field_shatter(const cevian_field* field, size_t count, uint64_t seed,
                                   size_t atlas_side, cevian_pieces** pieces) {
  return createPieces(field, atlas_side, pieces, [&](const ClosedMesh& solid) {
    if (count < 1 || count > kMostPieces)
      throw std::invalid_argument("there can be from 1 to 10000 pieces");
    return shatter(solid, count, seed);
  });
}

void cevian_pieces_destroy(cevian_pieces* pieces) {
  delete pieces;
}

cevian_status cevian_pieces_arrays(const cevian_pieces* pieces, cevian_piece_arrays* arrays) {
  return guarded([&] {
    const auto& [shape, joined, channels, triangles, uvs, atlas] = required(pieces, "pieces");
    required(arrays, "arrays") = {
        {joined.positions.data(), joined.positions.size(), 3, 0, CEVIAN_DOUBLE},
        {triangles.data(), triangles.size(), 5, 0, CEVIAN_INT32},
        {uvs.data(), uvs.size(), 2, 0, CEVIAN_DOUBLE},
        {atlas.data(), atlas.size() / channels, channels, 0, CEVIAN_FLOAT}};
  });
}

cevian_status cevian_pieces_carry(const cevian_pieces* pieces, const cevian_array* data, int rate,
                                  const cevian_output* corners) {
  return guarded([&] {
    const ClosedMesh& solid = required(pieces, "pieces").shape->solid("");
    const HostArray given(data, "data");
    const std::vector<uint32_t> rows =
        rowsOfCorners(given, rate, solid.givenFaces(), solid.givenVertexCount());
    Table carried(3 * pieces->triangles.size(), given.columns());
    for (size_t corner = 0; corner < 3 * pieces->joined.skin.size(); ++corner) {
      for (size_t c = 0; c < given.columns(); ++c) {
        carried(corner, c) =
            carriedTo(pieces->joined.skin[corner / 3], int(corner % 3), solid,
                      [&](const CornerSource& source) {
                        return source.blend([&](uint32_t own) { return given(rows[own], c); });
                      });
      }
    }
    HostOutput(corners, carried.rows(), carried.columns()).set(carried);
  });
}
