#include "core/program.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <iterator>

#include "core/error.hpp"
#include "core/output_file.hpp"

namespace viscoheat {

ProgramResult run_program(const std::vector<std::string>& command, std::string_view package) {
  const TemporaryFile log;
  std::vector<std::string> words = command;
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t n = 0; n < words.size(); ++n) arguments[n] = words[n].data();

  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, log.path().c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&streams, STDOUT_FILENO, STDERR_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments[0], &streams, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&streams);
  if (error != 0) fail("cannot run {} ({}): install the package {}", command.front(), std::strerror(error), package);

  int status = 0;
  const bool ended = waitpid(child, &status, 0) == child;
  std::ifstream messages(log.path(), std::ios::binary);
  return {ended && WIFEXITED(status) && WEXITSTATUS(status) == 0, {std::istreambuf_iterator<char>(messages), {}}};
}

}  // namespace viscoheat
