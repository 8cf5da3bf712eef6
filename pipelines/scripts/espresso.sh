#!/usr/bin/env bash
# The steps of espresso.mk. Each run has a scratch folder, and its result appears only when it has succeeded. The commands
# are in RUN, PW, PH and Q2R. They run in the current folder, from which a template's pseudo_dir counts.
#
#   espresso.sh cells FOLDER DISPLACE...                      writes cell-N.in
#   espresso.sh wavevectors FOLDER MESH SETTINGS DISPLACE...  writes unit.in, and wavevector-N.in for ph.x
#   espresso.sh pw FOLDER/cell-N.out
#   espresso.sh ph FOLDER/wavevector-N.dyn
#   espresso.sh q2r FOLDER/harmonic.fc MATRIX...
set -euo pipefail
shopt -s nullglob

# Leaves the time of a file that does not change.
install_if_new() { cmp -s "$1" "$2" || mv "$1" "$2"; }

# start COMMAND INPUT LOG [SIGN]: the sign of success in the log. A run may end with status 0 when it has stopped early.
start() {
  echo "${1%% *} $2"
  if ! ESPRESSO_TMPDIR=$scratch bash -c "${RUN:-} $1 -in \"\$0\"" "$2" < /dev/null > "$3" 2>&1 ||
    ! grep -q "${4:-JOB DONE}" "$3" || grep -qiE 'convergence NOT achieved|No convergence has been achieved|Maximum CPU time exceeded' "$3"; then
    echo "${1%% *} has failed or has not converged on $2. The end of $3 is:" >&2
    tail -n 12 "$3" >&2
    exit 1
  fi
}

cells() {
  "$@" --folder "$scratch" 2> "$scratch/notes" || { cat "$scratch/notes" >&2 && exit 1; }
  cmp -s "$scratch/notes" "$folder/cells.log" || cat "$scratch/notes" >&2
  for file in "$folder"/cell-*.in; do [ -e "$scratch/${file##*/}" ] || rm "$file"; done
  (cd "$scratch" && printf '%s\n' cell-*.in) > "$scratch/list"
  for file in "$scratch"/cell-*.in; do install_if_new "$file" "$folder/${file##*/}"; done
  install_if_new "$scratch/notes" "$folder/cells.log"
  install_if_new "$scratch/list" "$folder/cells"
}

# ph_input MESH SETTINGS NAME: the prefix is the one that phonon-displace gives its first cell.
ph_input() {
  local mesh
  IFS=', ' read -ra mesh <<< "$1"
  printf '%s\n' phonons '&inputph' "prefix = 'cell-0001', fildyn = '$folder/.$3/dyn', ldisp = .true., tr2_ph = 1e-15" \
    "nq1 = ${mesh[0]}, nq2 = ${mesh[1]:-${mesh[0]}}, nq3 = ${mesh[2]:-${mesh[0]}}" "$2" /
}

# A run of ph.x that computes nothing lists the wavevectors.
wavevectors() {
  local count number name
  [[ $1 =~ ^[0-9]+([,\ ]+[0-9]+[,\ ]+[0-9]+)?$ ]] || { echo "QMESH must be one number or three, and is $1" >&2 && exit 1; }
  "${@:3}" -q --supercell 1,1,1 --count 0 --folder "$scratch"
  install_if_new "$scratch/cell-0001.in" "$folder/unit.in"
  ph_input "$1" "$2${2:+, }start_irr = 0, last_irr = 0, last_q = 1" wavevectors > "$scratch/list.in"
  install_if_new "$scratch/list.in" "$folder/wavevectors.in"
  if [ ! "$folder/wavevectors" -nt "$folder/unit.in" ] || [ ! "$folder/wavevectors" -nt "$folder/wavevectors.in" ]; then
    start "$PW" "$folder/unit.in" "$folder/unit.log"
    start "$PH" "$folder/wavevectors.in" "$folder/wavevectors.log" 'uniform grid of q-points'
    mv "$scratch/dyn0" "$folder/wavevectors"
  fi
  count=$(awk 'NR == 2 { print $1 }' "$folder/wavevectors")
  for ((number = 1; number <= count; number++)); do
    printf -v name 'wavevector-%04d' $number
    ph_input "$1" "$2${2:+, }start_q = $number, last_q = $number" "$name" > "$scratch/$name.in"
    install_if_new "$scratch/$name.in" "$folder/$name.in"
  done
  for file in "$folder"/wavevector-*.in; do
    name=${file##*-}
    ((10#${name%.in} <= count)) || rm "$file"
  done
}

pw() {
  start "$PW" "$stem.in" "$stem.log"
  mv "$stem.log" "$result"
}

# Each wavevector finds the ground state for itself, which is quick, so that it shares no file with the others.
ph() {
  start "$PW" "$folder/unit.in" "$stem.log"
  start "$PH" "$stem.in" "$stem.log"
  mv "$scratch/dyn$((10#${stem##*-}))" "$result"
}

q2r() {
  local number=0
  cp "$folder/wavevectors" "$scratch/dyn0"
  for file in "$@"; do cp "$file" "$scratch/dyn$((++number))"; done
  echo "&input fildyn = '$scratch/dyn', flfrc = '$scratch/harmonic.fc', zasr = 'no' /" > "$stem.in"
  start "$Q2R" "$stem.in" "$stem.log"
  mv "$scratch/harmonic.fc" "$result"
}

case $1 in
  cells | wavevectors) folder=$2 scratch=$2/.$1 ;;
  *) result=$2 folder=${2%/*} stem=${2%.*} && scratch=$folder/.${stem##*/} ;;
esac
rm -rf "$scratch"
mkdir -p "$scratch"
trap 'rm -rf "$scratch"' EXIT
"$1" "${@:3}"
