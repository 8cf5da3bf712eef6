# What every benchmark shares: the tools on PATH, a scratch folder, and one way to measure.
# shellcheck shell=bash disable=SC2034
set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
EXAMPLES=$ROOT/examples
BUILD=${VISCOHEAT_BUILD:-$ROOT/build}
PATH=$BUILD/bin:$PATH
SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
cd "$SCRATCH"

heading() {
  printf '\n%-62s %9s %9s %9s\n' "$1" "CPU, s" "wall, s" "peak, MiB"
}

# measure LABEL COMMAND...: prints one row, and leaves the output in last.log and the times in CPU, WALL and OWN, which
# is CPU without the operating system's part.
measure() {
  local label=$1 system peak TIMEFORMAT='%3U %3S %3R'
  shift
  if ! { time /usr/bin/time -f %M -o peak.log "$@" > last.log 2>&1; } 2> time.log; then
    cat last.log >&2
    return 1
  fi
  read -r OWN system WALL < time.log
  read -r peak < peak.log
  CPU=$(awk -v user="$OWN" -v sys="$system" 'BEGIN { print user + sys }')
  printf '  %-60s %9.2f %9.2f %9d\n' "$label" "$CPU" "$WALL" $((peak / 1024))
}

# growth CPU OWN: how much longer the last job took than one with these times.
growth() {
  ratio "growth of the time" "$CPU" "$1"
  ratio "the same without the operating system's part" "$OWN" "$2"
}

# ratio LABEL NUMERATOR DENOMINATOR
ratio() {
  awk -v label="$1" -v a="$2" -v b="$3" 'BEGIN { printf "  %-60s %9.4g\n", label, a / b }'
}
