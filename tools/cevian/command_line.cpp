// The only file that reads CLI11, which is slow to compile.

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <CLI/CLI.hpp>
#include <cstdlib>

#include "interp/math/simd/targets.h"
#include "renderer/io/transaction.h"
#include "tools/cevian/command.h"

namespace cevian {
namespace {

void declare(CLI::App& app, const Argument& argument) {
  if (argument.placeholder.empty()) {
    app.add_flag_callback(
        argument.name, [take = argument.take] { take(""); }, argument.help);
    return;
  }
  const auto takeAll = [argument](const CLI::results_t& words) {
    try {
      for (const std::string& word : words) argument.take(word);
    } catch (const InputError& error) {
      throw InputError(argument.name + ": " + error.what());
    }
    return true;
  };
  CLI::Option* option = app.add_option(argument.name, takeAll, argument.help);
  option->type_name(argument.placeholder)->required(argument.use == Argument::Use::kRequired);
  if (argument.use < Argument::Use::kRepeated) return;
  option->take_all();
  if (option->get_positional() || argument.use == Argument::Use::kList)
    option->expected(1, -1)->allow_extra_args();
}

/// CLI11 would only say that the word is not expected.
void rejectUnknownWords(const CLI::App& app, const std::vector<std::string>& words) {
  if (words.empty() || words[0].starts_with('-')) return;
  std::vector<std::string> names;
  const CLI::App* command = nullptr;
  for (const CLI::App* candidate : app.get_subcommands({})) {
    names.push_back(candidate->get_name());
    if (names.back() == words[0]) command = candidate;
  }
  if (command == nullptr) throw InputError(unknownName("command", words[0], names));
  names.clear();
  for (const CLI::Option* option : command->get_options()) {
    for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
  }
  for (const std::string& word : words) {
    if (word == "--") return;
    const std::string name = word.substr(0, word.find('='));
    if (name.starts_with("--") && std::ranges::count(names, name) == 0) {
      throw InputError(unknownName("option", name, names));
    }
  }
}

void runOnThreads(Command& command, const Console& console, std::optional<int> threads) {
  if (!threads) return command.run(console);
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, *threads);
  tbb::task_arena(*threads).execute([&] { command.run(console); });
}

int parseAndRun(const std::vector<std::string>& words, Console& console) {
  CLI::App app(
      "Cevian: generalized barycentric coordinates for shading and for fields inside meshes.",
      "cevian");
  app.set_version_flag("--version", "cevian " CEVIAN_VERSION);
  app.require_subcommand(1);

  std::optional<int> threads;
  std::vector<std::pair<std::unique_ptr<Command>, CLI::App*>> commands;
  std::map<const CLI::App*, std::string> examples;
  for (const CommandMaker make :
       {kRenderCommand, kSliceCommand, kBakeCommand, kCutCommand, kPaintCommand, kMergeCommand,
        kRefineCommand, kCoordsCommand, kEvalCommand, kPlotCommand, kWarpCommand, kDeformCommand,
        kFlattenCommand, kMorphCommand, kShadeCommand, kDiffCommand, kTestCommand, kInfoCommand}) {
    std::unique_ptr<Command> command = make();
    Command::Usage usage = command->usage();
    usage.arguments.push_back(
        integer("--threads", "Threads to use (default: all cores)", 1, 1024, threads));
    usage.arguments.push_back(
        flag("-q,--quiet", "Print only results, warnings and errors", console.isQuiet));
    CLI::App* parser = app.add_subcommand(usage.name, usage.summary);
    for (const Argument& argument : usage.arguments) declare(*parser, argument);
    // As a footer, newer versions of CLI11 would wrap these, and strip their indent.
    std::string& text = examples[parser] = "Examples:\n";
    for (const std::string& example : usage.examples) text += "  " + example + "\n";
    commands.emplace_back(std::move(command), parser);
  }
  // A command that is added later would inherit it.
  app.footer("'cevian COMMAND --help' describes a command, with examples.");

  if (words.empty()) {
    console.messages << app.help();
    return kBadInput;
  }
  rejectUnknownWords(app, words);
  try {
    app.parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::Success& request) {
    const int status = app.exit(request, console.results, console.messages);
    if (dynamic_cast<const CLI::CallForHelp*>(&request) != nullptr) {
      for (const CLI::App* parser : app.get_subcommands()) console.results << examples[parser];
    }
    return status;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  if (const char* target = std::getenv("CEVIAN_SIMD"); target != nullptr && *target != 0)
    useSimdTarget(target);
  const auto chosen =
      std::ranges::find_if(commands, [](const auto& c) { return c.second->parsed(); });
  runOnThreads(*chosen->first, console, threads);
  return chosen->first->status;
}

}  // namespace

int runCommandLine(const std::vector<std::string>& words, Console console) {
  try {
    const Transaction files;
    const int status = parseAndRun(words, console);
    if (!console.results.flush()) throw InputError("cannot write the results to standard output");
    Transaction::commit();
    if (!console.isQuiet) console.messages << console.closingNotes;
    return status;
  } catch (const std::bad_alloc&) {
    console.messages << "error: out of memory\n";
  } catch (const std::exception& error) {
    console.messages << "error: " << error.what() << '\n';
  }
  return kBadInput;
}

}  // namespace cevian
