#include <draco/compression/decode.h>
#include <meshoptimizer.h>
#include <stdexcept>

#include "renderer/io/bytes.h"
#include "renderer/io/mesh/gltf_file.h"

namespace cevian {
namespace {

/// meshoptimizer's formats cannot pack more into a byte, so a larger claim is not worth the memory.
constexpr double kMostMeshoptRatio = 1024;

void require(bool isTrue, const std::string& fault) {
  if (!isTrue) throw std::invalid_argument(fault);
}

Table tableOf(const draco::PointAttribute& attribute, uint32_t points) {
  static const std::map<draco::DataType, NumberType> types = {
      {draco::DT_INT8, numberType<int8_t>()},   {draco::DT_UINT8, numberType<uint8_t>()},
      {draco::DT_INT16, numberType<int16_t>()}, {draco::DT_UINT16, numberType<uint16_t>()},
      {draco::DT_INT32, numberType<int32_t>()}, {draco::DT_UINT32, numberType<uint32_t>()},
      {draco::DT_FLOAT32, numberType<float>()}};
  const auto type = types.find(attribute.data_type());
  const size_t columns = attribute.num_components(),
               size = draco::DataTypeLength(attribute.data_type());
  require(attribute.buffer() != nullptr &&
              (attribute.is_mapping_identity() || attribute.indices_map_size() >= points),
          "its Draco data are incomplete");
  const auto* bytes = reinterpret_cast<const char*>(attribute.buffer()->data());
  Table table(points, columns);
  for (uint32_t point = 0; point < points; ++point) {
    const auto start =
        size_t(attribute.GetBytePos(attribute.mapped_index(draco::PointIndex(point))));
    require(start + columns * size <= attribute.buffer()->data_size(),
            "its Draco data are incomplete");
    for (size_t c = 0; c < columns; ++c) {
      if (type == types.end())
        throw std::invalid_argument("its Draco data have a type that glTF does not");
      table(point, c) = type->second.load(bytes + start + c * size, std::endian::little);
    }
  }
  return table;
}

}  // namespace

std::string decodeMeshopt(std::string_view bytes, const MeshoptLayout& layout) {
  const auto& [mode, filter, count, stride] = layout;
  // The library only asserts these conditions.
  const bool isIndices = (mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0)) &&
                         (stride == 2 || stride == 4);
  const bool isAttributes = mode == "ATTRIBUTES" && stride > 0 && stride <= 256 && stride % 4 == 0;
  require(isIndices || isAttributes,
          "its meshopt 'mode', 'count' and 'byteStride' do not suit each other");
  require(double(count) * double(stride) <= kMostMeshoptRatio * double(bytes.size()),
          "it announces more elements than its meshopt data hold");
  std::string out(count * stride, '\0');
  const auto* source = reinterpret_cast<const unsigned char*>(bytes.data());
  const int status =
      isAttributes ? meshopt_decodeVertexBuffer(out.data(), count, stride, source, bytes.size())
      : mode == "INDICES"
          ? meshopt_decodeIndexSequence(out.data(), count, stride, source, bytes.size())
          : meshopt_decodeIndexBuffer(out.data(), count, stride, source, bytes.size());
  require(status == 0,
          "its meshopt data are damaged, or of a newer version than the library reads");
  if (isAttributes && filter == "OCTAHEDRAL" && stride <= 8) {
    meshopt_decodeFilterOct(out.data(), count, stride);
  } else if (isAttributes && filter == "EXPONENTIAL") {
    meshopt_decodeFilterExp(out.data(), count, stride);
  } else if (isAttributes && filter == "QUATERNION" && stride == 8) {
    meshopt_decodeFilterQuat(out.data(), count, stride);
  } else {
    require(filter == "NONE", "its meshopt 'filter' is not read; export it without");
  }
  return out;
}

DracoMesh decodeDraco(std::string_view bytes) {
  draco::DecoderBuffer buffer;
  buffer.Init(bytes.data(), bytes.size());
  const auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  require(decoded.ok(), "its Draco data are damaged: " + decoded.status().error_msg_string());
  const draco::Mesh& mesh = *decoded.value();
  DracoMesh result = {Table(size_t{3} * mesh.num_faces(), 1), {}};
  for (size_t corner = 0; corner < result.indices.rows(); ++corner)
    result.indices(corner, 0) = mesh.face(draco::FaceIndex(corner / 3))[corner % 3].value();
  for (int i = 0; i < mesh.num_attributes(); ++i)
    result.attributes[mesh.attribute(i)->unique_id()] =
        tableOf(*mesh.attribute(i), mesh.num_points());
  return result;
}

}  // namespace cevian
