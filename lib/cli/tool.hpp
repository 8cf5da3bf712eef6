// The life of a tool: parse the command line, read, compute, write, and turn failures into exit statuses.
#pragma once

#include <functional>
#include <memory>

#include "cli/console.hpp"
#include "cli/lineage.hpp"
#include "cli/options.hpp"
#include "core/output_file.hpp"
#include "netcdf/reader.hpp"
#include "netcdf/writer.hpp"
#include "text/table.hpp"

namespace viscoheat {

/// The three forms in which a result can leave a tool. Only those that are asked for are made.
struct Result {
  std::string kind;
  std::function<void(netcdf::Writer&)> write;
  std::function<Table()> table;
  std::function<std::string()> summary = nullptr;  // for a terminal; the aligned table if there is none
};

/// One run of a tool.
class Tool {
 public:
  Tool(const Usage& usage, const std::vector<std::string>& arguments, Console& console);

  const Options& options() const { return options_; }
  Reporter& reporter() const { return console_; }

  /// Opens INPUT. The output inherits its `history` and `title`.
  const netcdf::Reader& input(const Ranks& ranks = {});

  /// Adds a global attribute to the netCDF output.
  void describe(const std::string& attribute, const std::string& text) { descriptions_[attribute] = text; }

  /// That of this run, and of INPUT if it has been opened.
  Lineage lineage() const;

  /// Writes netCDF to `-o`, CSV to standard output for `--csv`, and with neither netCDF to standard output,
  /// or the summary if that is a terminal.
  void emit(const Result& result) const;

 private:
  void check_outputs() const;
  void write_netcdf(const Result& result, const OutputFile& file, const std::string& name) const;

  Options options_;
  Console& console_;
  Lineage lineage_;
  std::map<std::string, std::string> descriptions_;
  std::unique_ptr<netcdf::Reader> input_;
};

/// The whole of a `main`: handles `--help`, `--version`, `-q` and `--threads`, and calls `body`.
/// Returns 0, or after one message 1 for a failure and 2 for a wrong command line.
int run_tool(const Usage& usage, int argc, char** argv, const std::function<void(Tool&)>& body);

}  // namespace viscoheat
