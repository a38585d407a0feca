#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ostream>
#include <set>
#include "interp/geometry/solid/shown_repairs.h"
#include "interp/geometry/triangle_search.h"
#include "renderer/assets/assets.h"
#include "renderer/io/mesh/mesh_file.h"
#include "tools/cevian/command.h"
#include "tools/cevian/field_arguments.h"

namespace cevian {
namespace {

class Info final : public Command {
  Usage usage() override {
    return field_.addedTo(
        {"info",
         "Say what a mesh is, and what would be repaired",
         {"cevian info scan.ply"},
         {text("mesh", "MESH", "An OBJ, PLY, OFF, STL, glTF or GLB file", mesh_).required()}},
        {"nested", "weld", "vertex_colors"});
  }

  void run(const Console& console) override {
    const std::shared_ptr<const Model> model = Assets(console.warner()).model({mesh_}, field_);
    describeCounts(*model);
    describeData(model->mesh());
    try {
      describeSolid(*model);
    } catch (const NoInsideError& error) {
      add("Inside", fmt::format("none: {}", error.what()));
      add("Border edges", error.repairs.borderEdges);
    }
    add("Self-intersections", fmt::format("{} pairs of triangles", crossingPairs(*model)));
    console.results << report_;
  }

  template <class Value>
  void add(const std::string& label, const Value& value) {
    report_ += fmt::format("{:20}{}\n", label + ":", value);
  }

  void addList(const std::string& label, const std::vector<std::string>& items) {
    add(label, items.empty() ? "none" : fmt::format("{}", fmt::join(items, ", ")));
  }

  void describeCounts(const Model& model) {
    const Mesh& mesh = model.mesh();
    const std::vector<uint32_t> welded = weldVertices(mesh.positions);
    std::vector<bool> isUsed(welded.size());
    for (const uint32_t vertex : mesh.cornerVertices) isUsed[vertex] = true;
    size_t repeats = 0;
    for (size_t v = 0; v < welded.size(); ++v) repeats += welded[v] != v ? 1 : 0;
    add("Vertices", fmt::format("{} ({} unused, {} at the position of another)", welded.size(),
                                std::count(isUsed.begin(), isUsed.end(), false), repeats));
    const size_t triangles = std::ranges::count(mesh.faceSizes, 3),
                 quads = std::ranges::count(mesh.faceSizes, 4);
    add("Faces",
        fmt::format("{} ({} triangles, {} quads, {} larger; at most {} corners)", mesh.faces.size(),
                    triangles, quads, mesh.faces.size() - triangles - quads,
                    std::ranges::max(mesh.faceSizes)));
    add("Bounds", textOf(model.bounds(), 10));
  }

  void describeData(const Mesh& mesh) {
    std::vector<std::string> data;
    if (!mesh.colors.empty()) data.emplace_back("vertex colours");
    if (!mesh.normals.empty()) data.emplace_back("normals");
    if (mesh.hasUvs()) data.emplace_back("uv");
    if (!mesh.materials.empty())
      data.push_back(fmt::format("materials ({})", mesh.materials.size()));
    std::set<std::string> textures;
    for (const MeshMaterial& material : mesh.materials) {
      if (material.texture)
        textures.insert("texture " + inQuotes(material.texture->path.filename().string()));
    }
    data.insert(data.end(), textures.begin(), textures.end());
    for (const std::string& name : mesh.propertyNames) data.push_back("property " + inQuotes(name));
    addList("Data", data);
    if (!mesh.colors.empty()) add("Vertex colours", mesh.colorReading);
    for (const auto& [title, names] :
         {std::pair{"Besides colour", mesh.unreadLooks}, {"Not shown", mesh.unreadParts}}) {
      if (!names.empty()) addList(title, {names.begin(), names.end()});
    }
    warnOfColors(mesh, [&](const std::string& fault) { add("Colours", fault); });
    for (const std::string& fault : mesh.harmlessFaults) add("Harmless", fault);
  }

  void describeParts(const ClosedMesh& solid) {
    constexpr size_t kMostListed = 12;
    add("Parts", fmt::format("{} ({} filling the space between open pieces)", solid.partCount(),
                             solid.repairs().fillings));
    if (solid.partCount() == 1) return;
    std::vector<Box3> bounds(solid.partCount());
    for (size_t face = 0; face < solid.faces().faceCount(); ++face) {
      for (const uint32_t vertex : solid.faces().verticesOf(face))
        bounds[solid.partOf(face)].extend(solid.positions()[vertex]);
    }
    for (size_t part = 0; part < std::min(bounds.size(), kMostListed); ++part)
      add(fmt::format("  {} {}", solid.isFilling(part) ? "Filling" : "Part", part + 1),
          textOf(bounds[part], 4));
    if (bounds.size() > kMostListed) add("  Not listed", bounds.size() - kMostListed);
  }

  static std::string textOf(const Box3& box, int digits) {
    const auto point = [&](Vec3 p) {
      return fmt::format("({1:.{0}g}, {2:.{0}g}, {3:.{0}g})", digits, p.x, p.y, p.z);
    };
    return point(box.low) + " to " + point(box.high);
  }

  void describeSolid(const Model& model) {
    SolidOptions options = model.solidOptions();
    const ClosedMesh solid(model.mesh().positions, model.sharedFaces(), options);
    describeParts(solid);
    // Only the single sum has to find out which shells overlap.
    options.shells = Shells::kTogether;
    const Repairs found =
        solid.partCount() == 1 && solid.repairs().shells == 1
            ? solid.repairs()
            : ClosedMesh(model.mesh().positions, model.sharedFaces(), options).repairs();
    add("Shells", fmt::format("{} ({} cavities, {} that overlap or touch another)", found.shells,
                              found.cavities, found.overlappingShells));
    add("Holes", fmt::format("{} ({} border edges)", found.holes, found.borderEdges));
    add("Non-manifold edges", found.junctionEdges);
    add("Orientation", found.turnedFaces == 0                 ? "outward"
                       : found.keptFaces == found.turnedFaces ? "inside out"
                                                              : "mixed");
    std::vector<std::string> steps;
    const auto note = [&](const char* what, size_t count) {
      if (count > 0) steps.push_back(fmt::format("{}: {}", what, count));
    };
    note("holes capped", found.holes);
    note("vertices moved to close cracks", found.crackVertices);
    note("faces turned over", found.turnedFaces);
    note("faces without area left out", found.degenerateFaces);
    note("duplicate faces left out", found.duplicateFaces);
    note("faces of inner walls and fins left out", found.innerFaces);
    note("faces of loose sheets left out", found.sheetFaces);
    addList("Repairs", steps);
    if (const ShownRepairs shown(solid, kLeastTellingShare / 10); shown.caps + shown.leftOut > 0) {
      add("Seen from outside", fmt::format("{} is caps, and {} is left out",
                                           asPercentage(shown.caps), asPercentage(shown.leftOut)));
    }
  }

  static size_t crossingPairs(const Model& model) {
    const TriangleSearch search(model.mesh().positions, model.faces().triangles());
    size_t pairs = 0;
    for (size_t t = 0; t < search.size(); ++t)
      pairs += std::ranges::count_if(search.crossings(search.corners(t)),
                                     [&](uint32_t other) { return other > t; });
    return pairs;
  }

  std::string mesh_, report_;
  FieldArguments field_;
};

}  // namespace

const CommandMaker kInfoCommand = makeCommand<Info>;

}  // namespace cevian
