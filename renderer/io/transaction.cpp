#include "renderer/io/transaction.h"

#include <semaphore.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstring>
#include <fstream>
#include <list>
#include <map>
#include <mutex>
#include <optional>
#include <random>
#include <set>
#include <thread>
#include <vector>

#include "renderer/io/input_error.h"

namespace cevian {
namespace {

namespace fs = std::filesystem;

/// The device and the inode, which all names and links of a file share.
using FileId = std::pair<dev_t, ino_t>;

struct StagedFile {
  fs::path name;  ///< As the user gave it.
  fs::path temporary, target;
  bool isStream;
  bool isFinished = false;
};

struct Ledger {
  bool isInJob = false;
  std::map<FileId, fs::path> inputs, replaced;
  std::map<fs::path, fs::path> planned;  ///< From each target to its name.
  /// Listed only once, as a job may have many thousands of outputs in one folder.
  std::map<fs::path, std::set<std::string>> namesInFolder;
  std::list<StagedFile> staged;
  std::vector<fs::path> newFolders;
};

std::mutex ledgerMutex;
/// It is never destroyed, since a signal may come while the program exits.
Ledger& ledger = *new Ledger;

sem_t signalArrived;
std::atomic<int> arrivedSignal;

std::optional<struct stat> statusOfPlainFile(const fs::path& path) {
  struct stat status = {};
  return stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) ? std::optional(status)
                                                                     : std::nullopt;
}

/// Records one use of a file that exists, and throws if it has the other use too.
void claim(const fs::path& path, std::map<FileId, fs::path>& use) {
  const std::optional<struct stat> status = statusOfPlainFile(path);
  if (!status || !ledger.isInJob) return;
  const FileId id = {status->st_dev, status->st_ino};
  use.emplace(id, path);
  if (!ledger.inputs.contains(id) || !ledger.replaced.contains(id)) return;
  throw ConflictError("writing '" + ledger.replaced[id].string() + "' would replace the input '" +
                      ledger.inputs[id].string() + "'; give the output another name");
}

/// A pipe, a device or an open descriptor, which is written to and never replaced.
bool isStream(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored) || path == "/dev/stdout" || path == "/dev/stderr" ||
         path.parent_path() == "/dev/fd";
}

/// Outputs are written through links, also through one whose target is still missing.
fs::path targetOf(const fs::path& path) {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(path), error);
  if (error) failToWrite(path, error.message());
  return fs::is_symlink(target, error) ? targetOf(target.parent_path() / fs::read_symlink(target))
                                       : target;
}

fs::path hiddenNameIn(const fs::path& folder) {
  std::random_device random;
  return folder / (".cevian-" + std::to_string(uint64_t{random()} << 32 | random()));
}

/// The folders that have to be made for a target, from the outermost on.
std::vector<fs::path> missingFoldersOf(const fs::path& target) {
  std::vector<fs::path> missing;
  std::error_code ignored;
  for (fs::path folder = target.parent_path();
       folder.has_relative_path() && !fs::exists(folder, ignored); folder = folder.parent_path())
    missing.insert(missing.begin(), folder);
  return missing;
}

/// Returns the target.
fs::path requireFileName(const fs::path& path) {
  std::error_code ignored;
  if (!path.has_filename() || fs::is_directory(path, ignored)) failToWrite(path, "it is a folder");
  if (path.filename().string().size() > NAME_MAX) failToWrite(path, std::strerror(ENAMETOOLONG));
  return targetOf(path);
}

/// Only trying tells of a full disk, or of a folder that is closed even to root.
void tryWritingBeside(const fs::path& target, const fs::path& name) {
  const std::vector<fs::path> missing = missingFoldersOf(target);
  const fs::path folder = (missing.empty() ? target : missing[0]).parent_path();
  std::error_code ignored;
  if (!fs::is_directory(folder, ignored)) failToWrite(name, folder.string() + " is not a folder");
  const fs::path trial = hiddenNameIn(folder);
  const bool works = bool(std::ofstream(trial) << ' ' << std::flush);
  const int error = errno;
  fs::remove(trial, ignored);
  if (!works) failToWrite(name, std::strerror(error));
}

