#pragma once

#include <bit>
#include <optional>
#include <string>
#include <vector>
#include "renderer/io/bytes.h"
#include "renderer/io/input_file.h"

namespace cevian {

/// The structure of a PLY file, whatever its elements mean. Faults throw InputError.
class PlyFile {
 public:
  struct Property {
    std::string name;
    NumberType type;
    std::optional<NumberType> countType;  ///< For a list.
  };
  struct Element {
    std::string name;
    size_t count;
    std::vector<Property> properties = {};

    /// The first of these names that it has, in any case.
    std::optional<size_t> find(std::initializer_list<std::string_view> names) const;
  };
  /// The numbers of each property.
  using Row = std::vector<std::vector<double>>;

  explicit PlyFile(InputFile file);

  const std::vector<Element>& elements() const { return elements_; }
  const std::vector<InputFile>& textures() const { return textures_; }
  const std::vector<std::string>& comments() const { return comments_; }
  /// Rows come in the order of elements().
  void readRow(const Element& element, Row& row);
  void requireEnd();
  /// The line of the row that was read last, or 0 in a binary file.
  int line() const { return order_ ? 0 : line_; }
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(file_.at(line()), cause);
  }

 private:
  std::string_view nextLine();
  void readHeader();
  void readDeclaration(const std::vector<std::string_view>& words);
  void requireRoomForRows() const;
  double next(const NumberType& type);

  InputFile file_;
  std::string bytes_;
  size_t position_ = 0;
  int line_ = 0;
  std::optional<std::endian> order_;  ///< None for text.
  std::vector<Element> elements_;
  std::vector<InputFile> textures_;
  std::vector<std::string> comments_;
  std::vector<std::string_view> words_;  ///< What is left of the line, last first.
};

}  // namespace cevian
