#include "import/frames/frame_files.hpp"

#include "import/alamode/dfset.hpp"
#include "import/alamode/files.hpp"
#include "import/alamode/run.hpp"
#include "import/espresso/pw_input.hpp"
#include "import/espresso/pw_output.hpp"
#include "import/frames/extended_xyz.hpp"
#include "import/frames/vasprun.hpp"
#include "import/phonopy/text_files.hpp"
#include "text/line_reader.hpp"
#include "text/text_file.hpp"

namespace viscoheat {
namespace {

std::string lower_start(std::string_view text) { return lower_case(text.substr(0, 1 << 16)); }

/// Its first line that is no comment has six numbers.
bool is_dfset(std::string_view start) {
  for (LineReader reader(start); !reader.at_end(); reader.skip_rest()) {
    if (reader.line("").rest_of_line().starts_with('#')) continue;
    int numbers = 0;
    while (reader.line_has_more() && fortran_number(reader.word())) ++numbers;
    return numbers == 6;
  }
  return false;
}

}  // namespace

Structure read_structure_file(const std::filesystem::path& path, const std::vector<std::string>& elements,
                              Reporter& reporter) {
  return parsed_file(path, [&](std::string_view text) {
    const std::string start = lower_start(text);
    if (is_alamode_text(text)) return parse_alamode_supercell(text);
    if (is_pw_input(start)) return PwInput(text).structure();
    if (start.find("&general") != std::string::npos) return parse_alm_input(text);
    if (!is_extended_xyz(start) || start.find("lattice") == std::string::npos)
      return with_context("it is no extended XYZ and no input of pw.x, and as a POSCAR",
                          [&] { return parse_poscar(text, elements, reporter); });
    const std::vector<AtomFrame> frames = parse_extended_xyz(text);
    if (frames.size() > 1) fail("it has {} cells, and must have just the undisplaced one", frames.size());
    Structure structure = frames.front().structure;
    for (Atom& atom : structure.atoms) atom.mass = natural_mass(atom.species);
    return structure;
  });
}

std::vector<AtomFrame> parse_frames(std::string_view text, const std::function<Structure()>& undisplaced) {
  const std::string start = lower_start(text);
  if (start.find("program pwscf") != std::string::npos) return parse_pw_output(text);
  if (start.find("<modeling") != std::string::npos) return parse_vasprun(text);
  if (is_dfset(start)) return parse_dfset(text, undisplaced());
  if (!is_extended_xyz(start)) fail("it is not extended XYZ, the output of pw.x, a vasprun.xml or a DFSET");
  std::vector<AtomFrame> frames = parse_extended_xyz(text);
  for (std::size_t n = 0; n < frames.size(); ++n)
    if (frames[n].forces.empty())
      fail("cell {} has no forces among its Properties: a calculator must add them first", n + 1);
  return frames;
}

}  // namespace viscoheat
