// Reading text files of numbers in lines, as Fortran programs write them.
#pragma once

#include <optional>
#include <string_view>

#include "algebra/tensor.hpp"
#include "core/error.hpp"

namespace viscoheat {

/// Also reads `1.0d-1`, and `5.85-112`, where a long exponent has pushed out its letter.
std::optional<double> fortran_number(std::string_view word);

/// `T`, `.false.` and the like.
std::optional<bool> fortran_logical(std::string_view word);

/// Goes through lines and their words. Every failure names the line, and `what` was expected there.
class LineReader {
 public:
  explicit LineReader(std::string_view text) : rest_(text) {}

  /// Moves to the next line that is not blank. The one before must have been read to its end.
  LineReader& line(std::string_view what);
  /// Takes the next line as it is, blank or not.
  std::string_view whole_line();
  /// Drops what is left of this line.
  void skip_rest() { line_ = {}; }
  std::string_view rest_of_line() const { return line_; }
  bool line_has_more() const;
  bool at_end() const;
  /// Fails unless all the text has been read.
  void expect_end(std::string_view after);

  /// The next word, or the text between quotes.
  std::string_view word();
  double number();
  int integer(long least, long most);
  Vector3 vector();
  /// Three whole numbers of at most this size.
  Vector3i integers(long most);
  /// Three lines, as rows.
  Matrix3 matrix(std::string_view what);

  /// Fails if the rest of the text is too short for what a header promises.
  void expect_lines(double count, std::string_view of_what) const;

  template <typename... Args>
  [[noreturn]] void fail_here(fmt::format_string<const Args&...> message, const Args&... args) const {
    fail("line {}: {}", line_number_, fmt::vformat(message, fmt::make_format_args(args...)));
  }

 private:
  std::string_view rest_, line_, what_;
  long line_number_ = 0;
  std::size_t last_exponent_ = 0;  // the length of the exponent of the last number read
};

}  // namespace viscoheat
