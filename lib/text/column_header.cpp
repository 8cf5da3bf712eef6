#include "text/column_header.hpp"

#include <algorithm>
#include <charconv>

#include "core/strings.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t longest_header = 200;

// The aliases of names. Each list is applied in its order.
using Aliases = std::vector<std::pair<std::string_view, std::string_view>>;
// clang-format off
const Aliases symbol_aliases = {
    {"κ", " kappa "}, {"ϰ", " kappa "}, {"λ", " lambda "}, {"Λ", " lambda "}, {"σ", " sigma "}, {"Δ", " delta "},
    {"∆", " delta "}, {"δ", " delta "}, {"θ", " theta "}, {"Θ", " theta "}, {"φ", " phi "}, {"ϕ", " phi "},
    {"ω", " omega "}, {"±", " error "}, {"×", "*"}, {"·", "*"}, {"÷", "/"}, {"√", " sqrt "}, {"²", "^2"}, {"³", "^3"},
    {"⁴", "^4"}, {"⁶", "^6"}, {"⁻", "^"}, {"–", "-"}, {"dB", "db"}};
/// Among the words of `tokens_of`.
const Aliases phrase_aliases = {
    {" lock in ", " lockin "}, {" out of phase ", " vout "}, {" outofphase ", " vout "}, {" out phase ", " vout "},
    {" quadrature ", " vout "}, {" v out ", " vout "}, {" in phase ", " vin "}, {" inphase ", " vin "},
    {" v in ", " vin "}, {" x / y ", " vin / vout "}, {" y / x ", " vout / vin "}, {" in / out ", " vin / vout "},
    {" out / in ", " vout / vin "}, {" vin / vout ", " - ratio "}, {" vout / vin ", " inverse ratio "},
    {" times ", " * "}, {" hundreds ", " * 100 "}, {" thousands ", " * 1000 "}};
// clang-format on

bool is_among(std::string_view word, const auto& words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}
bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) { return is_among(word, words); }
bool is_sought(std::string_view word, const std::vector<Measurable>& sought) {
  return std::any_of(sought.begin(), sought.end(), [&](const Measurable& one) { return is_among(word, one.words); });
}
bool is_letter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; }
bool is_numeral(char c) { return c >= '0' && c <= '9'; }

/// Takes a number off the front of `rest`. It is empty if it only labels a column, as in `k1` and `k at 300 K`.
std::string take_number(std::string_view& rest, char before) {
  double value = 0;
  const std::string number(rest.data(), std::from_chars(rest.data(), rest.data() + rest.size(), value).ptr);
  rest = trim(rest.substr(number.size()));
  const std::size_t unit =
      rest.starts_with('%') ? 1 : std::find_if_not(rest.begin(), rest.end(), is_letter) - rest.begin();
  const bool has_unit = is_one_of(rest.substr(0, unit), {"%", "K", "nm", "um", "mm", "Hz", "kHz", "MHz"});
  if (has_unit) rest.remove_prefix(unit);
  constexpr double least_doping = 1e13;  // per cm³
  return has_unit || value >= least_doping || (is_letter(before) && before != 'x' && before != 'X') ? "" : number;
}

/// Whether a dash between these two turns the sign of a name, as in `-phase`, `Vin/(-Vout)` and `ratio -X/Y`.
bool is_minus(std::string_view before, std::string_view after) {
  const std::size_t next = after.find_first_not_of(" (");
  if (next == std::string_view::npos || !is_letter(after[next])) return false;
  return trim(before).empty() || std::string_view("([/").find(trim(before).back()) != std::string_view::npos ||
         (before.ends_with(' ') && after.find_first_of("VvXxYy") == 0);
}

/// Words in lower case, numbers and signs. A small letter before a capital ends a word, as in `ThermalConductivity`.
/// A dash counts as a minus sign, which comes first, or as a plus sign where it takes a number away.
std::vector<std::string> tokens_of(std::string name) {
  for (const auto& [from, to] : symbol_aliases) name = replace_all(name, from, to);
  name = trim(name);
  std::string spaced = " ", minus;
  for (std::string_view rest = name; !rest.empty();) {
    const std::string_view before(name.data(), rest.data());
    const char c = rest.front(), last = before.empty() ? ' ' : before.back();
    if (is_numeral(c)) {
      if (const std::string number = take_number(rest, last); !number.empty()) spaced += lower_case(number) + " ";
      continue;
    }
    std::size_t length = 1;
    while (is_letter(c) && length < rest.size() && is_letter(rest[length]) &&
           (rest[length] >= 'a' || rest[length - 1] < 'a'))
      ++length;
    if (is_letter(c) || std::string_view("/*^+%").find(c) != std::string_view::npos)
      spaced += lower_case(rest.substr(0, length)) + " ";
    rest.remove_prefix(length);
    if (c == '-' && is_minus(before, rest)) minus += " -";
    if (c == '-' && (rest.starts_with("273") || (last == ' ' && rest.size() > 1 && is_numeral(rest[1]))))
      spaced += "+ ";
  }
  for (const auto& [from, to] : phrase_aliases) spaced = replace_all(spaced, from, to);
  spaced.insert(0, minus);
  std::vector<std::string> tokens;
  for (const std::string_view token : split(spaced, ' '))
    if (!token.empty()) tokens.emplace_back(token);
  return tokens;
}

