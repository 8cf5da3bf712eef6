#!/usr/bin/env bash
# install.sh install|uninstall, from the top of the checkout, with BUILD, PREFIX and DESTDIR in the environment.
set -euo pipefail

: "${PREFIX:?}" "${BUILD:?}"
prefix=$(realpath -ms "${PREFIX/#\~/$HOME}")
root=${DESTDIR:-}$prefix
home=$prefix/share/viscoheat

# Calls `$1 SOURCE DESTINATION` for every file, with the destination below the prefix.
each_file() {
  local file name
  for file in tools/*.cpp; do
    name=$(basename "$file" .cpp)
    "$1" "$BUILD/bin/$name" "bin/$name"
    "$1" pipelines/project/completion.bash "share/bash-completion/completions/$name"
  done
  for file in man/*.[1-9].md; do
    name=$(basename "$file" .md)
    "$1" "$BUILD/man/$name" "share/man/man${name##*.}/$name"
  done
  for file in README.md LICENSE; do "$1" "$file" "share/doc/viscoheat/$file"; done
  while read -r file; do
    "$1" "$file" "share/viscoheat/$file"
  done < <(find pipelines examples \( -name out -o -path pipelines/project \) -prune -o -type f -print)
}

for_sed() {
  printf '%s' "$1" | sed 's/[\\|&]/\\&/g'
}

# Make cannot find the folder of a fragment whose path has a space, and an example is meant to be copied away.
# So the installed ones get their paths written in.
put() {
  install -D -m "$([ -x "$1" ] && echo 755 || echo 644)" "$1" "$root/$2"
  case $1 in
    pipelines/*.mk)
      sed -i -e "s|^VISCOHEAT_HOME := .*|VISCOHEAT_HOME := $(for_sed "$home")|" \
        -e "s|^VISCOHEAT_BIN ?= .*|VISCOHEAT_BIN ?= $(for_sed "$prefix")/bin|" "$root/$2"
      ;;
    */Makefile | examples/*.mk) sed -i -E "s|^include (\.\./)+pipelines/|include $(for_sed "${home// /\\ }")/pipelines/|" "$root/$2" ;;
  esac
}

remove() {
  rm -f "$root/$2"
}

if [ "$1" = install ]; then
  each_file put
  echo "Installed under $root."
else
  each_file remove
  for folder in "$root/share/viscoheat" "$root/share/doc/viscoheat"; do
    [ ! -d "$folder" ] || find "$folder" -type d -empty -delete
  done
fi
