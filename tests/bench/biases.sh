# What seeds cannot show: --accuracy beside the limit of meshes, where a short free path lets those converge.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
sources=("$EXAMPLES/silicon")
[ ! -d "${REFERENCE_DATA:-}" ] || sources+=("$REFERENCE_DATA"/{bas-shengbte,mgo-tdep})

printf '\nAt 300 K with a free path of 100 nm: to 4%%, the limit of meshes, and their distance over the two uncertainties\n'
for source in "${sources[@]}"; do
  phonon-import -q "$source" -o crystal.nc 2> /dev/null
  run=(scatter-diag -q crystal.nc --rate-formula v/1e-7)
  "${run[@]}" --accuracy 4% | visc-coeffs -q --csv > sample.csv
  for mesh in 15 19 25 31; do "${run[@]}" --mesh $mesh --thin 300 -o "mesh$mesh.nc"; done
  visc-coeffs -q --extrapolate mesh*.nc --csv > limit.csv
  awk -F, -v crystal="${source##*/}" '
    FNR == 1 { for (n = 1; n <= NF; n++) place[$n] = n; next }
    { for (n = split("D_U_per_ns mu_ijij_Pa_s mu_iiii_Pa_s kappa_P_W_per_mK", names, " "); n > 0; n--) {
        value = $place[names[n]]; error = $place["uncertainty_" names[n]]
        if (NR == FNR) { ours[n] = value; of_ours[n] = error; continue }
        printf "  %-14s %-18s %10.4g ± %-8.2g %10.4g ± %-8.2g %+5.1f\n", crystal, names[n], ours[n], of_ours[n], value, error,
          (ours[n] - value) / sqrt(of_ours[n] ^ 2 + error ^ 2) } }' sample.csv limit.csv
done
