#include "import/alamode/run.hpp"

#include <algorithm>

#include "core/strings.hpp"
#include "import/alamode/files.hpp"
#include "import/phonopy/hdf5.hpp"
#include "import/phonopy/text_files.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

struct NamedInput {
  std::filesystem::path path;
  AnphonInput input;

  const std::string& name_for(int order) const {
    const std::string& own = order == 2 ? input.harmonic_constants : input.cubic_constants;
    return own.empty() ? input.constants : own;
  }

  /// A file that the input names, if it is there. Where its path leads nowhere it may have been copied beside the
  /// input, unless a file of that name there is one that the input means for something else.
  std::filesystem::path file(const std::filesystem::path& name) const {
    if (name.empty()) return {};
    if (std::filesystem::path found = named_file(path, name); !found.empty()) return found;
    for (const std::filesystem::path other : {input.constants, input.harmonic_constants, input.cubic_constants})
      if (other != name && other.filename() == name.filename()) return {};
    return named_file(path, name.filename());
  }

  std::filesystem::path constants(int order) const { return file(name_for(order)); }

  /// Whether no other file may stand in for that of this order. An input for bands alone often outlives its FCSXML, and
  /// the file of the third order has the same harmonic part.
  bool insists(int order) const {
    return !name_for(order).empty() && (input.transport || name_for(order) != input.constants);
  }
};

/// Drops those that are not preferred, unless none is.
template <typename Item, typename Preferred>
void prefer(std::vector<Item>& items, const Preferred& preferred) {
  if (std::any_of(items.begin(), items.end(), preferred)) std::erase_if(items, std::not_fn(preferred));
}

std::vector<std::filesystem::path> input_files(const Folder& folder) {
  return folder.all({"*.in", "*.inp", "*.input"});
}

/// `start` is that of a file.
bool names_constants(const std::string& start) {
  const auto has = [&](const char* word) { return start.find(word) != std::string::npos; };
  return has("&general") && !has("&interaction") && (has("fcsxml") || has("fcsfile") || has("fc2file"));
}

/// The inputs of anphon in a folder. A run has several, and those for transport count most.
std::vector<NamedInput> anphon_inputs(const Folder& folder) {
  std::vector<NamedInput> inputs;
  for (const std::filesystem::path& path : input_files(folder))
    if (is_anphon_input(path)) inputs.push_back({path, parsed_file(path, parse_anphon_input)});
  prefer(inputs, [](const NamedInput& named) { return named.input.transport; });
  return inputs;
}

/// An input that ends before it names any constants cannot be told from one of alm, whose &interaction comes later.
void warn_of_unfinished_inputs(const Folder& folder, Reporter& reporter) {
  for (const std::filesystem::path& path : input_files(folder)) {
    const std::string start = read_start(path);
    std::string words;
    for (const std::string_view line : lines_of(start)) words += trim(line.substr(0, line.find('#')));
    if (std::string_view("&general").starts_with(words) ||
        (words.find("&general") != std::string::npos && words.find("&interaction") == std::string::npos &&
         !names_constants(start)))
      reporter.warn(fmt::format(
          "{} is {}, and is not used. If it was the input of anphon, its masses, isotopes and dipole term are lost",
          path.string(), words.empty() ? "empty" : "cut short or names no constants"));
  }
}

std::optional<NamedInput> input_for(const Sources& sources, Reporter& reporter) {
  if (!sources.cell.empty() && !cell_is_of_frames(sources))
    return NamedInput{sources.cell, parsed_file(sources.cell, parse_anphon_input)};
  for (const Folder& folder : sources.own_folders()) {
    warn_of_unfinished_inputs(folder, reporter);
    std::vector<NamedInput> inputs = anphon_inputs(folder);
    prefer(inputs,
           [&](const NamedInput& named) { return named.constants(2).filename() == sources.harmonic.filename(); });
    const auto physics_of = [](AnphonInput input) {
      input.constants = input.harmonic_constants = input.cubic_constants = input.quartic_constants = "";
      input.complete = true;
      input.unheeded.clear();
      return input;
    };
    std::vector<std::filesystem::path> different;
    for (const NamedInput& named : inputs)
      if (different.empty() || physics_of(named.input) != physics_of(inputs.front().input))
        different.push_back(named.path);
    if (!only_one(different, "--cell").empty()) return inputs.front();
  }
  return std::nullopt;
}

