#include <fmt/format.h>
#include "renderer/files/words.h"
#include "renderer/mesh_formats/mesh_file.h"

namespace cevian {
namespace {

class OffReader {
 public:
  explicit OffReader(const InputFile& file) : in_(file) { mesh_.source = file.path.string(); }

  Mesh read() && {
    readHeader();
    for (size_t v = 0; v < vertexCount_; ++v) readVertex();
    for (size_t f = 0; f < faceCount_; ++f) readFace();
    // The lines of edges that may follow have two numbers.
    while (in_.next()) {
      if (in_.words().size() > 3) in_.fail("the file goes on after all that its header announces");
    }
    for (Color& color : mesh_.colors) color = linear(color, verticesHaveBytes_);
    for (MeshMaterial& material : mesh_.materials)
      material.color = linear(material.color, facesHaveBytes_);
    if (hasNormals_) mesh_.cornerNormals = mesh_.cornerVertices;
    if (hasUvs_) mesh_.cornerUvs = mesh_.cornerVertices;
    return std::move(mesh_);
  }

 private:
  using Words = std::span<const std::string_view>;

  static Color linear(Color color, bool isBytes) {
    return isBytes ? srgbToLinear(color / 255) : color;
  }

  Words nextLine(size_t leastWords) {
    if (!in_.next()) in_.fail("the file ends before all that its header announces");
    if (in_.words().size() < leastWords)
      in_.fail(fmt::format("this line needs at least {} numbers", leastWords));
    return in_.words();
  }

  size_t count(std::string_view word) const {
    const std::optional<long long> number = parseInteger(word);
    if (!number || *number < 0) in_.fail(inQuotes(word) + " is not a count or an index");
    return *number;
  }

  Vec3 vectorIn(Words words) const {
    return {in_.numberIn(words[0]), in_.numberIn(words[1]), in_.numberIn(words[2])};
  }

  Color colorIn(Words words, bool& isBytes) const {
    const Color color = vectorIn(words);
    isBytes =
        isBytes || (maxComponent(color) > 1 &&
                    color == Color{std::round(color.x), std::round(color.y), std::round(color.z)});
    return color;
  }

  /// "[ST][C][N]OFF" is optional, and the counts may follow it at once.
  void readHeader() {
    std::vector<std::string_view> words;
    std::ranges::copy(nextLine(1), std::back_inserter(words));
    if (const size_t mark = lowerCase(words[0]).find("off"); mark != std::string::npos) {
      const std::string_view kinds = words[0].substr(0, mark);
      if (kinds.find_first_not_of("STCN") != kinds.npos)
        in_.fail("only OFF of three dimensions is read");
      hasUvs_ = kinds.find("ST") != kinds.npos;
      hasColors_ = kinds.find('C') != kinds.npos;
      hasNormals_ = kinds.find('N') != kinds.npos;
      words[0].remove_prefix(mark + 3);
      if (words[0].empty()) words.erase(words.begin());
      if (words.empty()) std::ranges::copy(nextLine(2), std::back_inserter(words));
    }
    if (words.size() < 2 || !parseInteger(words[0]))
      in_.fail("expected 'OFF', and the numbers of vertices, faces and edges");
    vertexCount_ = count(words[0]);
    faceCount_ = count(words[1]);
    mesh_.requireRoomFor(double(vertexCount_), double(faceCount_));
    if (6 * vertexCount_ + 2 * faceCount_ > in_.bytesLeft())
      in_.fail("the header announces more vertices and faces than the file holds");
  }

  void readVertex() {
    const size_t firstColor = hasNormals_ ? 6 : 3, plain = firstColor + (hasUvs_ ? 2 : 0);
    const Words words = nextLine(plain + (hasColors_ ? 3 : 0));
    if (words.size() > plain + (hasColors_ ? 4 : 0))
      in_.fail(
          "this vertex has more numbers than the header announces; with colours, that is 'COFF'");
    mesh_.positions.push_back(vectorIn(words));
    if (hasNormals_) mesh_.normals.push_back(vectorIn(words.subspan(3)));
    if (hasColors_) mesh_.colors.push_back(colorIn(words.subspan(firstColor), verticesHaveBytes_));
    if (hasUvs_) mesh_.uvs.push_back({in_.numberIn(words.last(2)[0]), in_.numberIn(words.back())});
  }

  void readFace() {
    const Words words = nextLine(1);
    const size_t corners = count(words[0]);
    if (corners >= words.size())
      in_.fail(fmt::format("this face lists fewer than its {} corners", corners));
    if (corners < 3) return;  // Lines and points change no surface.
    for (const std::string_view word : words.subspan(1, corners)) {
      if (count(word) >= vertexCount_)
        in_.fail(fmt::format("the face uses vertex {}, but the file has {}, numbered from 0", word,
                             vertexCount_));
      mesh_.cornerVertices.push_back(count(word));
    }
    const Words rest = words.subspan(1 + corners);
    mesh_.addFace(corners, {.material = rest.size() < 3
                                            ? kNone
                                            : mesh_.materialOfColor(colorIn(rest, facesHaveBytes_)),
                            .line = in_.line()});
  }

  StatementReader in_;
  Mesh mesh_;
  size_t vertexCount_ = 0, faceCount_ = 0;
  bool hasUvs_ = false, hasColors_ = false, hasNormals_ = false;
  bool verticesHaveBytes_ = false, facesHaveBytes_ = false;
};

}  // namespace

Mesh readOff(const InputFile& file, const Warn& /*warn*/) {
  return OffReader(file).read();
}

}  // namespace cevian
