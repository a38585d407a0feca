#include "renderer/jobs/parts/part_file.h"
#include "tools/cevian/job_output.h"

namespace cevian {
namespace {

class Merge final : public Command {
  Usage usage() override {
    return {"merge",
            "Join the parts that render, slice or bake made with --part",
            {"cevian merge parts/*.exr -o picture.png", "cevian merge parts/*.exr -o fruit.vdb"},
            {texts("parts", "PART.exr", "All parts of one job, in any order", parts_),
             output_.outputArgument("Whatever the command could have written in one run"),
             output_.densityArgument()}};
  }

  void run(const Console& console) override {
    if (parts_.empty()) throw InputError("give the parts to merge; see --help");
    std::vector<InputFile> files;
    for (const std::string& part : parts_) files.push_back({part});
    const PartSet parts(files);
    output_.prepare(parts.product().kind, parts.product().pages);
    output_.write(parts.product(), console,
                  [&](PageWriter& pages) { parts.merge(pages, ProgressBar(console).part()); });
  }

  std::vector<std::string> parts_;
  JobOutput output_;
};

}  // namespace

const CommandMaker kMergeCommand = makeCommand<Merge>;

}  // namespace cevian