/// Tells of all that the input says and that does not count.
void warn_of_departures(const NamedInput& named, const Sources& sources, Reporter& reporter) {
  const std::string input = named.path.string();
  if (!named.input.complete)
    reporter.warn(fmt::format("{} has no &kpoint, so it may be cut short, and settings after that lost", input));
  warn_of_unheeded(input, named.input.unheeded, sources.wants_cubic, reporter);
  const auto compare = [&](const std::string& name, const std::filesystem::path& used, bool insists) {
    if (name.empty() || !named_file(named.path, name).empty()) return;
    const std::string message =
        fmt::format("{} names {}, which is not there: {} is used in its place", input, excerpt(name), used.string());
    insists ? reporter.warn(message) : reporter.note(message);
  };
  compare(named.name_for(2), sources.harmonic, named.insists(2));
  if (sources.wants_cubic && named.name_for(3) != named.name_for(2))
    compare(named.name_for(3), sources.cubic, named.insists(3));
  if (named.input.nonanalytic > 0) compare(named.input.born, sources.born, true);
}

/// The files of this order that the inputs name, each once.
std::vector<std::filesystem::path> named_constants(const std::vector<NamedInput>& inputs, int order) {
  std::vector<std::filesystem::path> files;
  for (const NamedInput& named : inputs)
    if (const std::filesystem::path file = named.constants(order);
        !file.empty() && std::count(files.begin(), files.end(), file) == 0)
      files.push_back(file);
  for (const NamedInput& named : inputs)
    if (files.empty() && named.insists(order))
      required_file(named.path, named.name_for(order), order == 2 ? "--fc2" : "--fc3");
  for (const std::filesystem::path& file : files)
    if (named_like(file, ".h5") || is_hdf5(file)) refuse_alamode_hdf5(file);
  return files;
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

bool is_anphon_input(const std::filesystem::path& path) { return names_constants(read_start(path)); }

bool cell_is_of_frames(const Sources& sources) {
  return !sources.forces.empty() && !sources.cell.empty() && !is_anphon_input(sources.cell);
}

bool has_anphon_input(const Folder& folder) {
  const std::vector<std::filesystem::path> files = input_files(folder);
  return std::any_of(files.begin(), files.end(), is_anphon_input);
}

std::vector<Folder> anphon_folders(std::vector<Folder> folders) {
  std::erase_if(folders, std::not_fn(has_anphon_input));
  prefer(folders, [](const Folder& folder) { return anphon_inputs(folder).front().input.transport; });
  return folders;
}

void refuse_alamode_hdf5(const std::filesystem::path& path) {
  fail("{} holds the constants of ALAMODE 2 in HDF5, which are not read: use the XML file that alm writes beside it",
       path.string());
}

std::filesystem::path alamode_file(const Folder& folder, const std::filesystem::path& input, int order) {
  const auto has_cubic = [](const std::filesystem::path& file) {
    return read_text_file(file).find("<ANHARM3>") != std::string::npos;
  };
  const std::vector<NamedInput> inputs = is_anphon_input(input)
                                             ? std::vector<NamedInput>{{input, parsed_file(input, parse_anphon_input)}}
                                             : anphon_inputs(folder);
  std::vector<std::filesystem::path> files = named_constants(inputs, order);
  const auto insists = [&](const NamedInput& named) { return named.insists(order); };
  if (order == 3 && std::none_of(inputs.begin(), inputs.end(), insists)) {
    std::erase_if(files, std::not_fn(has_cubic));
    if (files.empty()) files = alamode_files(folder);
    std::erase_if(files, std::not_fn(has_cubic));
  }
  if (files.empty() && order == 2) files = alamode_files(folder);
  if (files.empty() && order == 2 && !inputs.empty())
    required_file(inputs.front().path, inputs.front().name_for(2), "--fc2");
  if (files.size() > 1) prefer(files, has_cubic);
  return only_one(files, order == 2 ? "--fc2" : "--fc3");
}

std::filesystem::path alamode_quartic_file(const Sources& sources, Reporter& reporter) {
  if (is_anphon_input(sources.cell))
    if (const NamedInput named{sources.cell, parsed_file(sources.cell, parse_anphon_input)};
        !named.input.quartic_constants.empty()) {
      std::filesystem::path file = named.file(named.input.quartic_constants);
      if (file.empty())
        reporter.warn(fmt::format("{} names {}, which is not there, so the crystal gets no fourth order",
                                  sources.cell.string(), excerpt(named.input.quartic_constants)));
      return file;
    }
  return read_text_file(sources.cubic).find("<ANHARM4>") == std::string::npos ? "" : sources.cubic;
}

ForeignCrystal load_alamode(std::string_view text, Sources& sources, Reporter& reporter) {
  const std::optional<NamedInput> named = input_for(sources, reporter);
  const AnphonInput input = named ? named->input : AnphonInput();
  ForeignCrystal crystal = with_context(sources.harmonic.string(), [&] { return parse_alamode_harmonic(text, input); });
  if (named && sources.cell.empty()) sources.cell = named->path;
  if (named && crystal.isotopes) crystal.isotopes->file = named->path.string();
  if (sources.born.empty()) sources.born = born_file(named, sources, reporter);
  if (named) warn_of_departures(*named, sources, reporter);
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
