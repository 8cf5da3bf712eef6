#!/usr/bin/env bash
# Keeps the records of common.mk. FOLDER/.NAME.command says that FOLDER/NAME is a pipeline's own, and what it was made from.
# INPUTS, COMMAND and SPARED are each one argument, with words as the shell reads them.
#
#   step.sh state INPUTS COMMAND        prints a checksum of the inputs, and of the programs and files that the command names
#   step.sh claim FILE [SPARED]         begins the record of FILE, unless the file is somebody else's or among SPARED
#   step.sh record FILE INPUTS COMMAND  completes it, unless one of those files has changed meanwhile
#   step.sh clean FOLDER SPARED         removes what has a record
set -uo pipefail
shopt -s nullglob

# split TEXT: fills `words`, with quotes and backslashes taken as the shell takes them.
split() {
  [[ $1 == *[\"\'\\]* ]] || { read -rd '' -a words <<< "$1"; return 0; }
  mapfile -td '' words < <(exec xargs -r printf '%s\0' <<< "$1" 2> /dev/null)
}

# watch FILE: adds it to `files`, with those that it names if it is a device, a stack or a geometry.
watch() {
  local name folder=.
  [[ -f $1 && ! ${seen[$1]:-} && ${#1} -lt 1000 ]] || return 0
  [[ $1 != */* ]] || folder=${1%/*}
  seen[$1]=1 files+=("$folder/${1##*/}")
  [[ -s $1 && $1 =~ \.(toml|geo)$ ]] || return 0
  while read -r name; do
    name=${name#[\"\']} && name=${name%[\"\']}
    [[ $name == /* || $folder == . ]] || name=$folder/$name
    [ "$name" -ef "$1" ] || watch "$name"
  done < <(grep -oE "(#|//).*|\"[^\"]*\"|'[^']*'|[^[:space:]=;,\"']+" -- "$1"; printf '%s\n' "${settings[@]}")
}

# gather INPUTS COMMAND: fills `files`. The first `surely_read` are no values of options, which the command may write.
gather() {
  local word last="" values=() settings=() plain=()
  local -A seen=()
  split "$2"
  for word in "${words[@]}"; do
    case $last in
      -o | --output | --cache | --vtu | --script | *'>' | tee | claim) ;;
      --set) settings+=("${word#*=}") ;;
      -*) values+=("$word") ;;
      *) [[ $word == -* || $word == */* || -f $word ]] || ! hash "$word" 2> /dev/null || word=${BASH_CMDS[$word]:-}
        plain+=("${word%;}") ;;
    esac
    [[ $word != *=* || $word =~ ^--(output|cache|vtu|script)= ]] || values+=("${word#*=}")
    last=$word
  done
  files=()
  split "$1"
  for word in "${words[@]}" "${plain[@]}"; do watch "$word"; done
  surely_read=${#files[@]}
  for word in "${values[@]}"; do watch "$word"; done
}

# The contents of small files count too, since an archive may give two versions one time.
state() { ((${#files[@]} == 0)) || find -L "${files[@]}" -printf '%s %T@\n' -size -16M -exec cksum {} + | cut -d' ' -f1,2 | cksum; }

# is_among FILE WORDS
is_among() {
  split "$2"
  for word in "${words[@]}"; do [ ! "$1" -ef "${word#--*=}" ] || return 0; done
  return 1
}

claim() {
  if [ -e "$1" ] && { [ ! -e "$record" ] || is_among "$1" "${2:-}"; }; then
    echo "$1 is an input, or no step has made it, so it is not written over. Rename it, or choose another OUT" >&2
    exit 1
  fi
  [ -d "${1%/*}" ] || mkdir -p "${1%/*}"
  echo unfinished > "$record"
}

# Whether a file that the step has read has changed since the claim of FILE.
changed_meanwhile() { ((surely_read > 0)) && [ -n "$(find -L "${files[@]:0:surely_read}" -cnewer "$record" ! -samefile "$1")" ]; }

clean() {
  local name
  for record in "$1"/.*.command; do
    name=${record##*/.} && name=${name%.command}
    is_among "$1/$name" "$2" || rm -f "$1/$name"
    rm -f "$record" "$1/.$name".part*
  done
  rm -rf "$1"/.ladder.??????/ "$1"/.viscoheat-????????????????* "$1"/.viscoheat.{lock,busy}
  rmdir "$1" 2> /dev/null || true
}

record=${2%/*}/.${2##*/}.command
case $1 in
  state) gather "$2" "$3" && state ;;
  claim) claim "${@:2}" ;;
  record)
    gather "$3" "$4"
    changed_meanwhile "$2" || printf '%s\n' "$4" "$(state)" > "$record"
    ;;
  clean) clean "$2" "$3" ;;
esac
