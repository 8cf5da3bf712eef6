#include "core/output_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>
#include <mutex>
#include <random>

#include "core/error.hpp"

namespace viscoheat {
namespace {

namespace fs = std::filesystem;

/// The temporary files that exist now, in a form that a signal handler may read.
std::array<std::atomic<const char*>, 16384> live_temporaries;

void remove_temporaries_and_die(int signal) {
  for (const auto& slot : live_temporaries)
    if (const char* path = slot.load()) unlink(path);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void catch_fatal_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU, SIGABRT})
    if (std::signal(signal, remove_temporaries_and_die) == SIG_IGN) std::signal(signal, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // a write past the size limit then fails like one to a full disk
}

bool replace_live_temporary(const char* old_path, const char* new_path) {
  for (auto& slot : live_temporaries)
    if (const char* expected = old_path; slot.compare_exchange_strong(expected, new_path)) return true;
  return false;
}

/// Standard output, a pipe or a device: these are copied to, since a rename would replace them.
bool is_stream(const fs::path& path) { return path == "-" || (fs::exists(path) && !fs::is_regular_file(path)); }

/// The file that `destination` stands for, so that a symbolic link is written through and kept.
fs::path resolved(const fs::path& destination) {
  if (destination.empty()) fail("the name of the output file is empty");
  if (destination == "-" || destination == "/dev/stdout") return "-";
  if (fs::is_directory(destination)) fail("{} is a folder: name a file to write", destination.string());
  return fs::is_symlink(destination) && !is_stream(destination) ? fs::weakly_canonical(destination) : destination;
}

fs::path folder_for(const fs::path& destination) {
  if (is_stream(destination)) return fs::temp_directory_path();
  return destination.has_parent_path() ? destination.parent_path() : ".";
}

[[noreturn]] void fail_to_write(const fs::path& path) {
  fail("cannot write {}: {}", path == "-" ? "to standard output" : path.string(), std::strerror(errno));
}

void copy_to_stream(const fs::path& source, const fs::path& destination) {
  std::ifstream in(source, std::ios::binary);
  std::ofstream out;
  if (destination != "-") out.open(destination, std::ios::binary);
  std::array<char, 1 << 16> chunk{};
  while (in.read(chunk.data(), chunk.size()).gcount() > 0) {
    if (destination == "-")
      print_while_read({chunk.data(), static_cast<std::size_t>(in.gcount())});
    else if (!out.write(chunk.data(), in.gcount()).flush())
      fail_to_write(destination);
  }
}

}  // namespace

TemporaryFile::TemporaryFile(const fs::path& folder, std::string_view suffix) {
  static std::once_flag once;
  std::call_once(once, catch_fatal_signals);
  std::random_device random;
  path_ = folder / fmt::format(".viscoheat-{:08x}{:08x}{}", random(), random(), suffix);
  if (!replace_live_temporary(nullptr, path_.c_str())) fail("more than {} output files", live_temporaries.size());
  const int descriptor = open(path_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor < 0) {
    replace_live_temporary(path_.c_str(), nullptr);
    fail("cannot write in the folder {}: {}", folder.string(), std::strerror(errno));
  }
  close(descriptor);
}

TemporaryFile::~TemporaryFile() {
  unlink(path_.c_str());
  replace_live_temporary(path_.c_str(), nullptr);
}

OutputFile::OutputFile(const fs::path& destination)
    : destination_(resolved(destination)), claim_(destination_), temporary_(folder_for(destination_)) {}

void OutputFile::write(std::string_view bytes) const {
  std::ofstream out(path(), std::ios::binary);
  out.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  out.close();
  if (!out) fail_to_write(destination_);
}

void OutputFile::commit() const {
  if (is_stream(destination_)) return copy_to_stream(path(), destination_);
  if (fs::exists(destination_)) fs::permissions(path(), fs::status(destination_).permissions());
  if (std::rename(path().c_str(), destination_.c_str()) != 0) fail_to_write(destination_);
}

void write_file(const fs::path& destination, std::string_view bytes) {
  const OutputFile file(destination);
  file.write(bytes);
  file.commit();
}

void print(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stdout) != bytes.size() || std::fflush(stdout) != 0)
    fail_to_write("-");
}

void print_while_read(std::string_view bytes) {
  const auto handler = std::signal(SIGPIPE, SIG_IGN);
  ssize_t written = 0;
  while (!bytes.empty() && (written = ::write(STDOUT_FILENO, bytes.data(), bytes.size())) >= 0)
    bytes.remove_prefix(written);
  if (written < 0 && errno != EPIPE) fail_to_write("-");
  std::signal(SIGPIPE, handler);
}

}  // namespace viscoheat
