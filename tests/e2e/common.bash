# What every end-to-end test shares: the tools on PATH, an empty working folder, and a few assertions.
# shellcheck shell=bash disable=SC2034,SC2154

bats_require_minimum_version 1.5.0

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
near() {
  awk -v a="$1" -v b="$2" -v tolerance="$3" -v scale="${4:-$2}" 'BEGIN {
    if (a ~ /^[-+]?[0-9.]+([eE][-+]?[0-9]+)?$/ && (a - b) ^ 2 <= (tolerance * scale) ^ 2) exit 0
    printf "got \"%s\", expected %s within %s of %s\n", a, b, tolerance, scale
    exit 1
  }'
}

# refuses STATUS PATTERN COMMAND...: the command exits with STATUS, says PATTERN on standard error, and prints nothing.
refuses() {
  local expected=$1 pattern=$2
  shift 2
  run --separate-stderr "$@"
  echo "status $status: $stderr"
  [ "$status" -eq "$expected" ] && [[ $stderr =~ $pattern ]] && [ -z "$output" ]
}
