#pragma once

#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>

namespace cevian {

/// A job would write over one of its own inputs or outputs. This is no InputError, because no
/// caller may pass over it and go on.
class ConflictError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The files of one job. No file may be both an input and an output, under any name or link, and
/// the outputs appear together or not at all.
///
/// A process runs one job at a time, so readers and writers on any thread reach it through the
/// static functions. Outside a job, they check nothing, and each file appears once it is finished.
/// Faults in writing throw InputError.
class Transaction {
 public:
  Transaction();
  /// Discards all that was not committed.
  ~Transaction();
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;

  /// The job reads this file, or one of its inputs names it.
  static void noteInput(const std::filesystem::path& path);
  /// Says before the work starts that the job will write this file, and checks that it can.
  static void planOutput(const std::filesystem::path& path);
  /// The same for files whose number is not known yet. They lie in the folder of `start`, their
  /// names begin with its name, and `isEnding` accepts the rest.
  static void planOutputsFrom(const std::filesystem::path& start,
                              const std::function<bool(const std::string&)>& isEnding);

  /// Returns a new, empty file that stands in for `path` until the commit. Makes missing folders.
  static std::filesystem::path stage(const std::filesystem::path& path);
  /// The file from stage() is complete.
  static void finish(const std::filesystem::path& staged);
  /// The file from stage() is not wanted after all.
  static void discard(const std::filesystem::path& staged);

  /// Puts all finished files in their places. If one cannot be placed, the earlier files come back.
  static void commit();

  /// Makes a signal that ends the program discard the staged files first, or wait for a commit that
  /// has begun. It also turns a file size limit into an error of the write. Only main() calls this.
  static void surviveSignals();
};

[[noreturn]] void failToWrite(const std::filesystem::path& path, std::string_view cause);

}  // namespace cevian
