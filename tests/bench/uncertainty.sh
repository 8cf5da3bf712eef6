# Whether the uncertainties of --accuracy are honest: six seeds at 4% beside one run at 1%.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
sources=("$EXAMPLES"/{silicon,diamond})
[ ! -d "${REFERENCE_DATA:-}" ] || sources+=("$REFERENCE_DATA"/{gaas-shengbte,bas-shengbte,nacl-forces})

printf '\nThe share of κ, its single-mode value, μ and D at 100 and 300 K, with a free path of 10 µm, within twice their uncertainty\n'
for source in "${sources[@]}"; do
  phonon-import -q "$source" -o crystal.nc
  run=(scatter-diag -q crystal.nc -T "100,300" --rate-formula v/1e-5)
  "${run[@]}" --accuracy 1% --seed 100 | visc-coeffs -q --csv > fine.csv
  for seed in 1 2 3 4 5 6; do "${run[@]}" --accuracy 4% --seed $seed | visc-coeffs -q --csv > "seed$seed.csv"; done
  awk -F, -v crystal="${source##*/}" '
    FNR == 1 { for (n = 1; n <= NF; n++) place[$n] = n; next }
    { for (name in place) {
        if (name !~ /^(kappa_P|kappa_SMA|mu_(iiii|ijij|zzzz|xzxz|zxzx)|D_U)/ || !(("uncertainty_" name) in place)) continue
        if (NR == FNR) { fine[FNR, name] = $place[name]; continue }
        deviation = ($place[name] - fine[FNR, name]) / $place["uncertainty_" name]
        all++; inside += deviation ^ 2 <= 4; sum += deviation } }
    END { printf "  %-20s %3d of %3d; on average %+.2f uncertainties off\n", crystal, inside, all, sum / all }' fine.csv seed?.csv
done
