#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>

#include "renderer/io/input_file.h"

namespace cevian {

struct SvgElement {
  /// Returns nothing for an attribute that is absent.
  std::optional<std::string_view> find(std::string_view name) const;
  /// Returns an empty text for an attribute that is absent.
  std::string_view operator[](std::string_view name) const { return find(name).value_or(""); }

  /// The names of other namespaces than SVG's start with that namespace, and so mean nothing to us.
  /// XLink's "href" counts as SVG's own.
  std::string tag;
  std::vector<std::pair<std::string, std::string>> attributes = {};
  std::string text = {};  ///< Only a <style> keeps it.
  int line = 0;
  bool isForeign = false;
  SvgElement* parent = nullptr;
  size_t place = 0;  ///< Among its parent's children.
  std::vector<const SvgElement*> children = {};
};

/// An SVG file as a tree. No other file is ever read for it. Faults throw InputError.
class SvgDocument {
 public:
  explicit SvgDocument(const InputFile& file);

  const SvgElement& root() const { return elements_.front(); }
  /// In the order of the file.
  const std::deque<SvgElement>& elements() const { return elements_; }
  Location locate(const SvgElement& element) const { return file_.at(element.line); }
  /// Finds the element that "#id" or "url(#id)" names, or returns null.
  const SvgElement* find(std::string_view link) const;

  /// Notes what is left out of the picture. Only the first warning of each `kind` is kept.
  void warn(const SvgElement& element, const std::string& message, const std::string& kind = "");
  /// Notes a value that cannot be used.
  void passOver(const SvgElement& element, std::string_view name, std::string_view value);
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  InputFile file_;
  std::deque<SvgElement> elements_;
  std::map<std::string_view, const SvgElement*> byId_;
  std::set<std::string> warnedKinds_;
  std::vector<std::string> warnings_;
};

}  // namespace cevian
