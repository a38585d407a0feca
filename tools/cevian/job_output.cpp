#include "tools/cevian/job_output.h"

#include <charconv>

#include "renderer/jobs/parts/part_file.h"

namespace cevian {
namespace {

Share parseShare(const std::string& word) {
  int number = 0, count = 0;
  const char* end = word.data() + word.size();
  const char* slash = std::from_chars(word.data(), end, number).ptr;
  if (*slash != '/' || std::from_chars(slash + 1, end, count).ptr != end || number < 1 ||
      number > count || count > kMostParts) {
    throw InputError("expected K/N, with K from 1 to N and N at most " +
                     std::to_string(kMostParts) + ", but found " + inQuotes(word));
  }
  return {number - 1, count};
}

}  // namespace

Argument JobOutput::outputArgument(std::string help) {
  return Argument{"-o,--output", "OUT", std::move(help),
                  [this](const std::string& word) { destination_.path = word; }}
      .required();
}

Argument JobOutput::densityArgument() {
  return {"--density", "OUT.vol", "Also write a volume's density as a grid for Mitsuba, or as .npy",
          [this](const std::string& word) { destination_.density = word; }};
}

Command::Usage JobOutput::withParts(Command::Usage usage) {
  command_ = usage.name;
  // Machines may have the files at other paths, so only their contents count.
  const std::vector<std::string> ignored = {"-o,--output", "--time-limit", "--values", "--texture"};
  for (Argument& argument : usage.arguments) {
    if (!argument.name.starts_with('-') || std::ranges::count(ignored, argument.name) > 0) continue;
    argument.take = [this, name = argument.name, take = argument.take](const std::string& word) {
      take(word);
      options_.emplace(name, word);
    };
  }
  usage.arguments.push_back({"--part", "K/N",
                             "Do share K of N, and write it as an .exr file for 'cevian merge'",
                             [this](const std::string& word) { share_ = parseShare(word); }});
  usage.arguments.push_back(flag("--skip-finished",
                                 "Do nothing if the output already is this part of this job",
                                 skipsFinished_));
  return usage;
}

void JobOutput::prepare(Product::Kind kind, int pages) {
  if (!share_) {
    if (skipsFinished_) throw InputError("--skip-finished needs --part");
    return destination_.plan(kind, pages);
  }
  if (!destination_.density.empty())
    throw InputError("with --part, give --density to 'cevian merge'");
  planPart(path());
  inputs_.emplace();
}

void JobOutput::write(const Product& product, const Console& console,
                      const std::function<void(PageWriter&)>& work) {
  std::unique_ptr<PageWriter> pages;
  if (inputs_) {
    PartLabel label = {share(), command_, inputs_->text(), product};
    for (const auto& [name, word] : options_)
      label.settings += " " + name + (word.empty() ? "" : " " + word);
    inputs_.reset();
    if (skipsFinished_ && isFinishedPart(label, path())) {
      return console.note("Skipped " + path().string() + ", which is finished");
    }
    pages = openPart(label, path());
  } else {
    pages = openProduct(product, destination_);
  }
  work(*pages);
  pages->finish();
  console.noteAtEnd("Wrote " + (share_ ? path().string() : destination_.describe(product)));
}

}  // namespace cevian
