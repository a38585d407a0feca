#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tools/cevian/arguments.h"
#include "tools/cevian/console.h"

namespace cevian {

inline constexpr int kSuccess = 0, kImagesDiffer = 1, kBadInput = 2;

/// A subcommand, of which its file shows only the maker; command_line.cpp lists them.
class Command {
 public:
  struct Usage {
    std::string name, summary;
    std::vector<std::string> examples;
    std::vector<Argument> arguments;  ///< They store into the command.
  };

  virtual ~Command() = default;
  virtual Usage usage() = 0;
  /// Bad input throws InputError.
  virtual void run(const Console& console) = 0;

  int status = kSuccess;  ///< What the program exits with, if run() returns.
};

using CommandMaker = std::unique_ptr<Command> (*)();

template <class Subcommand>
std::unique_ptr<Command> makeCommand() {
  return std::make_unique<Subcommand>();
}

extern const CommandMaker kRenderCommand, kSliceCommand, kBakeCommand, kCutCommand, kPaintCommand,
    kMergeCommand, kRefineCommand, kCoordsCommand, kEvalCommand, kPlotCommand, kWarpCommand,
    kDeformCommand, kFlattenCommand, kMorphCommand, kShadeCommand, kDiffCommand, kTestCommand,
    kInfoCommand;

/// The whole program: `words` are its arguments, and the result is its exit status.
int runCommandLine(const std::vector<std::string>& words, Console console);

}  // namespace cevian
