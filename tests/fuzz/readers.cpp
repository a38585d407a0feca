// libFuzzer's entry to the reader that CEVIAN_FUZZ names. tools/fuzz runs it.

#include <cstdlib>
#include <map>

#include "renderer/assets/model.h"
#include "renderer/io/curves/curves_file.h"
#include "renderer/io/mesh/mesh_file.h"
#include "renderer/io/mesh/side_files.h"
#include "renderer/io/table_file.h"

namespace cevian {
namespace {

void ignore(const std::string& /*warning*/) {}

void readAndRepair(const InputFile& file) {
  const Model model(readMesh(file, ignore));
  if (model.mesh().cornerVertices.size() > 2000) return;
  cornerNormals(model, {});
  const ClosedMesh& solid = model.solid();
  // Whatever went in, every edge of the solid has to be crossed as often one way as the other.
  std::vector<IndexTriangle> outward = weldTriangles(solid.positions(), solid.triangles());
  for (size_t t = 0; t < outward.size(); ++t) {
    if (solid.isInward(solid.faces().faceOf(t))) std::swap(outward[t][1], outward[t][2]);
  }
  forEachEdge(sortedHalfEdges(outward), [](std::span<const HalfEdge> edge) {
    if (2 * std::ranges::count(edge, true, &HalfEdge::rising) != std::ssize(edge)) std::abort();
  });
}

void readWithLibrary(const InputFile& file) {
  try {
    readMtl(file);
  } catch (const InputError&) {  // The same text is tried as a mesh.
  }
  readAndRepair(file);
}

void readPointsInSpace(const InputFile& file) {
  readPoints(file, 3);
}

void readCurvesFile(const InputFile& file) {
  readCurves(file, ignore);
}

void readDrawing(const InputFile& file) {
  // Painting is far slower than reading, so only one size of file in so many is painted.
  constexpr size_t kSizesForPainting = 16;
  const CurvesFile drawing = readCurves(file, ignore, Regions::kPainted);
  if (file.contents->size() % kSizesForPainting == 0) drawing.makeDomain();
}

void readSavedWeights(const InputFile& file) {
  static const Mesh tetrahedron =
      readMesh({CEVIAN_SOURCE_DIR "/tests/data/meshes/tetra.off"}, ignore);
  readWeights(file, tetrahedron, tetrahedron);
}

}  // namespace
}  // namespace cevian

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace cevian;
  static const std::map<std::string, std::function<void(const InputFile&)>> readers = {
      {"obj", readWithLibrary},  {"ply", readAndRepair},  {"off", readAndRepair},
      {"stl", readAndRepair},    {"gltf", readAndRepair}, {"csv", readPointsInSpace},
      {"yaml", readCurvesFile},  {"svg", readDrawing},    {"weights", readSavedWeights},
      {"npy", readPointsInSpace}};
  static const char* format = std::getenv("CEVIAN_FUZZ");
  try {
    readers.at(format)(
        {std::string("input.") + format, {}, std::make_shared<std::string>(data, data + size)});
  } catch (const InputError&) {  // Any other exception is a finding.
  }
  return 0;
}
