// Values that carry an uncertainty, as in "92 nm +- 3 nm", "92 ± 3 nm" or "92 nm ± 3%".
#pragma once

#include "toml/toml_table.hpp"

namespace viscoheat {

struct StatedUncertainty {
  std::string key;  // as `--set` spells it, with entries and items by their numbers
  std::string text;

  /// In SI, for a value of this size.
  double deviation(double value, Dimension dimension) const;
};

/// Leaves the bare values in the document. A `name`, a `transmission` and a `measurement` stay as they are.
std::vector<StatedUncertainty> take_uncertainties(toml::table& document);

}  // namespace viscoheat
