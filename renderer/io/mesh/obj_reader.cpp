#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/mesh/minor_faults.h"
#include "renderer/io/mesh/side_files.h"
#include "renderer/io/mesh/vertex_colors.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

/// Exporters give white to the vertices of textured faces, where it means "no paint".
void uncoverTextures(Mesh& mesh) {
  const auto isWhite = [](Color color) { return maxComponent(grey(1) - color) < 1e-6; };
  bool isTextured = false;
  for (size_t face = 0, corner = 0; face < mesh.faces.size(); corner += mesh.faceSizes[face++]) {
    const uint32_t material = mesh.faces[face].material;
    if (material == kNone || !mesh.materials[material].texture) continue;
    isTextured = true;
    for (const uint32_t vertex :
         std::span(mesh.cornerVertices).subspan(corner, mesh.faceSizes[face])) {
      if (!isWhite(mesh.colors[vertex])) return;
    }
  }
  if (!isTextured || !mesh.hasUvs()) return;
  if (std::ranges::all_of(mesh.colors, isWhite)) return mesh.colors.clear();
  mesh.colorsAreTints = true;
  for (MeshMaterial& material : mesh.materials) material.color = grey(1);
}

/// Gathers the vertex colours of an OBJ file.
class ObjColors {
 public:
  explicit ObjColors(VertexColors asked) : rule_(asked) {}

  /// Takes the numbers that follow a vertex's position as its colour.
  void add(size_t vertex, Color numbers) {
    numbers_.resize(vertex + 1);
    numbers_.back() = numbers;
  }

  /// Takes any comment. ZBrush keeps its colours in some, and those in the header may name the
  /// program that wrote the file. Returns false for colours that are cut short.
  bool readComment(std::string_view text, bool isInHeader) {
    // Each vertex has eight hexadecimal digits: a mask, then red, green and blue.
    const std::string_view digits = text.starts_with("MRGB ") ? trim(text.substr(5)) : "";
    if (!digits.empty() && digits.find_first_not_of("0123456789abcdefABCDEF") == digits.npos) {
      for (size_t at = 0; at + 8 <= digits.size(); at += 8) {
        uint32_t bits = 0;
        std::from_chars(&digits[at], &digits[at] + 8, bits, 16);
        polypaint_.push_back(
            Color{double(bits >> 16 & 255), double(bits >> 8 & 255), double(bits & 255)});
      }
      return digits.size() % 8 == 0;
    }
    if (isInHeader) rule_.readHeaderComment(text);
    return true;
  }

  /// Gives the colours to a mesh that already has its faces and materials.
  void giveTo(Mesh& mesh) && {
    const Location file = {mesh.source};
    const bool isPolypaint = numbers_.empty();
    if (isPolypaint && polypaint_.size() > mesh.positions.size())
      return mesh.colorFaults.push_back(
          file.describe("there are more #MRGB colours than vertices, so they are ignored"));
    if (isPolypaint) numbers_.assign(polypaint_.begin(), polypaint_.end());
    std::vector<Color> given;
    for (const std::optional<Color>& color : numbers_) {
      if (color) given.push_back(*color);
    }
    if (given.empty()) return;
    if (given.size() < mesh.positions.size()) {
      mesh.colorFaults.push_back(
          file.describe(fmt::format("only {} of {} vertices have a colour; the others are grey",
                                    given.size(), mesh.positions.size())));
    }
    mesh.colorReading = rule_.makeLinear(given, isPolypaint ? 255 : 0);
    numbers_.resize(mesh.positions.size());
    for (auto next = given.begin(); const std::optional<Color>& color : numbers_)
      mesh.colors.push_back(color ? *next++ : kDefaultColor);
    uncoverTextures(mesh);
  }

 private:
  ColorRule rule_;

  std::vector<std::optional<Color>> numbers_;
  std::vector<Color> polypaint_;
};

class ObjReader {
 public:
  ObjReader(const InputFile& file, const Warn& warn, VertexColors asked)
      : in_(file), warn_(warn), colors_(asked) {
    mesh_.source = file.path.string();
  }

