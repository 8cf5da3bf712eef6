# The limit from coarse meshes beside that from dense ones.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

jobs=("$EXAMPLES/silicon 15 19 23 27 31 45" "$EXAMPLES/diamond 15 19 23 27 31 47"
  "$EXAMPLES/graphite-model 15,15,5 19,19,5 23,23,7 27,27,7 31,31,9 45,45,13")
[ ! -d "${REFERENCE_DATA:-}" ] || jobs+=("$REFERENCE_DATA/silicon-phono3py 15 19 23 27 31 45"
  "$REFERENCE_DATA/aln-phono3py 11,11,7 13,13,7 15,15,9 17,17,11 21,21,13 31,31,19")

# limit MESH...: prints the limits of κ, μ and D, and their uncertainties.
limit() {
  echo "    from $*"
  visc-coeffs -q --extrapolate "${@/%/.nc}" --csv |
    awk -v task=rows -v label=limit -f "$ROOT/pipelines/scripts/columns.awk" -f "$ROOT/pipelines/scripts/ladder.awk" |
    awk -F, '{ printf "      %g K %-12s %10.4g %10.4g %10.4g %10.4g\n", $1, $2, $3, $4, $5, $6 }'
}

for job in "${jobs[@]}"; do
  read -ra words <<< "${job##*/}"
  meshes=("${words[@]:1}")
  phonon-import -q "${job%/*}/${words[0]}" -o crystal.nc
  heading "${words[0]} with --thin 300; the limits of κ, μ xxxx, μ xyxy and D"
  for mesh in "${meshes[@]}"; do measure "$mesh" scatter-diag crystal.nc --mesh "$mesh" -T 100,300 --thin 300 -o "$mesh.nc"; done
  limit "${meshes[@]:0:5}"
  limit "${meshes[@]:3}"
done
