#include "core/input_record.hpp"

// The interface of OpenSSL 1.1 reads no configuration, and has no state that ends before our threads do.
#define OPENSSL_API_COMPAT 10101
#include <openssl/sha.h>

#include <array>
#include <atomic>
#include <fstream>
#include <future>
#include <mutex>

#include "core/error.hpp"
#include "core/strings.hpp"

namespace viscoheat {
namespace {

namespace fs = std::filesystem;

/// A larger file takes over 10 ms, and is summed by another thread while the run goes on.
constexpr std::uintmax_t most_summed_at_once = 16 << 20;

struct InputRecord {
  ~InputRecord() { recording = false; }  // so that a run that fails waits for no checksum

  std::mutex mutex;
  std::atomic<bool> recording = false;
  std::map<std::string, std::shared_future<std::string>> checksums;
  std::map<std::string, std::string> texts;
} input_record;

class Checksum {
 public:
  Checksum() { SHA256_Init(&state_); }
  void add(std::string_view bytes) { SHA256_Update(&state_, bytes.data(), bytes.size()); }
  std::string finish() {
    std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
    SHA256_Final(digest.data(), &state_);
    return listed(digest, "", "{:02x}");
  }

 private:
  SHA256_CTX state_{};
};

std::string checksum_of_file(std::ifstream file, const fs::path& path) {
  Checksum sum;
  std::array<char, 1 << 16> chunk{};
  while (input_record.recording && file.read(chunk.data(), chunk.size()).gcount() > 0)
    sum.add({chunk.data(), static_cast<std::size_t>(file.gcount())});
  if (!file.eof()) fail("cannot read {} to its end, which its checksum needs", path.string());
  return sum.finish();
}

bool is_to_record(const fs::path& path) {
  if (!input_record.recording || path.filename().string().starts_with(".viscoheat-")) return false;
  const std::lock_guard lock(input_record.mutex);
  return !input_record.checksums.contains(path);
}

void enter_checksum(const fs::path& path, std::future<std::string> checksum) {
  const std::lock_guard lock(input_record.mutex);
  input_record.checksums.emplace(path, std::move(checksum));
}

/// Not so a pipe, which gives its bytes only once.
bool can_be_read_again(const fs::path& path) {
  std::error_code missing;
  return path != "-" && fs::is_regular_file(path, missing);
}

bool is_large(const fs::path& path) { return can_be_read_again(path) && fs::file_size(path) > most_summed_at_once; }

}  // namespace

void start_recording_inputs() { input_record.recording = true; }

void record_input(const fs::path& path, std::string_view bytes) {
  if (!is_to_record(path)) return;
  if (is_large(path)) return record_input(path);
  Checksum sum;
  sum.add(bytes);
  std::promise<std::string> known;
  known.set_value(sum.finish());
  enter_checksum(path, known.get_future());
}

// The file is opened here, so it does not matter if its name later passes to another.
void record_input(const fs::path& path) {
  if (!is_to_record(path) || !can_be_read_again(path)) return;
  std::ifstream file(path, std::ios::binary);
  if (!file) return;
  const bool large = is_large(path);
  auto checksum =
      std::async(large ? std::launch::async : std::launch::deferred, checksum_of_file, std::move(file), path);
  if (!large) checksum.wait();
  enter_checksum(path, std::move(checksum));
}

void record_text(const std::string& name, const std::string& text) {
  const std::lock_guard lock(input_record.mutex);
  if (input_record.recording) input_record.texts.emplace(name, text);
}

std::map<std::string, std::string> input_checksums() {
  const std::lock_guard lock(input_record.mutex);
  std::map<std::string, std::string> checksums;
  for (const auto& [path, checksum] : input_record.checksums) checksums.emplace(path, checksum.get());
  return checksums;
}

std::map<std::string, std::string> recorded_texts() {
  const std::lock_guard lock(input_record.mutex);
  return input_record.texts;
}

}  // namespace viscoheat