/// UDUNITS knows many words as units, such as `rod` and `d`, so only brackets may hold an unusual one. `Ms` and `Ps`
/// are more likely `ms` and `ps` with a capital than what they say.
std::optional<ColumnUnit> unit_among(std::string_view text, const std::vector<Measurable>& sought) {
  for (const Measurable& measurable : sought) {
    const Dimension dimension = measurable.dimension;
    const std::optional<Scale> scale = conversion(text, dimension, Spelling::header);
    if (!scale) continue;
    const std::vector<std::string_view> usual = usual_units(dimension);
    const bool bracketed = text.find_first_of("([") == 0 && text.find_last_of(")]") == text.size() - 1;
    if ((bracketed && scale->size < 1e6) || std::any_of(usual.begin(), usual.end(), [&](std::string_view unit) {
          return parse_unit(unit, dimension) == scale->size;
        }))
      return ColumnUnit{dimension, *scale};
  }
  return std::nullopt;
}

Gauge gauge_in(std::string_view text) {
  if (text != "in")
    for (const char* base : {"V", "A", "W", "K", "ohm", "m", "1"})
      if (const std::optional<Scale> scale = conversion(text, base, Spelling::header)) return {base, scale->size};
  return {};
}

/// The pieces of a header that may be its unit, the longest first: what follows a break, and what is in brackets.
/// None starts within brackets or after a division, where it would be a part of another unit.
std::vector<std::string_view> possible_units(std::string_view text) {
  std::vector<std::string_view> pieces = {text};
  bool divided = false;
  for (std::size_t n = 0; n < text.size() && !text.substr(n).starts_with("_per_"); ++n) {
    if (text[n] == '(' || text[n] == '[') {
      std::size_t end = n;
      for (int depth = 0; end < text.size() && (end == n || depth > 0); ++end)
        depth += text[end] == '(' || text[end] == '[' ? 1 : text[end] == ')' || text[end] == ']' ? -1 : 0;
      if (!divided) pieces.insert(pieces.end(), {text.substr(n), text.substr(n, end - n)});
      n = end - 1;
    } else if (!divided && std::string_view(" _,/").find(text[n]) != std::string_view::npos) {
      pieces.push_back(text.substr(n + 1));
      divided = text[n] == '/';
    }
  }
  return pieces;
}

}  // namespace

ColumnHeader::ColumnHeader(const std::string& text, const std::vector<Measurable>& sought) : text(text) {
  if (text.size() > longest_header) return;
  const std::string name = take_unit(sought);
  std::vector<std::string> tokens = tokens_of(name);
  read_arithmetic(tokens, sought);
  read_words(tokens, sought);
  if (!unit && !share) unknown_unit |= name.find_first_of("([/") != std::string::npos;
}

std::string ColumnHeader::take_unit(const std::vector<Measurable>& sought) {
  const auto without = [&](std::string_view piece) {
    const std::size_t start = piece.data() - text.data(), stroke = start > 0 && text[start - 1] == '/' ? 1 : 0;
    return std::string(text).replace(start - stroke, piece.size() + stroke, " ");
  };
  std::vector<std::string_view> pieces = possible_units(text);
  // `k` alone and in `sigma_k` is a symbol, but in `t_k` it is the kelvin.
  std::erase_if(pieces, [&](std::string_view piece) {
    return piece != "K" && is_sought(lower_case(piece), sought) && !lower_case(text).starts_with('t');
  });
  for (const std::string_view piece : pieces) {
    if (!(unit = unit_among(piece, sought))) continue;
    std::string name = without(piece);
    for (const std::string_view other : possible_units(trim(name))) {  // a row of units may have repeated it
      const std::optional<ColumnUnit> second = unit_among(other, sought);
      if (!second || second->dimension != unit->dimension || other == "in" || (other.size() == 1 && other != "K"))
        continue;
      unknown_unit = second->scale.size != unit->scale.size || second->scale.zero != unit->scale.zero;
      return name.erase(other.data() - name.data(), other.size());
    }
    return name;
  }
  if (std::none_of(sought.begin(), sought.end(),
                   [](const Measurable& one) { return one.dimension == Dimension::none; }))
    return text;
  for (const std::string_view piece : pieces) {
    if ((gauge = gauge_in(piece)).base.empty()) continue;
    all_gauge_ = piece.size() == text.size();
    return gauge.base == "m" || gauge.base == "1" ? text : without(piece);  // `V(in)` and `error (%)` need the rest
  }
  if (const std::size_t open = text.find_first_of("(["); text.find('/', open) != std::string::npos)
    gauge.base = text.substr(open);
  return text;
}

