// How a result was made: by which commands and which build, and from which files.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "netcdf/reader.hpp"

namespace viscoheat {

/// The commit that the tools were built from. The Makefile writes the definition.
const char* build_commit();

class Lineage {
 public:
  /// Takes the time from the clock, or from SOURCE_DATE_EPOCH.
  Lineage(const std::string& tool, const std::vector<std::string>& arguments);

  /// Adds what an input says of the steps that led to it.
  void inherit(const netcdf::Reader& input);

  /// Texts in UTF-8 by their names, for all that the run has read until now. None is empty.
  std::map<std::string, std::string> attributes() const;

 private:
  std::string history_, earlier_checksums_;
};

}  // namespace viscoheat
