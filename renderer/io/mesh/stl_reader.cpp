#include <fmt/format.h>
#include <map>

#include "renderer/io/bytes.h"
#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/mesh/vertex_colors.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

constexpr size_t kStlHeader = 84, kStlFacet = 50;

void addCorner(Mesh& mesh, Vec3 position) {
  mesh.cornerVertices.push_back(mesh.positions.size());
  mesh.positions.push_back(position);
}

/// A facet's last two bytes may hold five bits for each of red, green and blue. Materialise Magics
/// has "COLOR=" and the colour of the whole in the header, red in the low bits, and the top bit
/// clear for a facet with its own. VisCAM and SolidView have blue there, and the top bit set.
void readFacetColors(std::string_view bytes, const ColorRule& rule, Mesh& mesh) {
  constexpr std::string_view kMark = "COLOR=";
  const size_t mark = bytes.substr(0, kStlHeader - 7).find(kMark);
  const bool isMagics = mark != bytes.npos;
  const auto bitsOf = [&](size_t facet) {
    return loadNumber<uint16_t>(&bytes[kStlHeader + kStlFacet * (facet + 1) - 2]);
  };
  // Programs that write only the colour of the whole leave these bytes at 0, which would be black.
  bool hasOwnColors = false;
  for (size_t facet = 0; facet < mesh.faces.size(); ++facet) hasOwnColors |= bitsOf(facet) != 0;

  std::map<int, uint32_t> materials;
  for (size_t facet = 0; facet < mesh.faces.size(); ++facet) {
    const int bits = bitsOf(facet);
    const bool isOwn = hasOwnColors && (bits < 0x8000) == isMagics;
    if (!isOwn && !isMagics) continue;
    const auto [material, isNew] = materials.try_emplace(isOwn ? bits : -1, materials.size());
    mesh.faces[facet].material = material->second;
    if (!isNew) continue;
    const auto level = [&](int c) -> double {
      return isOwn ? bits >> 5 * (isMagics ? c : 2 - c) & 31
                   : uint8_t(bytes[mark + kMark.size() + c]);
    };
    rule.makeLinear(
        {&mesh.materials.emplace_back(MeshMaterial{{level(0), level(1), level(2)}}).color, 1},
        isOwn ? 31 : 255);
  }
}

void readBinaryStl(std::string_view bytes, size_t count, Mesh& mesh) {
  mesh.requireRoomFor(0, double(count));
  mesh.positions.reserve(3 * count);
  for (size_t facet = 0; facet < count; ++facet) {
    for (size_t corner = 1; corner <= 3; ++corner) {
      const char* at = &bytes[kStlHeader + kStlFacet * facet + 12 * corner];
      addCorner(mesh,
                {loadNumber<float>(at), loadNumber<float>(at + 4), loadNumber<float>(at + 8)});
      if (!isFinite(mesh.positions.back()))
        throw InputError({mesh.source},
                         fmt::format("facet {} holds a number that is not finite", facet + 1));
    }
    mesh.addFace(3, {});
  }
}

void readTextStl(StatementReader in, Mesh& mesh) {
  size_t corners = 0;
  bool isInSolid = false;
  while (in.next()) {
    const std::string keyword = lowerCase(in.keyword());
    if (keyword == "vertex") {
      if (in.argumentCount() > 3) in.fail("a vertex has three numbers");
      addCorner(mesh, {in.number(0), in.number(1), in.number(2)});
      ++corners;
    } else if (keyword == "endloop") {
      if (corners < 3) in.fail("a facet needs at least three vertices");
      mesh.addFace(std::exchange(corners, 0), {.line = in.line()});
    } else if (corners > 0) {
      in.fail("expected 'vertex' or 'endloop', but found " + inQuotes(in.keyword()));
    } else if (keyword.starts_with("solid") || keyword.starts_with("endsolid") ||
               keyword == "end") {
      isInSolid = keyword[0] == 's';
    } else if (keyword != "facet" && keyword != "outer" && keyword != "endfacet" &&
               keyword != "color") {
      in.fail(inQuotes(in.keyword()) + " is not a word of STL");
    }
  }
  if (isInSolid || corners > 0) in.fail("the file ends before 'endsolid'");
}

}  // namespace

Mesh readStl(const InputFile& file, const Warn& /*warn*/, VertexColors colors) {
  std::string bytes = file.readBytes();
  Mesh mesh;
  mesh.source = file.path.string();
  const size_t count = bytes.size() < kStlHeader ? 0 : loadNumber<uint32_t>(&bytes[kStlHeader - 4]);
  const size_t size = kStlHeader + kStlFacet * count;
  // A binary file's header may start with "solid" too, so its size and its bytes decide.
  const auto isControl = [](char c) { return c > 0 && c < 7; };
  const std::string start = bytes.substr(0, 1000);
  const bool isText = bytes.size() != size && start.find(std::string(3, '\0')) == start.npos &&
                      std::ranges::none_of(start, isControl);
  if (isText) {
    readTextStl({file, decodeText(std::move(bytes), file.at())}, mesh);
  } else if (bytes.size() < size || bytes.size() >= size + kStlFacet) {
    throw InputError(file.at(),
                     fmt::format("the header announces {} facets, but the file holds {}", count,
                                 (std::max(bytes.size(), kStlHeader) - kStlHeader) / kStlFacet));
  } else {
    readBinaryStl(bytes, count, mesh);
    readFacetColors(bytes, ColorRule(colors), mesh);
  }
  return mesh;
}

}  // namespace cevian
