#include "import/espresso/pw_output.hpp"

#include <cstring>

#include "core/strings.hpp"
#include "import/espresso/pw_input.hpp"
#include "import/foreign.hpp"
#include "text/line_reader.hpp"

namespace viscoheat {
namespace {

/// Follows the output line by line. Molecular dynamics prints new positions after each set of forces.
class PwLog {
 public:
  explicit PwLog(std::string_view text) : reader_(text) {}

  std::vector<AtomFrame> frames() {
    while (!reader_.at_end()) take(reader_.whole_line());
    if (frames_.empty() && !converged_) fail("pw.x has not finished it, so it has no forces: run it again");
    if (frames_.empty()) fail("it has no forces: run pw.x with tprnfor = .true.");
    return std::move(frames_);
  }

 private:
  /// The first numbers after a mark in a line.
  Vector3 numbers_after(std::string_view line, std::string_view mark, int count = 3) const {
    const std::size_t start = line.find(mark);
    std::string rest(start == std::string_view::npos ? "" : line.substr(start + mark.size()));
    for (char& letter : rest) letter = letter == '(' || letter == ')' ? ' ' : letter;
    rest = replace_all(replace_all(rest, "-", " -"), "E -", "E-");  // a wide number may touch the one before
    std::vector<std::string_view> words = split(rest, ' ');
    std::erase(words, "");
    Vector3 numbers = Vector3::Zero();
    for (int n = 0; n < count; ++n) {
      const auto number = n < std::ssize(words) ? fortran_number(words[n]) : std::nullopt;
      if (!number) reader_.fail_here("{} lacks a number: the file is damaged or truncated", excerpt(line));
      numbers[n] = *number;
    }
    return numbers;
  }
  std::string_view next_line() {
    while (!reader_.at_end())
      if (const std::string_view line = reader_.whole_line(); !line.empty()) return line;
    reader_.fail_here("pw.x has not finished it: run it again");
  }

  void take(std::string_view line) {
    const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
    if (line.starts_with("celldm(1)=")) alat_ = bohr * numbers_after(line, "=", 1)[0];
    if (line.starts_with("number of atoms/cell"))
      count_ = std::clamp<double>(numbers_after(line, "=", 1)[0], 0, max_supercell_atoms);
    if (line.starts_with("crystal axes:")) read_lattice("=", alat_);
    if (line.starts_with("CELL_PARAMETERS"))
      read_lattice("", has("angstrom") ? angstrom : has("bohr") ? bohr : bohr * numbers_after(line, "=", 1)[0]);
    if (line.starts_with("site n.") && has("(alat units)")) read_atoms(alat_ * Matrix3::Identity(), true);
    if (line.starts_with("ATOMIC_POSITIONS"))
      read_atoms(pw_position_basis(pw_option(line.substr(std::strlen("ATOMIC_POSITIONS"))), structure_.lattice, alat_),
                 false);
    if (line.starts_with("convergence threshold") || line.starts_with("scf convergence threshold"))
      threshold_ = numbers_after(line, "=", 1)[0];
    if (line.starts_with("estimated scf accuracy")) accuracy_ = numbers_after(line, "<", 1)[0];
    if (line.starts_with("convergence has been achieved")) converged_ = true;
    // With scf_must_converge = .false., it goes on as if it had.
    if (line.starts_with("convergence NOT achieved") ||
        (line.starts_with("Forces acting on atoms") && accuracy_ > 2 * threshold_))
      reader_.fail_here("the electrons did not converge, so the forces are not sound: run it again");
    if (line.starts_with("Forces acting on atoms")) read_forces();
  }

  void read_lattice(std::string_view mark, double unit) {
    for (auto vector : structure_.lattice.colwise()) vector = unit * numbers_after(next_line(), mark);
  }

  /// In the summary at the start, each line begins with the atom's number.
  void read_atoms(const Matrix3& basis, bool numbered) {
    structure_.atoms.clear();
    while (structure_.size() < count_) {
      std::string_view line = next_line();
      if (numbered) line = trim(line.substr(std::min(line.find_first_of(" \t"), line.size())));
      const std::string label(line.substr(0, line.find_first_of(" \t")));
      structure_.atoms.push_back({element_of(label), basis * numbers_after(line, numbered ? "=" : label)});
    }
  }

  /// The parts that may follow the total are passed over.
  void read_forces() {
    if (structure_.atoms.empty()) reader_.fail_here("there are forces before any atoms");
    check_lattice(structure_.lattice);
    AtomFrame& frame = frames_.emplace_back(AtomFrame{structure_});
    while (frame.forces.size() < structure_.atoms.size())
      if (const std::string_view line = next_line(); line.starts_with("atom ") || !frame.forces.empty())
        frame.forces.emplace_back(rydberg / bohr * numbers_after(line, "force ="));
    next_line();  // else the last number may be cut short
  }

  LineReader reader_;
  Structure structure_{Matrix3::Zero(), {}};
  double count_ = 0, alat_ = 0, threshold_ = INFINITY, accuracy_ = 0;
  bool converged_ = false;
  std::vector<AtomFrame> frames_;
};

}  // namespace

std::vector<AtomFrame> parse_pw_output(std::string_view text) { return PwLog(text).frames(); }

}  // namespace viscoheat
