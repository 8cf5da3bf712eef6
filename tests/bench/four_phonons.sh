# What four phonons do to the coefficients of silicon and diamond, and what their rates would do to D if they were added.
# shellcheck shell=bash source-path=SCRIPTDIR disable=SC2016
. "$(dirname "$0")/common.bash"

# table AWK COMMAND...: runs a program on the rows of the table that the command prints.
table() { "${@:2}" --csv | awk -f "$ROOT/pipelines/scripts/columns.awk" -f <(echo "$1"); }

for crystal in silicon diamond; do
  heading "$crystal to 1.5%: T, κ, μ xxxx, μ xyxy, D in 1/ns, and the deviation number at 1.4 µm"
  phonon-import -q "$EXAMPLES/$crystal" -o crystal.nc
  for option in --seed=1 --four-phonons; do
    measure "$option" scatter-diag crystal.nc --accuracy 1.5% -T 300,1000 $option -o r.nc
    visc-coeffs r.nc -o c.nc
    paste <(table '{ printf "    %5g %8.4g %10.3g %10.3g %8.4g\n", cell("T_K"), cell("kappa_P_W_per_mK"), cell("mu_iiii_Pa_s"),
      cell("mu_ijij_Pa_s"), cell("D_U_per_ns") }' visc-coeffs c.nc) \
      <(table '{ printf "%.3g\n", cell("fdn") }' fdn-map c.nc --lengths 1.4um -T 300,1000)
  done
  # An added rate destroys the momentum of every mode that it scatters.
  for temperature in 300 1000; do
    table '{ inertia = cell("specific_heat_J_per_m3K") * ($2 ^ 2 + $3 ^ 2 + $4 ^ 2) / $7 ^ 2
        all += inertia; lost += inertia * cell("rate_four_phonon_per_s") }
      END { printf "    at %g K their rates, if added, would raise D by %.4g\n", $1, lost / all / 1e9 }' \
      visc-coeffs r.nc --modes -T $temperature
  done
done
