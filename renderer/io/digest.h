#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

namespace cevian {

/// Tells data apart that differ by accident. It is no defence against forgery.
class Digest {
 public:
  void add(std::span<const std::byte> bytes);
  /// 16 hexadecimal digits.
  std::string text() const;

 private:
  uint64_t state_ = 0;
};

template <class... Arrays>
std::string digestOf(const Arrays&... arrays) {
  Digest digest;
  (digest.add(std::as_bytes(std::span(arrays))), ...);
  return digest.text();
}

/// While it lives, it digests the contents of each file that its thread reads.
class InputDigest : public Digest {
 public:
  InputDigest();
  ~InputDigest();
  InputDigest(const InputDigest&) = delete;
  InputDigest& operator=(const InputDigest&) = delete;

  /// Every reader of a file calls this with what it has read.
  static void note(std::span<const std::byte> contents);

 private:
  InputDigest* outer_;
};

}  // namespace cevian
