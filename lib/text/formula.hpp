// Formulas that users type: the one wrapper over muparser.
#pragma once

#include <initializer_list>
#include <memory>
#include <string>
#include <vector>

namespace viscoheat {

/// Copies share their parser, so they belong to one thread.
class Formula {
 public:
  /// Fails unless `text` is one expression in these variables and `pi`.
  Formula(const std::string& text, const std::vector<std::string>& variables);

  /// `values` are those of the variables, in their order. The result need not be finite.
  double operator()(std::initializer_list<double> values) const;

  bool uses(int variable) const { return uses_.at(variable); }

 private:
  struct Parser;

  std::shared_ptr<Parser> parser_;
  std::vector<bool> uses_;
};

}  // namespace viscoheat
