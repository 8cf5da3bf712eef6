#include "core/run_files.hpp"

#include <mutex>
#include <set>

#include "core/error.hpp"

namespace viscoheat {
namespace {

namespace fs = std::filesystem;

struct {
  std::mutex mutex;
  bool guarded = false;
  std::set<fs::path> inputs, outputs;  // as the user spelled them
  std::set<fs::path> claimed;          // canonical
} run_files;

fs::path or_stream(const fs::path& path, const char* stream) { return path == "-" ? stream : path; }

void refuse_if_same(const fs::path& input, const fs::path& output) {
  std::error_code missing;
  const fs::path source = or_stream(input, "/dev/stdin");
  if (!fs::is_regular_file(source, missing) || !fs::equivalent(source, or_stream(output, "/dev/stdout"), missing))
    return;
  fail("{} would overwrite {}, which this run reads: write to another file",
       output == "-" ? "standard output" : "the output " + output.string(),
       input == "-" ? "the file on standard input" : input.string());
}

/// One spelling for all of a path's. It is empty for a terminal or /dev/null, which can take any number of outputs.
fs::path canonical_output(const fs::path& path) {
  std::error_code unknown;
  const fs::path file = fs::absolute(or_stream(path, "/dev/stdout"), unknown);
  if (fs::is_character_file(file, unknown)) return {};
  const fs::path canonical = fs::weakly_canonical(file, unknown);
  return unknown ? file : canonical;
}

}  // namespace

void guard_files() {
  const std::lock_guard lock(run_files.mutex);
  run_files.guarded = true;
}

// The input is remembered first. So if a caller passes over this failure, the output still fails when it is written.
void protect_input(const fs::path& path) {
  const std::lock_guard lock(run_files.mutex);
  if (!run_files.guarded) return;
  run_files.inputs.insert(path);
  for (const fs::path& output : run_files.outputs) refuse_if_same(path, output);
}

OutputClaim::OutputClaim(const fs::path& path) {
  const std::lock_guard lock(run_files.mutex);
  if (!run_files.guarded) return;
  for (const fs::path& input : run_files.inputs) refuse_if_same(input, path);
  run_files.outputs.insert(path);
  place_ = canonical_output(path);
  if (!place_.empty() && !run_files.claimed.insert(place_).second)
    fail_usage("two outputs would go to {}: give each a file of its own",
               path == "-" ? "standard output" : path.string());
}

OutputClaim::~OutputClaim() {
  const std::lock_guard lock(run_files.mutex);
  run_files.claimed.erase(place_);
}

}  // namespace viscoheat
