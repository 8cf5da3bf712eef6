#include "cli/tool.hpp"

#include <hdf5.h>
#include <omp.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <list>

#include "core/control_group.hpp"
#include "core/input_record.hpp"
#include "core/memory.hpp"

// Weak, so that a tool without linear algebra does not load OpenBLAS.
extern "C" __attribute__((weak)) void openblas_set_num_threads(int count);
extern "C" __attribute__((weak)) int blas_thread_shutdown_();

namespace viscoheat {
namespace {

constexpr long max_threads = 1024;

/// OpenMP counts the cores that the process may run on, but not a container's quota of their time.
int default_threads() {
  if (std::getenv("OMP_NUM_THREADS") != nullptr) return omp_get_max_threads();
  return static_cast<int>(std::min<double>(omp_get_max_threads(), std::ceil(control_group_allowance().processors)));
}

}  // namespace

Tool::Tool(const Usage& usage, const std::vector<std::string>& arguments, Console& console)
    : options_(usage, arguments), console_(console), lineage_(usage.tool, arguments) {
  if (options_.has("quiet")) console.be_quiet();
  const long threads = options_.integer("threads", 1, max_threads).value_or(default_threads());
  // OpenBLAS has threads of its own, which spin while idle and would fight those of OpenMP.
  // Code that wants them asks for them, and they start again. Only a private function ends them. Without it, the
  // paper's device takes 16% more CPU time on two cores.
  if (openblas_set_num_threads != nullptr) openblas_set_num_threads(1);
  if (blas_thread_shutdown_ != nullptr) blas_thread_shutdown_();
  omp_set_num_threads(static_cast<int>(threads));  // last, since an OpenBLAS built on OpenMP has just set it to 1
  if (options_.has("csv") && options_.all("output") == std::vector<std::string>{"-"})
    fail_usage("--csv and -o - would both write to standard output");
  check_outputs();
  if (options_.has("output") || !options_.has("csv")) start_recording_inputs();
}

// The outputs are claimed side by side, so two with one path fail here, and an input fails as soon as it is opened.
void Tool::check_outputs() const {
  guard_files();
  std::list<OutputFile> files;
  std::list<OutputClaim> others;
  for (const char* option : {"output", "vtu", "script"})
    if (options_.has(option)) files.emplace_back(options_.text(option));
  if (options_.has("cache")) others.emplace_back(std::filesystem::path(".") / options_.text("cache"));
  if (options_.has("csv") || !options_.has("output")) others.emplace_back("-");
}

const netcdf::Reader& Tool::input(const Ranks& ranks) {
  if (!input_) input_ = std::make_unique<netcdf::Reader>(options_.inputs().front(), console_, ranks);
  return *input_;
}

Lineage Tool::lineage() const {
  Lineage lineage = lineage_;
  if (input_) lineage.inherit(*input_);
  return lineage;
}

void Tool::write_netcdf(const Result& result, const OutputFile& file, const std::string& name) const {
  netcdf::Writer writer(file.path(), result.kind, name);
  for (const auto& [attribute, text] : lineage().attributes()) writer.attribute(attribute, text);
  if (const auto title = input_ ? input_->text_attribute("title") : std::nullopt) writer.attribute("title", *title);
  for (const auto& [attribute, text] : descriptions_) writer.attribute(attribute, text);
  result.write(writer);
  writer.close();
}

void Tool::emit(const Result& result) const {
  const bool csv = options_.has("csv");
  std::optional<OutputFile> output;
  if (options_.has("output")) write_netcdf(result, output.emplace(options_.text("output")), options_.text("output"));
  if (csv) print_while_read(to_csv(result.table()));
  if (output) output->commit();
  if (output || csv) return;
  if (isatty(STDOUT_FILENO) != 0) return print(result.summary ? result.summary() : to_aligned_text(result.table()));
  const OutputFile stream("-");
  write_netcdf(result, stream, "a temporary file in " + std::filesystem::temp_directory_path().string());
  stream.commit();
}

int run_tool(const Usage& usage, int argc, char** argv, const std::function<void(Tool&)>& body) {
  H5dont_atexit();  // HDF5 would crash there on a file that it could not finish for lack of space
  reduce_page_faults();
  Console console(usage.tool);
  try {
    Tool tool(usage, {argv + 1, argv + argc}, console);
    if (tool.options().has("help"))
      print(help_text(usage));
    else if (tool.options().has("version"))
      print(usage.tool + " (viscoheat) " VISCOHEAT_VERSION "\n");
    else
      body(tool);
    return 0;
  } catch (const UsageError& error) {
    console.error(fmt::format("{} (see {} --help)", error.what(), usage.tool));
    return 2;
  } catch (const std::bad_alloc&) {
    console.error("out of memory: use a coarser mesh, or a larger machine");
  } catch (const std::exception& error) {
    console.error(error.what());
  }
  return 1;
}

}  // namespace viscoheat
