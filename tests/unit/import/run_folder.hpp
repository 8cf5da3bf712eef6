// The folder of a run that lasts as long as a test needs it.
#pragma once

#include <map>

#include "core/output_file.hpp"
#include "import/load.hpp"

namespace viscoheat::test {

/// Texts by their paths within the folder.
using RunFiles = std::map<std::string, std::string>;

class RunFolder {
 public:
  explicit RunFolder(const RunFiles& files = {}) {
    std::filesystem::create_directories(path());
    for (const auto& [name, text] : files) {
      std::filesystem::create_directories((path() / name).parent_path());
      write_file(path() / name, text);
    }
  }
  RunFolder(const RunFolder&) = delete;
  RunFolder& operator=(const RunFolder&) = delete;
  ~RunFolder() { std::filesystem::remove_all(path().parent_path()); }

  /// Its parent holds nothing else, since the importer looks there too.
  std::filesystem::path path() const { return name_.path().string() + ".folder/run"; }

  ForeignCrystal load(Reporter& reporter, const Sources& given = {}) const {
    Sources sources = find_sources(path(), given, reporter);
    return load_sources(sources, reporter);
  }

 private:
  TemporaryFile name_;
};

}  // namespace viscoheat::test
