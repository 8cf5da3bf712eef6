// The files that one run reads and writes, so that no output replaces an input or another output.
//
// A clash fails when the later of the two files is named. `-` is standard input or output.
#pragma once

#include <filesystem>

namespace viscoheat {

/// From here on the process is one run. Until then nothing is remembered, and nothing clashes.
void guard_files();

/// No output may be this file, under any name.
void protect_input(const std::filesystem::path& path);

/// Marks a path as an output for the rest of the run. While the claim lives, there can be no second one.
class OutputClaim {
 public:
  explicit OutputClaim(const std::filesystem::path& path);
  ~OutputClaim();
  OutputClaim(const OutputClaim&) = delete;
  OutputClaim& operator=(const OutputClaim&) = delete;

 private:
  std::filesystem::path place_;  // empty if nothing is claimed
};

}  // namespace viscoheat
