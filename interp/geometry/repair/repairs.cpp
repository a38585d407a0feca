#include "interp/geometry/repair/repairs.h"

namespace cevian {

std::string Repairs::warning() const {
  std::string text;
  const auto add = [&](size_t count, const char* one, const char* several) {
    if (count == 0) return;
    text += (text.empty() ? "for the inside, " : "; ") + std::to_string(count) +
            (count == 1 ? one : several);
  };
  add(holes, " hole is capped", " holes are capped");
  add(fillings, " space between open parts is filled", " spaces between open parts are filled");
  add(innerFaces + sheetFaces, " face that encloses nothing is left out",
      " faces that enclose nothing are left out");
  return text;
}

}  // namespace cevian
