#include "import/example_crystals.hpp"

#include "core/error.hpp"

namespace viscoheat {

std::map<std::string, std::filesystem::path> example_crystals() {
  const std::filesystem::path prefix = std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path(),
                              installed = prefix / "share/viscoheat/examples";
  std::map<std::string, std::filesystem::path> crystals;
  for (const std::filesystem::path& examples : {installed, prefix.parent_path() / "examples"}) {
    if (!std::filesystem::is_directory(examples)) continue;
    for (const auto& folder : std::filesystem::directory_iterator(examples))
      if (folder.is_directory())
        for (const auto& file : std::filesystem::directory_iterator(folder))
          if (file.path().extension() == ".fc") crystals[folder.path().filename().string()] = folder.path();
    if (!crystals.empty()) return crystals;
  }
  fail("the example crystals are not in {}: name the folder of one instead", installed.string());
}

}  // namespace viscoheat