/// Gives a staged file the owner of the file that it replaces, as far as we may, and its mode with
/// the bits of `extra`.
void inheritMode(const StagedFile& file, mode_t extra) {
  const std::optional<struct stat> old = statusOfPlainFile(file.target);
  if (!old) return;
  const char* path = file.temporary.c_str();
  if (chown(path, old->st_uid, old->st_gid) != 0) std::ignore = chown(path, -1, old->st_gid);
  chmod(path, (old->st_mode & ALLPERMS) | extra);
}

void removeStagedFiles() {
  std::error_code ignored;
  for (const StagedFile& file : ledger.staged) fs::remove(file.temporary, ignored);
  ledger.staged.clear();
  for (; !ledger.newFolders.empty(); ledger.newFolders.pop_back())
    rmdir(ledger.newFolders.back().c_str());
}

/// The newest files are the likeliest.
std::list<StagedFile>::iterator findStaged(const fs::path& temporary) {
  const auto found = std::ranges::find(ledger.staged.rbegin(), ledger.staged.rend(), temporary,
                                       &StagedFile::temporary);
  return found == ledger.staged.rend() ? ledger.staged.end() : std::prev(found.base());
}

void sendToStream(const StagedFile& file) {
  std::ifstream from(file.temporary, std::ios::binary);
  std::ofstream to(file.name, std::ios::binary | std::ios::app);
  for (char block[1 << 16]; to && (from.read(block, sizeof block) || from.gcount() > 0);)
    to.write(block, from.gcount());
  if (!to.flush()) failToWrite(file.name, std::strerror(errno));
}

/// Each earlier file is set aside until all new ones are in place. The last needs no way back, so a
/// job with one output replaces it in one step.
void putInPlace(const std::vector<StagedFile>& files) {
  std::vector<std::pair<fs::path, fs::path>> renamed;
  std::vector<fs::path> setAside;
  std::error_code error;
  const auto rename = [&](const fs::path& from, const fs::path& to, const fs::path& name) {
    fs::rename(from, to, error);
    if (!error) return void(renamed.emplace_back(from, to));
    const std::string cause = error.message();
    for (; !renamed.empty(); renamed.pop_back())
      fs::rename(renamed.back().second, renamed.back().first, error);
    failToWrite(name, cause);
  };
  for (const StagedFile& file : files) {
    inheritMode(file, 0);
    if (&file != &files.back() && statusOfPlainFile(file.target))
      rename(file.target, setAside.emplace_back(hiddenNameIn(file.target.parent_path())),
             file.name);
    rename(file.temporary, file.target, file.name);
  }
  for (const fs::path& old : setAside) fs::remove(old, error);
}

}  // namespace

void failToWrite(const fs::path& path, std::string_view cause) {
  throw InputError("cannot write '" + path.string() + "': " + std::string(cause));
}

Transaction::Transaction() {
  const std::lock_guard lock(ledgerMutex);
  ledger.isInJob = true;
}

Transaction::~Transaction() {
  const std::lock_guard lock(ledgerMutex);
  removeStagedFiles();
  ledger = {};
}

void Transaction::noteInput(const fs::path& path) {
  const std::lock_guard lock(ledgerMutex);
  claim(path, ledger.inputs);
}

void Transaction::planOutput(const fs::path& path) {
  const std::lock_guard lock(ledgerMutex);
  if (!isStream(path)) {
    const fs::path target = requireFileName(path);
    tryWritingBeside(target, path);
    if (ledger.isInJob && !ledger.planned.emplace(target, path).second) {
      throw ConflictError("the outputs '" + ledger.planned[target].string() + "' and '" +
                          path.string() + "' are one file; give one of them another name");
    }
  }
  claim(path, ledger.replaced);
}

