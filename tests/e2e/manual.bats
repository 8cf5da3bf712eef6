#!/usr/bin/env bats
# The README and the manual: their commands run, and the completion script knows every tool.

load common

commands_in() {
  # shellcheck disable=SC2016
  sed -n '/^```sh$/,/^```$/ { /^```/!p }' "$1"
}

# runs PAGE: in a folder of its own. Its warnings are left in PAGE's name with .log.
runs() {
  local name
  name=$(basename "$1" .md)
  mkdir "$name" && ln -s "$EXAMPLES" "$name/examples"
  (cd "$name" && EXAMPLES=$EXAMPLES bash -euo pipefail -c "$(commands_in "$1")" > /dev/null 2> "../$name.log") ||
    { echo "$name:" && cat "$name.log" && return 1; }
}

@test "the README has an example, which runs as written" {
  [ -n "$(commands_in "$ROOT/README.md")" ]
  runs "$ROOT/README.md"
}

@test "so has every tool's page" {
  for page in "$ROOT"/man/*.1.md; do
    [ -n "$(commands_in "$page")" ]
    runs "$page"
  done
}

@test "the commands in the pages on files run as written" {
  for page in "$ROOT"/man/*.5.md; do runs "$page"; done
}

@test "so do those in the other pages, and the tutorial's draw no warning" {
  for page in "$ROOT"/man/*.7.md; do runs "$page"; done
  run ! grep warning viscoheat-tutorial.7.log
}

@test "each tool's page names every option of its help" {
  for source in "$ROOT"/tools/*.cpp; do
    tool=$(basename "$source" .cpp)
    options=$("$tool" --help | sed -nE 's/^  (-[a-zA-Z] \[ )?(--[a-z-]+).*/\2/p')
    [[ $options == *--help* ]]
    for option in $options; do
      # The options that all tools share are on the page of the project.
      pages=("$ROOT/man/$tool.1.md")
      [[ $option =~ ^--(help|version|quiet|output|csv|threads)$ ]] && pages+=("$ROOT/man/viscoheat.7.md")
      grep -qE -- "$option([^a-z-]|$)" "${pages[@]}" || { echo "$tool: $option" && return 1; }
    done
  done
}

@test "the completion script names every tool" {
  for source in "$ROOT"/tools/*.cpp; do
    grep -q "^complete .* $(basename "$source" .cpp)" "$ROOT/pipelines/project/completion.bash"
  done
}
