// Running another program.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace viscoheat {

struct ProgramResult {
  bool succeeded;
  std::string messages;  // what it wrote to standard output and standard error
};

/// Runs `command` from PATH without a shell, and waits. Fails, naming the Debian `package`, if it is not installed.
ProgramResult run_program(const std::vector<std::string>& command, std::string_view package);

}  // namespace viscoheat
