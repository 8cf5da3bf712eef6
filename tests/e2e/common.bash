# What every end-to-end test shares: the tools on PATH, an empty working folder, and a few assertions.
# shellcheck shell=bash disable=SC2034,SC2154

bats_require_minimum_version 1.8.0

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
EXAMPLES=$ROOT/examples
BUILD=${VISCOHEAT_BUILD:-$ROOT/build}
PATH=$BUILD/bin:$PATH

setup() {
  cd "$BATS_TEST_TMPDIR" || return 1
}

need_reference_data() {
  [ -d "${REFERENCE_DATA:-}" ] || skip "REFERENCE_DATA is not set"
}

# value FILE VARIABLE [DIMENSION,INDEX]...: the values of a netCDF variable, one on each line.
value() {
  local file=$1 variable=$2 slices=() slice
  shift 2
  for slice in "$@"; do slices+=(-d "$slice"); done
  ncks --trd -H -C -s '%.15g\n' -v "$variable" "${slices[@]}" "$file" | sed '/^$/d'
}

# near ACTUAL EXPECTED TOLERANCE [SCALE]: the two differ by at most TOLERANCE times SCALE (default: EXPECTED).
# Each argument must be one finite number, so that a value that is missing fails.
near() {
  [ $# -eq 3 ] || [ $# -eq 4 ] || { echo "near takes 3 or 4 arguments, not $#: $*"; return 1; }
  LC_ALL=C awk 'BEGIN {
    for (i = 1; i < ARGC; i++)
      if (ARGV[i] !~ /^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$/ || ARGV[i] ^ 2 > 1e300) {
        printf "argument %d of near, \"%s\", is no finite number\n", i, ARGV[i]
        exit 1
      }
    if ((ARGV[1] - ARGV[2]) ^ 2 <= (ARGV[3] * ARGV[4]) ^ 2) exit 0
    printf "got %s, expected %s within %s of %s\n", ARGV[1], ARGV[2], ARGV[3], ARGV[4]
    exit 1
  }' "$1" "$2" "$3" "${4-$2}"
}

# refuses STATUS PATTERN COMMAND...: the command exits with STATUS, says PATTERN on standard error, and prints nothing.
refuses() {
  local expected=$1 pattern=$2
  shift 2
  run --separate-stderr "$@"
  echo "status $status: $stderr"
  [ "$status" -eq "$expected" ] && [[ $stderr =~ $pattern ]] && [ -z "$output" ]
}

# drawn FILE.svg: the picture without its history, which repeats the words of the command.
drawn() {
  sed '/^<metadata>$/,/^<\/metadata>$/d' "$1"
}
