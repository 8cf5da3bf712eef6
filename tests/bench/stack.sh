# Stacks under a pump and a probe, on modes that are sampled to 2%.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

stacks=$EXAMPLES/stacks
gold=$EXAMPLES/devices/thermoreflectance/stack.toml
heading "Stacks: every core"
measure "conductors: 30 frequencies" bte-solve --stack "$stacks/conductors/stack.toml" -o result.nc
measure "conductors: a fit of two keys" bte-solve --stack "$stacks/conductors/stack.toml" -o result.nc \
  --measured "$stacks/conductors/sweep.csv" --fit layer.1.conductance,layer.2.thermal_conductivity
measure "conductors: TDTR at 30 delays" bte-solve --stack "$stacks/aluminium-on-silicon/300K.toml" -o result.nc \
  --set layer.2.thermal_conductivity=140W/mK --set layer.2.specific_heat=1.6MJ/m3K

phonon-import -q "$EXAMPLES/graphite-model" | scatter-diag -q --accuracy 2% -T 100 --boltzmann -o graphite.nc
measure "gold on graphite at 100 K: 30 frequencies" bte-solve graphite.nc --stack "$gold" -o result.nc
bte-solve -q graphite.nc --stack "$gold" --tolerance 1e-2 --csv | cut -d, -f1,3 > sweep.csv
beside=(bte-solve graphite.nc --stack "$gold" --set layer.1.conductance=20MW/m2K --measured sweep.csv -o result.nc)
measure "the same beside a sweep, from another conductance" "${beside[@]}"
plain=$WALL
measure "that with a fit of the conductance" "${beside[@]}" --fit layer.1.conductance
ratio "seconds that the fit adds" "$(awk -v a="$WALL" -v b="$plain" 'BEGIN { print a - b }')" 1
measure "the same from 1 to 200 Hz, where the heat goes 1000 times as deep" bte-solve graphite.nc --stack "$gold" -o result.nc \
  --set frequency.frequencies=1Hz:200Hz:30log
measure "the ring on bare graphite" bte-solve graphite.nc --stack "$stacks/ring/stack.toml" -o result.nc

phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --accuracy 2% -T 80,300 --boltzmann -o silicon.nc
for kelvin in 300 80; do
  file=$stacks/aluminium-on-silicon/${kelvin}K.toml
  { sed '/^\[tdtr\]/,$d' "$file" && printf '[frequency]\nfrequencies = "100kHz:100MHz:30log"\n'; } > sweep.toml
  measure "aluminium on silicon at $kelvin K: 30 frequencies" bte-solve silicon.nc --stack sweep.toml -o result.nc
  measure "the same by TDTR" bte-solve silicon.nc --stack "$file" -o result.nc
done