  Mesh read() && {
    in_.onComment([this](std::string_view text) {
      if (!colors_.readComment(text, mesh_.positions.empty()))
        in_.fail("#MRGB needs eight digits for each vertex");
    });
    while (in_.next()) readStatement();
    checkIndices(mesh_.cornerVertices, mesh_.positions.size(), "vertex");
    // Some exporters write indices for data that they leave out altogether.
    if (mesh_.uvs.empty()) std::ranges::fill(mesh_.cornerUvs, kNone);
    if (mesh_.normals.empty()) std::ranges::fill(mesh_.cornerNormals, kNone);
    checkIndices(mesh_.cornerUvs, mesh_.uvs.size(), "texture coordinate");
    checkIndices(mesh_.cornerNormals, mesh_.normals.size(), "normal");
    faults_.settle(mesh_);
    finishMaterials();
    std::move(colors_).giveTo(mesh_);
    return std::move(mesh_);
  }

 private:
  void readStatement() {
    const std::string_view keyword = in_.keyword();
    if (keyword == "v") return readVertex();
    if (keyword == "f") return readFace();
    if (keyword == "vn") return mesh_.normals.push_back(faults_.checkNormal(vectorFrom(0)));
    if (keyword == "vt") {
      return mesh_.uvs.push_back(
          faults_.checkUv({in_.anyNumber(0), in_.argumentCount() > 1 ? in_.anyNumber(1) : 0}));
    }
    if (keyword == "s") return readSmoothingGroup();
    if (keyword == "usemtl") return useMaterial();
    if (keyword == "mtllib") return readLibraries();
    if (keyword == "o") return relabel(&Mesh::Label::object);
    if (keyword == "g") return relabel(&Mesh::Label::group);

    if (keyword == "l" || keyword == "p") return void(mesh_.unreadParts.insert("points and lines"));
    static const std::set<std::string_view> harmless = {
        "vp",    "mg",       "usemap",   "maplib",     "lod",
        "bevel", "c_interp", "d_interp", "shadow_obj", "trace_obj"};
    if (!harmless.contains(keyword) && unknownKeywords_.size() < 3 &&
        unknownKeywords_.emplace(keyword).second) {
      warn_(in_.location().describe(inQuotes(keyword) + " statements are ignored"));
    }
  }

  Vec3 vectorFrom(size_t first) const {
    return {in_.anyNumber(first), in_.anyNumber(first + 1), in_.anyNumber(first + 2)};
  }

  /// "x y z", with a weight that only free-form curves use, or with "r g b" and perhaps alpha.
  void readVertex() {
    const size_t count = in_.argumentCount();
    mesh_.positions.push_back(vectorFrom(0));
    if (count == 4) in_.number(3);
    if (count == 5 || count > 7)
      in_.fail(fmt::format("a vertex has 3, 4, 6 or 7 numbers, not {}", count));
    const size_t vertex = mesh_.positions.size() - 1;
    const Color color = count < 6 ? Color{} : vectorFrom(3);
    if (!isFinite(mesh_.positions.back()) || !isFinite(color)) faults_.noteVertex(vertex);
    if (count >= 6) colors_.add(vertex, isFinite(color) ? color : Color{});
  }

  void readFace() {
    if (in_.argumentCount() < 3) return faults_.noteShortFace();
    for (size_t i = 0; i < in_.argumentCount(); ++i) {
      std::string_view rest = in_.argument(i);
      mesh_.cornerVertices.push_back(takeIndex(rest, mesh_.positions.size()));
      mesh_.cornerUvs.push_back(takeIndex(rest, mesh_.uvs.size()));
      mesh_.cornerNormals.push_back(takeIndex(rest, mesh_.normals.size()));
      if (mesh_.cornerVertices.back() == kNone || !rest.empty()) {
        in_.fail(inQuotes(in_.argument(i)) + " is not a corner, such as 7, 7/2, 7//3 or 7/2/3");
      }
    }
    face_.line = in_.line();
    mesh_.addFace(in_.argumentCount(), face_);
  }