/// The tokens are judged by their shape: q for the name of something sought, n for a number, x for a sign of
/// multiplication that is written so, and w for any other word.
void ColumnHeader::read_arithmetic(std::vector<std::string>& tokens, const std::vector<Measurable>& sought) {
  negated = std::erase(tokens, "-") % 2 == 1;
  std::string shape, numbers;
  for (std::size_t n = 0; n < tokens.size(); ++n) {
    std::string& token = tokens[n];
    const std::string before = n == 0 ? "" : tokens[n - 1], next = n + 1 == tokens.size() ? "" : tokens[n + 1];
    const bool is_x = token == "x" || (token.ends_with('x') && is_sought(token.substr(0, token.size() - 1), sought));
    // A lock-in's `X 2` is its second channel.
    const std::size_t least_digits = shape.find('q') == std::string::npos && is_sought("x", sought) ? 2 : 1;
    const bool sides = is_numeral(before[0]) && is_numeral(next[0]) && !next.starts_with("10");  // as in `5x5`
    if (is_x && !sides &&
        ((is_numeral(next[0]) && next != "1" && next.size() >= least_digits) ||
         (is_numeral(before[0]) && (least_digits == 1 || is_sought(next, sought))))) {
      token.pop_back();
      shape += 'x';
    } else if (is_letter(token[0])) {
      shape += is_sought(token, sought) ? 'q' : 'w';
      function |= is_one_of(token, {"log", "ln", "lg", "sqrt", "squared", "inverse", "reciprocal", "db", "dbm", "dbv"});
    } else {
      shape += !is_numeral(token[0]) ? token[0] : token.find('e') == std::string::npos ? 'n' : 'x';
      numbers += token + " ";
    }
  }
  const auto has = [&](std::initializer_list<const char*> parts) {
    return std::any_of(parts.begin(), parts.end(), [&](const char* part) { return shape.find(part) != shape.npos; });
  };
  function |= has({"q^", "n/q"});
  const bool leading =
      (shape == "nq" && tokens[0] != "1") || (shape.starts_with('n') && is_one_of(tokens[0], {"10", "100", "1000"}));
  if (leading || has({"x", "*n", "n*", "*q", "*w", "n^", "q/", "/q", "/n", "q+n"})) factor = numbers;
  if (shape.starts_with("wq/q") && tokens[0] == "delta" && tokens[1] == tokens[3]) {  // Δk/k
    factor.clear();
    share = 1;
  }
  std::erase_if(tokens, [](const std::string& token) { return !is_letter(token[0]) && token != "%"; });
}

void ColumnHeader::read_words(std::vector<std::string> tokens, const std::vector<Measurable>& sought) {
  // `dk` and `d_kappa` are uncertainties, but `d` alone is a diameter.
  if (!tokens.empty() && tokens[0].starts_with('d') && is_sought(tokens[0].substr(1), sought))
    tokens.insert(tokens.begin() + 1, std::exchange(tokens[0], "d").substr(1));
  if (std::ssize(tokens) - std::count(tokens.begin(), tokens.end(), "%") == 2 && is_one_of(tokens[0], {"d", "u"}) &&
      is_sought(tokens[1], sought))
    tokens[0] = "error";
  for (const std::string& word : tokens) {
    if (is_one_of(word, {"error", "errors", "err",    "errorbar", "yerr",      "uncertainty", "uncertainties",
                         "unc",   "uncert", "sigma",  "delta",    "sd",        "se",          "sem",
                         "std",   "stdev",  "stddev", "stderr",   "deviation", "dev"}))
      uncertainty = true;
    else if (is_one_of(word, {"relative", "rel", "percent", "pct", "%"}))
      share = std::min(share.value_or(1), word.starts_with('r') ? 1 : 0.01);
    else if (is_sought(word, sought) ||
             !is_one_of(word, {"standard", "bar", "bars", "absolute", "abs", "of", "in", "y", "log", "ln", "lg"}))
      words_.push_back(word);
  }
}

bool ColumnHeader::names(const Measurable& measurable) const {
  if (unit && unit->dimension != measurable.dimension && measurable.dimension != Dimension::none) return false;
  return std::any_of(words_.begin(), words_.end(), [&](const std::string& word) {
    return is_among(word, measurable.words) &&
           (word.size() > 1 || unit || &word == &words_.front() || is_one_of(word, {"x", "y"}));
  });
}

bool ColumnHeader::has_word(std::string_view word) const { return is_among(word, words_); }

bool ColumnHeader::is_only_a_unit() const {
  return all_gauge_ || (words_.empty() && (unit || share || !factor.empty()));
}

bool ColumnHeader::is_a_position() const {
  const auto has_any = [&](std::initializer_list<std::string_view> words) {
    return std::any_of(words.begin(), words.end(), [&](std::string_view word) { return has_word(word); });
  };
  return has_any({"x", "y", "r"}) && (unit || gauge.base == "m" ||
                                      has_any({"stage", "position", "pos", "motor", "steps", "px", "pixel", "pixels"}));
}

}  // namespace viscoheat
