#!/usr/bin/env bash
# sources.sh SOURCE OPTIONS: the files that phonon-import may read there, as words of the shell.
espresso='espresso\.ifc2|.*mat2r.*|.*\.(fc|ifc|ifc2)|.*\.i?fc\.xml'
supercell='fc2(\..*)?\.hdf5|force_constants(_2nd|\.hdf5)?|(in|out)file\.forceconstant'
cubic='.*mat3r.*|force_constants_3rd|fc3(\..*)?\.hdf5|(in|out)file\.forceconstant_thirdorder'
cells='phono3?py(_disp|_params.*)?\.yaml|disp(_fc[23])?\.yaml|poscar(-unitcell)?|sposcar.*|infile\..*'
others='control|born.*|.*\.born'
inputs='input.*|.*\.(in|inp|input|xml)'

folder=$1
[ ! -f "$1" ] || folder=$(dirname "$1")
# named PATTERN FOLDER DEPTH [TEST...]
named() {
  find -L "$2" -mindepth 1 -maxdepth "$3" -regextype posix-extended -name '.*' -prune -o -type f \
    -iregex ".*/(${1//.\*/[^/]*})(\.(gz|xz|bz2))?" "${@:4}" -print 2> /dev/null
}
has() { [ -n "$(named "$1" "$folder" 1 "${@:2}")" ]; }
# Only their text tells the files of ALAMODE and D3Q from others.
marked() { named "$inputs" "$1" "$2" ! -iname 'vasprun*' \( -iname '*z' -o -iname '*.bz2' -o -exec grep -qiE '&general|&tkinput|<data>' {} \; \); }

all="$espresso|$supercell|$cubic|$cells|$others|forces_fc[23]|force_sets"
own=$all parent=$all depth=3
# A whole run needs nothing from subfolders, and no constants from its parent. Quantum ESPRESSO's hold their own cell.
if [[ ! $2 =~ --(fc|cell) && -z $(marked "$folder" 1) ]] && has "$cubic"; then
  if has "$supercell"; then
    ! has "$cells|control" || own="$espresso|$supercell|$cubic|$cells|$others" depth=1 parent="$cells|control"
  elif has "$espresso" -exec awk '{ exit NF < 3 && !/</ }' {} \; && ! has 'fc3.*|.*thirdorder'; then
    own="$espresso|$cubic|control" depth=1 parent=
  fi
fi
{
  named "$own" "$folder" $depth
  [ -z "$parent" ] || named "$parent" "$folder/.." 1
  ((depth == 1)) || { marked "$folder" 3 && marked "$folder/.." 1; }
} | sort | sed 's/[^[:alnum:]/._-]/\\&/g'
