#include <fmt/format.h>
#include <utility>
#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/mesh/minor_faults.h"
#include "renderer/io/mesh/vertex_colors.h"
#include "renderer/io/words.h"

namespace cevian {
namespace {

struct GivenColor {
  Color numbers;
  bool isWrittenAsIntegers;

  bool operator==(const GivenColor&) const = default;
};

/// The format has integers for bytes and floats for fractions, but writers print 1.0 as "1", and
/// some 255 as "255.0". So whole numbers are bytes if others that are written alike exceed 1.
std::vector<Color> linearColors(std::span<const GivenColor> given, const ColorRule& rule,
                                std::string* reading = nullptr) {
  std::array<bool, 2> hasBytes = {};
  for (const auto& [numbers, asIntegers] : given) {
    if (fitsBytes(numbers) && maxComponent(numbers) > 1) hasBytes[size_t(asIntegers)] = true;
  }
  const auto isBytes = [&](const GivenColor& color) {
    return hasBytes[size_t(color.isWrittenAsIntegers)] && fitsBytes(color.numbers);
  };
  std::vector<Color> bytes, fractions, colors;
  for (const GivenColor& color : given)
    (isBytes(color) ? bytes : fractions).push_back(color.numbers);
  const std::string ofBytes = rule.makeLinear(bytes, 255), ofFractions = rule.makeLinear(fractions);
  if (reading != nullptr) *reading = bytes.empty() ? ofFractions : ofBytes;
  for (auto nextBytes = bytes.begin(), nextFractions = fractions.begin();
       const GivenColor& color : given)
    colors.push_back(isBytes(color) ? *nextBytes++ : *nextFractions++);
  return colors;
}

class OffReader {
 public:
  explicit OffReader(const InputFile& file) : in_(file) { mesh_.source = file.path.string(); }

  Mesh read(VertexColors asked) && {
    ColorRule rule(asked);
    in_.onComment([&](std::string_view text) {
      if (mesh_.positions.empty()) rule.readHeaderComment(text);
    });
    readHeader();
    for (size_t v = 0; v < vertexCount_; ++v) readVertex();
    for (size_t f = 0; f < faceCount_; ++f) readFace();
    // The lines of edges that may follow have two numbers.
    while (in_.next()) {
      if (in_.words().size() > 3) in_.fail("the file goes on after all that its header announces");
    }
    mesh_.colors = linearColors(vertexColors_, rule, &mesh_.colorReading);
    faults_.settle(mesh_);
    for (const Color color : linearColors(faceColors_, rule)) mesh_.materials.push_back({color});
    if (hasNormals_) mesh_.cornerNormals = mesh_.cornerVertices;
    if (hasUvs_) mesh_.cornerUvs = mesh_.cornerVertices;
    return std::move(mesh_);
  }

 private:
  using Words = std::span<const std::string_view>;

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
    return {in_.anyNumberIn(words[0]), in_.anyNumberIn(words[1]), in_.anyNumberIn(words[2])};
  }

  GivenColor colorIn(Words words) const {
    return {{in_.numberIn(words[0]), in_.numberIn(words[1]), in_.numberIn(words[2])},
            std::ranges::all_of(words.first(3), [](std::string_view word) {
              return parseInteger(word).has_value();
            })};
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
          "this line has more numbers than one vertex; give each its own line, and start a file "
          "with colours by 'COFF'");
    if (!isFinite(mesh_.positions.emplace_back(vectorIn(words))))
      faults_.noteVertex(mesh_.positions.size() - 1);
    if (hasNormals_) mesh_.normals.push_back(faults_.checkNormal(vectorIn(words.subspan(3))));
    if (hasColors_) vertexColors_.push_back(colorIn(words.subspan(firstColor)));
    if (hasUvs_)
      mesh_.uvs.push_back(
          faults_.checkUv({in_.anyNumberIn(words.last(2)[0]), in_.anyNumberIn(words.back())}));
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
    mesh_.addFace(corners,
                  {.material = materialIn(words.subspan(1 + corners)), .line = in_.line()});
  }

  uint32_t materialIn(Words words) {
    if (words.size() == 1 && !std::exchange(hasColorNumbers_, true))
      mesh_.colorFaults.push_back(
          in_.location().describe("colours given by their number in a colour map are ignored"));
    if (words.size() < 3) return kNone;
    const GivenColor color = colorIn(words);
    if (faceColors_.empty() || faceColors_.back() != color) faceColors_.push_back(color);
    return faceColors_.size() - 1;
  }

  StatementReader in_;

  Mesh mesh_;
  MinorFaults faults_{[this] { return in_.location(); }};
  size_t vertexCount_ = 0, faceCount_ = 0;
  bool hasUvs_ = false, hasColors_ = false, hasNormals_ = false, hasColorNumbers_ = false;
  std::vector<GivenColor> vertexColors_, faceColors_;
};

}  // namespace

Mesh readOff(const InputFile& file, const Warn& /*warn*/, VertexColors colors) {
  return OffReader(file).read(colors);
}

}  // namespace cevian
