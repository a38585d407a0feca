#include "renderer/io/output_file.h"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <random>
#include <string>

#include <climits>
#include "renderer/io/input_error.h"

namespace cevian {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void failToWrite(const fs::path& path, std::string_view cause) {
  throw InputError("cannot write '" + path.string() + "': " + std::string(cause));
}

fs::path temporaryIn(const fs::path& folder) {
  return folder / (".cevian-" + std::to_string(std::random_device()()));
}

/// A pipe or a device such as /dev/stdout, which a rename would replace.
bool isStream(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
}

}  // namespace

void requireWritable(const fs::path& path) {
  std::error_code ignored;
  if (isStream(path)) return;
  if (!path.has_filename() || fs::is_directory(path, ignored)) failToWrite(path, "it is a folder");
  fs::path folder = fs::absolute(path).parent_path();
  while (!fs::exists(folder, ignored) && folder.has_relative_path()) folder = folder.parent_path();
  if (!fs::is_directory(folder, ignored)) failToWrite(path, folder.string() + " is not a folder");
  if (path.filename().string().size() > NAME_MAX) failToWrite(path, std::strerror(ENAMETOOLONG));
  // Only trying tells of a full disk, or of a folder that is closed even to root.
  const fs::path trial = temporaryIn(folder);
  const RemovedOnSignal removal(trial);
  const bool works = bool(std::ofstream(trial) << ' ' << std::flush);
  const int error = errno;
  fs::remove(trial, ignored);
  if (!works) failToWrite(path, std::strerror(error));
}

OutputFile::OutputFile(fs::path path) : path_(std::move(path)), target_(path_), temporary_(path_) {
  requireWritable(path_);
  if (!isStream(path_)) {
    std::error_code error;
    target_ = fs::weakly_canonical(fs::absolute(path_), error);  // Write through links.
    if (!error) fs::create_directories(target_.parent_path(), error);
    if (error) fail(error.message());
    temporary_ = temporaryIn(target_.parent_path());
    removal_.emplace(temporary_);
  }
  stream_.open(temporary_, std::ios::binary);
  if (!stream_) fail(std::strerror(errno));
}

OutputFile::~OutputFile() {
  std::error_code ignored;
  if (temporary_ != target_) fs::remove(temporary_, ignored);
}

void OutputFile::write(std::string_view bytes) {
  if (!stream_.write(bytes.data(), std::ssize(bytes))) fail(std::strerror(errno));
}

void OutputFile::commit() {
  stream_.close();
  if (!stream_) fail(std::strerror(errno));
  std::error_code error;
  if (temporary_ != target_) fs::rename(temporary_, target_, error);
  if (error) fail(error.message());
}

void OutputFile::requireRoomLeft() const {
  if (temporary_ == target_) return;
  const uintmax_t size = fs::file_size(temporary_);
  if (!(std::ofstream(temporary_, std::ios::app) << std::string(4096, ' ') << std::flush))
    fail(std::strerror(errno));
  fs::resize_file(temporary_, size);
}

void OutputFile::fail(std::string_view cause) const {
  failToWrite(path_, cause);
}

void writeText(std::string_view text, const fs::path& path) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

}  // namespace cevian
