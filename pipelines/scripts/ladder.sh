#!/usr/bin/env bash
# The steps of MESH = auto. The rungs of the ladder are coefficients files, FOLDER/mesh_*x*x*.nc.
#
#   ladder.sh climb FOLDER TOLERANCE SECONDS SCATTER_COMMAND... -o FILE   makes the rungs; FILE is the densest run
#   ladder.sh rescue ...            the same after a run without a mesh has failed, and makes limit.nc too
#   ladder.sh table FOLDER          prints κ, μ and D on each rung, their limits and the uncertainties
#   ladder.sh best FOLDER           names limit.nc if relaxons.nc is from a mesh and the limit has all that the later
#                                   steps need, and else relaxons.nc
set -euo pipefail
shopt -s nullglob

here=$(dirname "$0")
folder=$2

say() { echo "ladder: $*" >&2; }

# rows -v NAME=VALUE...: applies ladder.awk to a table of visc-coeffs.
rows() { awk "$@" -f "$here/columns.awk" -f "$here/ladder.awk"; }

# The largest relative uncertainty of κ, μ or D; nothing if one of them has no limit.
uncertainty() { visc-coeffs "$@" --csv 2> /dev/null | rows -v task=uncertainty; }

# holds CONDITION: a comparison of numbers.
holds() { awk "BEGIN { exit !($1) }"; }

# Whether the mesh $1 is denser than $2, and along no axis coarser.
refines() {
  local new old
  IFS=, read -ra new <<< "$1"
  IFS=, read -ra old <<< "$2"
  [ "$1" != "$2" ] && ((new[0] >= old[0] && new[1] >= old[1] && new[2] >= old[2]))
}

climb() {
  local tolerance=$1 budget=$2 output=${*: -1} scatter=("${@:3:$#-4}")
  local last=0,0,0 took=0 count=0 error="" reason="no denser mesh is offered" factor plan mesh thin start name
  if ! [[ $tolerance =~ ^[0-9]*\.?[0-9]+(e-?[0-9]+)?$ && $budget =~ ^[0-9]+$ ]]; then
    say "MESH_TOLERANCE must be a number such as 0.05, and MESH_SECONDS a whole number of seconds"
    exit 2
  fi
  work=$(mktemp -d "$folder/.ladder.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  for name in "$folder"/mesh_*x*x*.nc; do "$here/step.sh" claim "$name" && rm "$name" || exit 1; done

  for factor in 0.64 0.8 1 1.25 1.5 1.8 2.15 2.6 3.1 3.7 4.5 5.4 6.5 8 10; do
    thin=()
    plan=$("${scatter[@]}" --refine "$factor" --dry-run 2> "$work/messages" || true)
    mesh=$(awk '$1 == "mesh" { sub(/,$/, "", $2); print $2 }' <<< "$plan")
    [ -n "$mesh" ] || { cat "$work/messages" >&2 && exit 1; }
    refines "$mesh" "$last" || continue
    # The time goes as the square of the number of points.
    if ((count >= 3)) && holds "$SECONDS + $took / 1000 * ((${mesh//,/*}) / (${last//,/*})) ^ 2 > $budget"; then
      reason="the mesh $mesh would take more than the $budget s of MESH_SECONDS" && break
    fi
    if [[ " ${scatter[*]}" != *" --thin"* ]] && awk '$1 == "processes" { exit !($3 > 2e7) }' <<< "$plan"; then
      thin=(--thin 300)
    fi

    start=$(date +%s%3N)
    if ! "${scatter[@]}" -q --mesh "$mesh" "${thin[@]}" -o "$work/run.nc" 2> "$work/messages"; then
      # A mesh can be too coarse for any process to scatter some mode.
      ((count == 0)) && holds "$factor < 1" && continue
      cat "$work/messages" >&2
      ((count >= 3)) || exit 1
      reason="the mesh $mesh cannot be run" && break
    fi
    took=$(($(date +%s%3N) - start)) last=$mesh count=$((count + 1)) name=mesh_${mesh//,/x}.nc
    mv "$work/messages" "$work/warnings"
    "$here/step.sh" claim "$folder/$name"
    visc-coeffs "$work/run.nc" -o "$folder/$name" 2> /dev/null

    ((count < 3)) || error=$(uncertainty --extrapolate "$folder"/mesh_*x*x*.nc)
    say "mesh $mesh${error:+, uncertainty $error}"
    if [ -n "$error" ] && holds "$error <= $tolerance"; then reason="" && break; fi
  done
  cat "$work/warnings" >&2
  [ -z "$reason" ] || say "warning: the uncertainty is not within $tolerance at every temperature, but $reason"
  mv "$work/run.nc" "$output"
}

table() {
  local file name
  rows -v task=header < /dev/null
  {
    printf '%s\n' "$folder"/mesh_*x*x*.nc | sort -V | while read -r file; do
      name=${file##*/mesh_}
      visc-coeffs "$file" --csv | rows -v task=rows -v label="${name%.nc}"
    done
    visc-coeffs "$folder/limit.nc" --csv | rows -v task=rows -v label=limit
  } | sort -s -t, -k1,1g
}

rescue() {
  say "warning: the run without a mesh has failed, so meshes take its place. Set MESH = auto to start with them"
  climb "$@"
  "$here/step.sh" claim "$folder/limit.nc"
  visc-coeffs --extrapolate "$folder"/mesh_*x*x*.nc -o "$folder/limit.nc"
}

best() {
  if [[ $(visc-coeffs "$folder/relaxons.nc" --csv 2> /dev/null) == *,uncertainty_* ]]; then
    echo "$folder/relaxons.nc"
  elif [ -n "$(uncertainty "$folder/limit.nc")" ]; then
    echo "$folder/limit.nc"
  else
    say "warning: a coefficient has no limit, so the later steps use the densest mesh"
    echo "$folder/relaxons.nc"
  fi
}

"$1" "${@:3}"
