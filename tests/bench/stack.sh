# Stacks under a pump and a probe, on modes that are sampled to 2%.
# shellcheck shell=bash source-path=SCRIPTDIR
. "$(dirname "$0")/common.bash"

stacks=$EXAMPLES/stacks
gold=$EXAMPLES/devices/thermoreflectance/stack.toml
heading "Stacks: every core"
measure "conductors: 30 frequencies" pump-probe --stack "$stacks/conductors/stack.toml" -o result.nc
measure "conductors: a fit of two keys" pump-probe --stack "$stacks/conductors/stack.toml" -o result.nc \
  --measured "$stacks/conductors/sweep.csv" --fit layer.1.conductance,layer.2.thermal_conductivity
measure "conductors: TDTR at 30 delays" pump-probe --stack "$stacks/aluminium-on-silicon/300K.toml" -o result.nc \
  --set layer.2.thermal_conductivity=140W/mK --set layer.2.specific_heat=1.6MJ/m3K
cp "$stacks/conductors/stack.toml" five.toml
for radius in 2 3 5 8 12; do
  pump-probe -q --stack "$stacks/conductors/stack.toml" --set pump.radius=${radius}um --csv |
    awk -F, -v seed=$radius 'BEGIN { srand(seed) } { print $1 "," (NR > 1 ? $3 + 0.01 * (rand() - 0.5) : $3) }' > $radius.csv
  printf '[[measurement]]\nfile = "%s.csv"\nset = ["pump.radius=%s um +- 2%%"]\n' $radius $radius >> five.toml
done
measure "conductors: five sweeps, three keys, seven uncertain values" pump-probe --stack five.toml -o result.nc \
  --set 'layer.1.thickness=70nm+-2nm' --set 'probe.radius=2.5um+-2%' --set layer.2.thermal_conductivity=50W/mK \
  --fit layer.1.conductance,layer.2.thermal_conductivity,layer.2.specific_heat

# both LABEL ARGUMENT...: with each contact.
both() {
  measure "$1, grey" pump-probe "${@:2}" --set layer.1.contact=grey -o result.nc
  measure "the same with a low pass" pump-probe "${@:2}" -o result.nc
}

phonon-import -q "$EXAMPLES/graphite-model" | scatter-diag -q --accuracy 2% -T 100 --boltzmann -o graphite.nc
both "gold on graphite at 100 K: 30 frequencies" graphite.nc --stack "$gold"
pump-probe -q graphite.nc --stack "$gold" --tolerance 1e-2 --csv | cut -d, -f1,3 > sweep.csv
beside=(pump-probe graphite.nc --stack "$gold" --tolerance 1e-2 --set layer.1.conductance=20MW/m2K --measured sweep.csv -o result.nc)
measure "that to 1e-2 beside a sweep, from another conductance" "${beside[@]}"
plain=$WALL
measure "that with a fit of the conductance" "${beside[@]}" --fit layer.1.conductance
ratio "seconds that the fit adds" "$(awk -v a="$WALL" -v b="$plain" 'BEGIN { print a - b }')" 1
measure "gold on graphite from 1 to 200 Hz" pump-probe graphite.nc --stack "$gold" -o result.nc \
  --set frequency.frequencies=1Hz:200Hz:30log
measure "the ring on bare graphite" pump-probe graphite.nc --stack "$stacks/ring/stack.toml" -o result.nc

phonon-import -q "$EXAMPLES/silicon" | scatter-diag -q --accuracy 2% -T 80,300 --boltzmann -o silicon.nc
for kelvin in 300 80; do
  file=$stacks/aluminium-on-silicon/${kelvin}K.toml
  { sed '/^\[tdtr\]/,$d' "$file" && printf '[frequency]\nfrequencies = "100kHz:100MHz:30log"\n'; } > sweep.toml
  both "aluminium on silicon at $kelvin K: 30 frequencies" silicon.nc --stack sweep.toml
  both "by TDTR" silicon.nc --stack "$file"
done
