#include "renderer/trace/ray.h"

#include "renderer/reader/readers.h"

namespace cevian {
namespace {

/// Rodrigues' formula.
void rotate(Transform& transform, Vec3 axis, double degrees) {
  const double cosine = std::cos(radians(degrees)), sine = std::sin(radians(degrees));
  for (Vec3* v : {&transform.x, &transform.y, &transform.z}) {
    *v = *v * cosine + cross(axis, *v) * sine + axis * (dot(axis, *v) * (1 - cosine));
  }
}

void applyRotation(Transform& transform, const YamlNode& node) {
  if (node.isMap()) {
    node.allowKeys({"axis", "angle"});
    return rotate(transform, node.require("axis").direction(), node.require("angle").number());
  }
  const Vec3 degrees = node.vec3();
  rotate(transform, {1, 0, 0}, degrees.x);
  rotate(transform, {0, 1, 0}, degrees.y);
  rotate(transform, {0, 0, 1}, degrees.z);
}

Transform readMatrix(const YamlNode& node) {
  const std::vector<YamlNode>& rows = node.list();
  if (rows.size() != 3 && rows.size() != 4) node.failExpecting("3 or 4 rows of 4 numbers");
  if (rows.size() == 4 && rows[3].numbers(4) != std::vector<double>{0, 0, 0, 1}) {
    rows[3].fail("the last row must be [0, 0, 0, 1]; the translation is the last column");
  }
  const std::vector<double> a = rows[0].numbers(4), b = rows[1].numbers(4), c = rows[2].numbers(4);
  return {{a[0], b[0], c[0]}, {a[1], b[1], c[1]}, {a[2], b[2], c[2]}, {a[3], b[3], c[3]}};
}

}  // namespace

Transform readTransform(const YamlNode& node) {
  node.allowKeys({"scale", "rotate", "translate", "matrix"});
  for (const char* step : {"scale", "rotate", "translate"}) node.findOneOf({"matrix", step});
  Transform transform;
  if (const YamlNode* matrix = node.find("matrix")) transform = readMatrix(*matrix);
  if (const YamlNode* scale = node.find("scale")) {
    const Vec3 factors = scale->isList() ? scale->vec3() : Vec3{1, 1, 1} * scale->number();
    transform = {{factors.x, 0, 0}, {0, factors.y, 0}, {0, 0, factors.z}};
  }
  if (const YamlNode* rotation = node.find("rotate")) applyRotation(transform, *rotation);
  if (const YamlNode* shift = node.find("translate")) transform.origin = shift->vec3();
  if (!std::isnormal(transform.determinant()))
    node.fail("the transform flattens the object, or overflows");
  return transform;
}

}  // namespace cevian