  /// Negative indices count back from the `countSoFar` elements.
  uint32_t takeIndex(std::string_view& rest, size_t countSoFar) const {
    const std::string_view word = rest.substr(0, rest.find('/'));
    rest.remove_prefix(std::min(word.size() + 1, rest.size()));
    if (word.empty()) return kNone;
    const std::optional<long long> number = parseInteger(word);
    if (!number) in_.fail(inQuotes(word) + " is not an index");
    if (*number == 0) in_.fail("indices start at 1, not 0");
    const long long index =
        *number > 0 ? *number - 1 : *number + static_cast<long long>(countSoFar);
    if (index < 0 || index >= kNone) in_.fail(fmt::format("the index {} is out of range", *number));
    return static_cast<uint32_t>(index);
  }

  void readSmoothingGroup() {
    const std::string name = lowerCase(in_.name());
    face_.smoothingGroup = name == "off" || name == "0"
                               ? 0
                               : groups_.try_emplace(name, groups_.size() + 1).first->second;
  }

  void relabel(std::string Mesh::Label::*part) {
    Mesh::Label label = mesh_.labels.empty() ? Mesh::Label{} : mesh_.labels.back();
    label.*part = in_.name();
    face_.label = mesh_.labels.size();
    mesh_.labels.push_back(std::move(label));
  }

  void useMaterial() {
    relabel(&Mesh::Label::material);
    const auto [use, isNew] = uses_.try_emplace(in_.name(), uses_.size(), in_.location());
    face_.material = use->second.first;
  }

  /// The line holds one name with spaces in it, or several names.
  void readLibraries() {
    std::vector<InputFile> files = {in_.fileNamed(in_.name())};
    if (in_.argumentCount() > 1 && lowerCase(in_.argument(0)).ends_with(".mtl")) {
      files.clear();
      for (size_t i = 0; i < in_.argumentCount(); ++i) {
        files.push_back(in_.fileNamed(std::string(in_.argument(i))));
      }
    }
    for (const InputFile& file : files) {
      mesh_.libraries.push_back(file.path);
      try {
        file.requireReadable();
      } catch (const InputError& error) {
        // Meshes are often passed on without their library.
        mesh_.colorFaults.push_back(std::string(error.what()) + "; going on without its materials");
        lacksLibrary_ = true;
        continue;
      }
      library_.merge(readMtl(file));
    }
  }

  void checkIndices(const std::vector<uint32_t>& indices, size_t count, const char* kind) const {
    size_t corner = 0;
    for (size_t face = 0; face < mesh_.faces.size(); ++face) {
      for (const size_t end = corner + mesh_.faceSizes[face]; corner < end; ++corner) {
        if (indices[corner] == kNone || indices[corner] < count) continue;
        throw InputError(mesh_.locate(face), fmt::format("the face uses {} {}, but the file has {}",
                                                         kind, indices[corner] + 1, count));
      }
    }
  }

  void finishMaterials() {
    if (library_.empty()) {
      for (Mesh::Face& face : mesh_.faces) face.material = kNone;
      return;
    }
    mesh_.materials.resize(uses_.size());
    for (const auto& [name, use] : uses_) {
      if (library_.contains(name)) {
        mesh_.materials[use.first] = library_[name];
      } else if (!lacksLibrary_) {
        mesh_.materials[use.first].shortfall =
            "is grey (" + use.second.describe("no library has the material " + inQuotes(name)) +
            ")";
      }
    }
  }

  StatementReader in_;
  const Warn& warn_;
  Mesh mesh_;
  Mesh::Face face_;
  ObjColors colors_;
  MinorFaults faults_{[this] { return in_.location(); }};
  bool lacksLibrary_ = false;
  std::map<std::string, MeshMaterial> library_;
  std::map<std::string, std::pair<uint32_t, Location>> uses_;
  std::map<std::string, uint32_t> groups_;
  std::set<std::string> unknownKeywords_;
};

}  // namespace

Mesh readObj(const InputFile& file, const Warn& warn, VertexColors colors) {
  return ObjReader(file, warn, colors).read();
}

}  // namespace cevian
