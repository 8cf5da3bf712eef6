#include "boltzmann_cli/run_stack.hpp"

#include <algorithm>

#include "boltzmann_cli/solver_options.hpp"
#include "stack/measured_sweep.hpp"
#include "stack/solve_stack.hpp"
#include "stack/stack_file.hpp"
#include "stack/stack_tables.hpp"
#include "text/measured_table.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

/// Puts the name of one of several tables before what is said of it.
class TableReporter : public Reporter {
 public:
  TableReporter(Reporter& whole, std::string prefix) : whole_(whole), prefix_(std::move(prefix)) {}

  void note(std::string_view message) override { whole_.note(prefix_ + std::string(message)); }
  void warn(std::string_view message) override { whole_.warn(prefix_ + std::string(message)); }

 private:
  Reporter& whole_;
  std::string prefix_;
};

StackTask task_from(const Options& options, Reporter& reporter) {
  const auto text_or_none = [&](const char* name) {
    if (options.has(name) && trim(options.text(name)).empty()) fail_usage("--{} is empty", name);
    return options.has(name) ? options.text(name) : "";
  };
  StackTask task{{}, tolerance_from(options, 1e-3, 1e-5), {}, text_or_none("fit"), text_or_none("sensitivity")};
  std::vector<StackEntry> entries =
      read_stacks(options.text("stack"), options.all_parsed("set", parse_override), options.has("measured"), reporter);
  if (options.has("measured")) entries.front().file = text_or_none("measured");
  for (const char* name : {"fit", "columns"})
    if (options.has(name) && entries.front().file.empty())
      fail_usage("--{} needs --measured, or entries [[measurement]] in the stack file", name);
  for (StackEntry& entry : entries) {
    if (!entry.file.empty()) {
      const std::string text = read_text_file(entry.file, max_measured_bytes), name = input_name(entry.file),
                        columns = entry.columns.empty() ? text_or_none("columns") : entry.columns;
      TableReporter own(reporter, entries.size() > 1 ? name + ": " : "");
      task.sweeps.push_back(with_context(name, [&] { return parse_sweep(text, columns, entry.stack, own); }));
    }
    task.stacks.push_back(std::move(entry.stack));
  }
  with_context(options.text("stack"), [&] { check_task(task); });
  return task;
}

}  // namespace

void run_stack(Tool& tool) {
  Reporter& reporter = tool.reporter();
  const StackTask task = task_from(tool.options(), reporter);
  const bool crystal = std::ranges::any_of(task.stacks, [](const Stack& stack) { return stack.crystal.has_value(); });
  if (!crystal && tool.options().has_input())
    reporter.warn("every layer is an ordinary conductor, so INPUT is not used");
  const Relaxons relaxons = crystal ? input_relaxons(tool) : Relaxons();
  const StackResult result =
      with_context(tool.options().text("stack"), [&] { return solve_stack(task, &relaxons, reporter); });
  for (const std::string& line : stack_findings(result)) reporter.note(line);
  tool.emit({"stack", [&](netcdf::Writer& file) { write_stack_result(file, result); },
             [&] { return stack_table(result); }, [&] { return stack_summary(result); }});
}

}  // namespace viscoheat
