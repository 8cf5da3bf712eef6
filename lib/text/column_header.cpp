#include "text/column_header.hpp"

#include <algorithm>

#include "core/strings.hpp"

namespace viscoheat {
namespace {

constexpr std::size_t longest_header = 200;
constexpr double freezing_point = 273.15;  // K

bool is_among(std::string_view word, const auto& words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}
bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) { return is_among(word, words); }

/// In lower case, with symbols spelt out. A small letter before a capital ends a word, as in `ThermalConductivity`.
std::vector<std::string> words_of(std::string_view name) {
  // clang-format off
  static const std::vector<std::pair<std::string_view, std::string_view>> symbols = {
      {"κ", " kappa "}, {"ϰ", " kappa "}, {"λ", " lambda "}, {"Λ", " lambda "}, {"σ", " sigma "}, {"Δ", " delta "},
      {"∆", " delta "}, {"δ", " delta "}, {"θ", " theta "}, {"φ", " phi "}, {"±", " error "}, {"+/-", " error "},
      {"+-", " error "}, {"×", " times "}, {"^", " times "}, {"*", " times "}};
  // clang-format on
  std::string spelt(name), spaced;
  for (const auto& [from, to] : symbols) spelt = replace_all(spelt, from, to);
  for (const unsigned char c : spelt) {
    if (std::isupper(c) != 0 && !spaced.empty() && std::islower(static_cast<unsigned char>(spaced.back())) != 0)
      spaced += ' ';
    spaced += std::isalpha(c) != 0 ? static_cast<char>(c) : ' ';
  }
  const std::string lower = lower_case(spaced);
  std::vector<std::string> words;
  for (const std::string_view word : split(lower, ' '))
    if (!word.empty()) words.emplace_back(word);
  return words;
}

std::optional<ColumnUnit> unit_among(std::string_view text, const std::vector<Measurable>& sought) {
  std::string plain = lower_case(text);
  std::erase_if(plain, [](char c) { return std::string_view(" ()[]_").find(c) != std::string_view::npos; });
  for (const Measurable& measurable : sought) {
    if (measurable.dimension == Dimension::temperature &&
        is_one_of(plain, {"c", "°c", "ºc", "oc", "degc", "celsius", "℃"}))
      return ColumnUnit{Dimension::temperature, 1, freezing_point};
    if (const std::optional<double> size = loosely_spelt_unit(text, measurable.dimension))
      return ColumnUnit{measurable.dimension, *size};
  }
  return std::nullopt;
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
    } else if (!divided && std::string_view(" _,/").find(text[n]) != std::string_view::npos &&
               !text.substr(n).starts_with("/-")) {
      pieces.push_back(text.substr(n + 1));
      divided = text[n] == '/';
    }
  }
  return pieces;
}

}  // namespace

ColumnHeader::ColumnHeader(const std::string& text, const std::vector<Measurable>& sought) : text(text) {
  if (text.size() > longest_header) return;
  const auto is_a_word = [&](std::string_view piece) {
    return piece != "K" && std::any_of(sought.begin(), sought.end(), [&](const Measurable& measurable) {
             return is_among(lower_case(piece), measurable.words);
           });
  };
  std::string name = text;
  for (const std::string_view piece : possible_units(text)) {
    // `k` alone and in `sigma_k` is a symbol, but in `t_k` it is the kelvin.
    const bool symbol = is_a_word(piece) && !lower_case(text).starts_with('t');
    if (symbol || !(unit = unit_among(piece, sought))) continue;
    name.replace(piece.data() - text.data(), piece.size(), " ");
    break;
  }
  read_name(name, sought);
  if (!unit && !share) unknown_unit |= replace_all(name, "+/-", "").find_first_of("([/") != std::string::npos;
}

void ColumnHeader::read_name(std::string_view name, const std::vector<Measurable>& sought) {
  const auto is_sought = [&](const std::string& word) {
    return std::any_of(sought.begin(), sought.end(), [&](const Measurable& own) { return is_among(word, own.words); });
  };
  std::vector<std::string> words = words_of(name);
  // `dk` and `d_kappa` are uncertainties, but `d` alone is a diameter.
  if (!words.empty() && words[0].starts_with('d') && is_sought(words[0].substr(1)))
    words.insert(words.begin() + 1, std::exchange(words[0], "d").substr(1));
  if (words.size() == 2 && (words[0] == "d" || words[0] == "u") && is_sought(words[1])) words[0] = "error";
  for (const std::string& word : words) {
    if (is_one_of(word, {"error", "errors", "err",    "errorbar", "yerr",      "uncertainty", "uncertainties",
                         "unc",   "uncert", "sigma",  "delta",    "sd",        "se",          "sem",
                         "std",   "stdev",  "stddev", "stderr",   "deviation", "dev"}))
      uncertainty = true;
    else if (is_one_of(word, {"relative", "rel", "percent", "pct"}))
      share = std::min(share.value_or(1), word.starts_with('p') ? 0.01 : 1);
    else if (is_one_of(word, {"log", "ln", "lg", "times"}))
      unknown_unit = true;
    else if (!is_one_of(word, {"standard", "bar", "bars", "absolute", "abs", "of", "in", "y"}))
      words_.push_back(word);
  }
  if (name.find('%') != std::string_view::npos) share = 0.01;
}

bool ColumnHeader::names(const Measurable& measurable) const {
  if (unit && unit->dimension != measurable.dimension && measurable.dimension != Dimension::none) return false;
  return std::any_of(words_.begin(), words_.end(), [&](const std::string& word) {
    return is_among(word, measurable.words) && (word.size() > 1 || unit || &word == &words_.front());
  });
}

}  // namespace viscoheat
