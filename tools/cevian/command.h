#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tools/cevian/arguments.h"
#include "tools/cevian/console.h"

namespace cevian {

inline constexpr int kSuccess = 0, kImagesDiffer = 1, kBadInput = 2;

/// A subcommand; command_line.cpp lists them.
class Command {
 public:
  struct Usage {
    std::string name, summary;
    std::vector<std::string> examples;
    std::vector<Argument> arguments;  ///< They store into the command.
  };

  virtual ~Command() = default;
  virtual Usage usage() = 0;
  /// Returns the exit status. Bad input throws InputError.
  virtual int run(const Console& console) = 0;
};

std::unique_ptr<Command> renderCommand();
std::unique_ptr<Command> sliceCommand();
std::unique_ptr<Command> bakeCommand();
std::unique_ptr<Command> cutCommand();
std::unique_ptr<Command> paintCommand();
std::unique_ptr<Command> mergeCommand();
std::unique_ptr<Command> refineCommand();
std::unique_ptr<Command> coordsCommand();
std::unique_ptr<Command> evalCommand();
std::unique_ptr<Command> plotCommand();
std::unique_ptr<Command> warpCommand();
std::unique_ptr<Command> deformCommand();
std::unique_ptr<Command> flattenCommand();
std::unique_ptr<Command> morphCommand();
std::unique_ptr<Command> diffCommand();
std::unique_ptr<Command> testCommand();
std::unique_ptr<Command> infoCommand();

/// The whole program: `words` are its arguments, and the result is its exit status.
int runCommandLine(const std::vector<std::string>& words, Console console);

}  // namespace cevian
