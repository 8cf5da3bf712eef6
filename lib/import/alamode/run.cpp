#include "import/alamode/run.hpp"

#include <algorithm>

#include "core/strings.hpp"
#include "import/alamode/files.hpp"
#include "import/phonopy/text_files.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

struct NamedInput {
  std::filesystem::path path;
  AnphonInput input;

  /// A file that the input names, if it is there. It may have been copied beside the input from elsewhere.
  std::filesystem::path file(const std::filesystem::path& name) const {
    std::error_code missing;
    for (const std::filesystem::path& place : {name, name.filename()})
      for (const char* packing : {"", ".gz", ".xz"})
        if (std::filesystem::path found = (folder_of(path) / place).concat(packing);
            std::filesystem::is_regular_file(found, missing))
          return found;
    return {};
  }

  std::filesystem::path constants(int order) const {
    return file(order == 2 && !input.harmonic_constants.empty() ? input.harmonic_constants : input.constants);
  }
};

/// Drops those that are not preferred, unless none is.
template <typename Item, typename Preferred>
void prefer(std::vector<Item>& items, const Preferred& preferred) {
  if (std::any_of(items.begin(), items.end(), preferred)) std::erase_if(items, std::not_fn(preferred));
}

/// The inputs of anphon in a folder. A run has several, and those for transport count most.
std::vector<NamedInput> anphon_inputs(const Folder& folder) {
  std::vector<NamedInput> inputs;
  for (const std::filesystem::path& path : folder.all({"*.in", "*.inp"}))
    if (const std::string start = read_start(path);
        start.find("&general") != std::string::npos && start.find("fcsxml") != std::string::npos)
      inputs.push_back({path, parsed_file(path, parse_anphon_input)});
  prefer(inputs, [](const NamedInput& named) { return named.input.transport; });
  return inputs;
}

std::optional<NamedInput> input_for(const Sources& sources) {
  if (!sources.cell.empty()) return NamedInput{sources.cell, parsed_file(sources.cell, parse_anphon_input)};
  for (const Folder& folder : sources.own_folders()) {
    std::vector<NamedInput> inputs = anphon_inputs(folder);
    prefer(inputs,
           [&](const NamedInput& named) { return named.constants(2).filename() == sources.harmonic.filename(); });
    std::vector<std::filesystem::path> different;
    for (NamedInput& named : inputs) {
      named.input.constants = named.input.harmonic_constants = "";
      if (different.empty() || named.input != inputs.front().input) different.push_back(named.path);
    }
    if (!only_one(different, "--cell").empty()) return inputs.front();
  }
  return std::nullopt;
}

/// The file of Born charges that the run uses.
std::filesystem::path born_file(const std::optional<NamedInput>& named, const Sources& sources, Reporter& reporter) {
  if (!named)
    return sources.folder.empty() ? "" : Folder(folder_of(sources.harmonic)).find({"*.born", "born*"}, "--born");
  std::filesystem::path file = named->file(named->input.born);
  if (named->input.nonanalytic > 0 && file.empty())
    fail("{} names the Born charges {}, which are not there: give --born", named->path.string(),
         excerpt(named->input.born));
  if (named->input.nonanalytic > 0) return file;
  if (file.empty())
    for (const std::filesystem::path& unnamed : Folder(folder_of(named->path)).all({"*.born", "born*"})) file = unnamed;
  if (!file.empty())
    reporter.warn(fmt::format("{} has NONANALYTIC = 0, so there is no dipole term. To add it, give --born {}",
                              named->path.string(), file.string()));
  return {};
}

}  // namespace

bool is_alamode_text(std::string_view text) {
  return lower_case(text.substr(0, 1024)).find("<data>") != std::string::npos;
}

bool is_alamode_file(const std::filesystem::path& path) { return is_alamode_text(read_start(path)); }

std::vector<std::filesystem::path> alamode_files(const Folder& folder) {
  std::vector<std::filesystem::path> files = folder.all({"*.xml"});
  std::erase_if(
      files, [](const std::filesystem::path& file) { return named_like(file, "vasprun") || !is_alamode_file(file); });
  return files;
}

std::filesystem::path alamode_file(const Folder& folder, int order) {
  const auto has_cubic = [](const std::filesystem::path& file) {
    return read_text_file(file).find("<ANHARM3>") != std::string::npos;
  };
  std::vector<std::filesystem::path> files;
  for (const NamedInput& named : anphon_inputs(folder))
    if (const std::filesystem::path file = named.constants(order);
        !file.empty() && std::count(files.begin(), files.end(), file) == 0 && (order == 2 || has_cubic(file)))
      files.push_back(file);
  if (files.empty()) files = alamode_files(folder);
  if (order == 3) std::erase_if(files, std::not_fn(has_cubic));
  if (files.size() > 1) prefer(files, has_cubic);
  return only_one(files, order == 2 ? "--fc2" : "--fc3");
}

ForeignCrystal load_alamode(std::string_view text, Sources& sources, Reporter& reporter) {
  const std::optional<NamedInput> named = input_for(sources);
  const AnphonInput input = named ? named->input : AnphonInput();
  ForeignCrystal crystal = with_context(sources.harmonic.string(), [&] { return parse_alamode_harmonic(text, input); });
  if (named) sources.cell = named->path;
  if (crystal.isotopes) crystal.isotopes->file = sources.cell.string();
  if (sources.born.empty()) sources.born = born_file(named, sources, reporter);
  if (sources.born.empty()) return crystal;
  crystal.dipoles =
      parsed_file(sources.born, [&](std::string_view born) { return parse_born(born, crystal.structure); });
  crystal.dipoles.scheme = input.nonanalytic == 2 ? Dipoles::Scheme::wang : Dipoles::Scheme::ewald;
  if (input.nonanalytic == 1)
    reporter.warn(
        "the damped dipole term of NONANALYTIC = 1 is not supported: the Ewald sum of NONANALYTIC = 3 is used");
  return crystal;
}

}  // namespace viscoheat
