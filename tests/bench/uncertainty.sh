# Whether the uncertainties of --accuracy are honest: six seeds beside one run that is four times as accurate.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"
# A folder, and the accuracy of the seeds in percent. A hexagonal crystal takes far longer, so it gets a coarser one.
jobs=("$EXAMPLES"/{silicon:4,diamond:4,graphite:8})
[ ! -d "${REFERENCE_DATA:-}" ] || jobs+=("$REFERENCE_DATA"/{gaas-shengbte:4,bas-shengbte:4,nacl-forces:4,aln-phono3py:8})

printf '\nThe share of κ, its single-mode value, κ_C, μ and D at 100 and 300 K, with a free path of 10 µm, within twice their uncertainty\n'
for job in "${jobs[@]}"; do
  source=${job%:*} percent=${job##*:}
  phonon-import -q "$source" -o crystal.nc
  run=(scatter-diag -q crystal.nc -T "100,300" --rate-formula v/1e-5)
  "${run[@]}" --accuracy $((percent / 4))% --seed 100 | visc-coeffs -q --csv > fine.csv
  for seed in 1 2 3 4 5 6; do "${run[@]}" --accuracy "$percent%" --seed $seed | visc-coeffs -q --csv > "seed$seed.csv"; done
  awk -F, -v crystal="${source##*/}" '
    FNR == 1 { for (n = 1; n <= NF; n++) place[$n] = n; next }
    { for (name in place) {
        if (name !~ /^(kappa_P|kappa_SMA|kappa_C|mu_(iiii|ijij|zzzz|xzxz|zxzx)|D_U)/ || !(("uncertainty_" name) in place)) continue
        if (NR == FNR) { fine[FNR, name] = $place[name]; continue }
        deviation = ($place[name] - fine[FNR, name]) / $place["uncertainty_" name]
        all++; inside += deviation ^ 2 <= 4; sum += deviation } }
    END { printf "  %-20s %3d of %3d; on average %+.2f uncertainties off\n", crystal, inside, all, sum / all }' fine.csv seed?.csv
done