void Transaction::planOutputsFrom(const fs::path& start,
                                  const std::function<bool(const std::string&)>& isEnding) {
  const std::lock_guard lock(ledgerMutex);
  // Only a file that exists can be an input.
  const fs::path folder = start.parent_path();
  const auto [listing, isNew] = ledger.namesInFolder.try_emplace(folder);
  std::set<std::string>& names = listing->second;
  if (std::error_code ignored; isNew) {
    for (const auto& entry : fs::directory_iterator(folder / ".", ignored))
      names.insert(entry.path().filename());
  }
  const std::string prefix = start.filename();
  for (auto name = names.lower_bound(prefix); name != names.end() && name->starts_with(prefix);
       ++name) {
    if (isEnding(name->substr(prefix.size()))) claim(folder / *name, ledger.replaced);
  }
}

fs::path Transaction::stage(const fs::path& path) {
  const std::lock_guard lock(ledgerMutex);
  claim(path, ledger.replaced);
  StagedFile file = {path, {}, {}, isStream(path)};
  if (file.isStream) {
    file.temporary = hiddenNameIn(fs::temp_directory_path());
  } else {
    file.target = requireFileName(path);
    file.temporary = hiddenNameIn(file.target.parent_path());
    for (std::error_code error; const fs::path& folder : missingFoldersOf(file.target)) {
      if (fs::create_directory(folder, error)) ledger.newFolders.push_back(folder);
      if (error) failToWrite(path, error.message());
    }
  }
  if (!std::ofstream(file.temporary)) failToWrite(path, std::strerror(errno));
  // What is private stays so while it is being written.
  file.isStream ? void(chmod(file.temporary.c_str(), S_IRUSR | S_IWUSR))
                : inheritMode(file, S_IRUSR | S_IWUSR);
  return ledger.staged.emplace_back(std::move(file)).temporary;
}

void Transaction::finish(const fs::path& staged) {
  std::unique_lock lock(ledgerMutex);
  findStaged(staged)->isFinished = true;
  if (ledger.isInJob) return;
  lock.unlock();
  commit();
}

void Transaction::discard(const fs::path& staged) {
  const std::lock_guard lock(ledgerMutex);
  std::error_code ignored;
  fs::remove(staged, ignored);
  if (const auto file = findStaged(staged); file != ledger.staged.end()) ledger.staged.erase(file);
}

void Transaction::commit() {
  std::unique_lock lock(ledgerMutex);
  std::vector<StagedFile> files, streams;
  std::map<fs::path, fs::path> targets;
  for (const StagedFile& file : ledger.staged) {
    if (!file.isFinished) continue;
    (file.isStream ? streams : files).push_back(file);
    if (!file.isStream && !targets.emplace(file.target, file.name).second)
      throw ConflictError("two outputs would both be written to '" + file.name.string() + "'");
  }
  // A stream cannot be taken back, so it comes first. It may block, and a signal must not wait.
  lock.unlock();
  for (const StagedFile& file : streams) {
    sendToStream(file);
    discard(file.temporary);
  }
  lock.lock();
  putInPlace(files);
  ledger.staged.remove_if([](const StagedFile& file) { return file.isFinished; });
  ledger.newFolders.clear();
}

void Transaction::surviveSignals() {
  // A handler may not lock, so it only wakes a thread that does the work.
  sem_init(&signalArrived, 0, 0);
  std::thread([] {
    while (sem_wait(&signalArrived) != 0) continue;
    const std::lock_guard lock(ledgerMutex);
    removeStagedFiles();
    std::signal(arrivedSignal, SIG_DFL);
    std::raise(arrivedSignal);
  }).detach();
  const auto wake = [](int signal) {
    arrivedSignal = signal;
    sem_post(&signalArrived);
  };
  for (const int signal :
       {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2}) {
    // What the caller ignores, as nohup does, stays ignored.
    if (std::signal(signal, wake) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace cevian
