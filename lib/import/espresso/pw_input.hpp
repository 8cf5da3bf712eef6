// The input of pw.x: read for its structure, and written again for another.
#pragma once

#include <optional>
#include <string_view>

#include "crystal/structure.hpp"

namespace viscoheat {

/// `start` is the beginning of a file, in lower case.
bool is_pw_input(std::string_view start);

/// It keeps all that the text says, in its order, but for comments. Names are in lower case.
struct PwInput {
  struct Group {
    std::string name;
    std::vector<std::pair<std::string, std::string>> settings;  // a value is as Fortran has it, with any quotes
  };
  struct Card {
    std::string name, option;
    std::vector<std::string> lines;
  };

  explicit PwInput(std::string_view text);
  std::string text() const;

  /// None if it is not set. Fails if it is no number.
  std::optional<double> number(std::string_view key) const;
  void set(std::string_view group, const std::string& key, const std::string& value);
  /// With all its elements, if it is an array.
  void unset(std::string_view name);
  /// Null if there is none.
  const Card* card(std::string_view name) const;

  /// The species are its labels, and the masses natural.
  Structure structure() const;

  std::vector<Group> groups;
  std::vector<Card> cards;
};

/// The option of a card without its brackets, in lower case.
std::string pw_option(std::string_view text);

/// The matrix that takes the numbers of ATOMIC_POSITIONS with this option to m.
Matrix3 pw_position_basis(const std::string& option, const Matrix3& lattice, double alat);

}  // namespace viscoheat
