#!/usr/bin/env bash
# Keeps the records of common.mk. FOLDER/.NAME.command says that FOLDER/NAME is a pipeline's own, and what it was made from.
# INPUTS, COMMAND and SPARED are each one argument, with words as the shell reads them.
#
#   step.sh state INPUTS COMMAND        prints a checksum of the inputs, and of the programs and files that the command names
#   step.sh claim FILE [SPARED]         begins the record of FILE, unless the file is somebody else's or among SPARED
#   step.sh record FILE INPUTS COMMAND  completes it, unless one of those files has changed meanwhile
#   step.sh clean FOLDER SPARED         removes what has a record
#   step.sh lock FOLDER PID             waits for the folder, and has it held until that process ends
set -uo pipefail
shopt -s nullglob

# split TEXT: fills `words`, with quotes and backslashes taken as the shell takes them.
split() {
  [[ $1 == *[\"\'\\]* ]] || { read -rd '' -a words <<< "$1"; return 0; }
  mapfile -td '' words < <(exec xargs -r printf '%s\0' <<< "$1" 2> /dev/null)
}

# watch FILE: adds it to `files`, with those that it names if it is a device, a geometry or another code's input.
watch() {
  local name folder=.
  [[ -f $1 && ! ${seen[$1]:-} && ${#1} -lt 1000 ]] || return 0
  [[ $1 != */* ]] || folder=${1%/*}
  seen[$1]=1 files+=("$folder/${1##*/}")
  [[ -s $1 && $1 =~ \.(toml|geo|in|inp|input)$|/input[^/]*$ ]] || return 0
  while read -r name; do
    name=${name#[\"\']} && name=${name%[\"\']}
    [[ $name == /* || $folder == . ]] || name=$folder/$name
    [ "$name" -ef "$1" ] || watch "$name"
  done < <(grep -oE "(#|!|//).*|\"[^\"]*\"|'[^']*'|[^[:space:]=;,\"']+" -- "$1"; printf '%s\n' "${settings[@]}")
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

is_among() {
  split "$2"
  for word in "${words[@]}"; do [ ! "$1" -ef "${word#--*=}" ] || return 0; done
  return 1
}

await() { flock -w 1 "$1" 2> /dev/null || { (($? == 1)) && echo "Waiting for another run of make in $2" >&2 && flock "$1"; }; }

record=${2%/*}/.${2##*/}.command
case $1 in
  state) gather "$2" "$3" && state ;;
  claim)
    if [ -e "$2" ] && { [ ! -e "$record" ] || is_among "$2" "${3:-}"; }; then
      echo "$2 is an input, or no step has made it, so it is not written over. Rename it, or choose another OUT" >&2
      exit 1
    fi
    { [ -d "${2%/*}" ] || mkdir -p "${2%/*}"; } && echo unfinished > "$record"
    ;;
  record)
    gather "$3" "$4"
    ((surely_read > 0)) && [ -n "$(find -L "${files[@]:0:surely_read}" -cnewer "$record" ! -samefile "$2")" ] ||
      printf '%s\n' "$4" "$(state)" > "$record"
    ;;
  clean)
    for record in "$2"/.*.command; do
      name=${record##*/.} && name=${name%.command}
      is_among "$2/$name" "$3" || rm -f "$2/$name"
      rm -f "$record" "$2/.$name".part*
    done
    rm -rf "$2"/.ladder.??????/ "$2"/.viscoheat-????????????????* "$2"/.viscoheat.{lock,busy}
    rmdir "$2" 2> /dev/null || true
    ;;
  lock)
    # `make clean` removes the lock while another run may wait for it. A folder that takes no lock goes without.
    until [ "$2/.viscoheat.lock" -ef /dev/fd/9 ]; do
      { mkdir -p "$2" && exec 9>> "$2/.viscoheat.lock"; } 2> /dev/null || exit 0
      await 9 "$2"
    done
    await 8 "$2" 8>> "$2/.viscoheat.busy"
    # shellcheck disable=SC2016
    echo 'exec 8< "$0"; flock -s 8 2> /dev/null; exec "$BASH" "$@"' > "$2/.viscoheat.busy"
    exec &> /dev/null
    while [ -e "/proc/$3/exe" ]; do read -rt 0.02; done <> <(:) &
    ;;
esac
