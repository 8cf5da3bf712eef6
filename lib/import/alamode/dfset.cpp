#include "import/alamode/dfset.hpp"

#include "text/line_reader.hpp"

namespace viscoheat {

std::vector<AtomFrame> parse_dfset(std::string_view text, const Structure& supercell) {
  std::vector<AtomFrame> frames;
  int listed = 0;  // atoms of the last frame
  const auto expect_whole = [&](const char* remark) {
    if (listed % supercell.size() != 0)
      fail(
          "supercell {} has {} atoms, and the cell has {}. {}--cell must be the supercell, with its atoms in this "
          "order",
          frames.size(), listed, supercell.size(), remark);
  };
  for (LineReader reader(text); !reader.at_end();) {
    if (reader.line("a displacement and a force").rest_of_line().starts_with('#')) {
      expect_whole("");
      reader.skip_rest();
      continue;
    }
    listed %= supercell.size();
    if (listed == 0) frames.push_back({supercell});
    frames.back().structure.atoms[listed++].position += bohr * reader.vector();
    frames.back().forces.emplace_back(rydberg / bohr * reader.vector());
  }
  if (frames.empty()) fail("it has no displacements");
  expect_whole("Unless the file is truncated, ");
  return frames;
}

}  // namespace viscoheat
