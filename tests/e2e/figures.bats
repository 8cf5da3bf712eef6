#!/usr/bin/env bats
# What vhe-plot promises of a picture.

load common

OLD=$ROOT/tests/formats/v1

# pixels FILE: the width in a PNG's header.
pixels() {
  od -An -tu4 --endian=big -j 16 -N 4 "$1" | tr -d ' '
}

@test "--width and --dpi set the size of a picture, and one that is too large is refused" {
  vhe-plot "$OLD/coefficients.nc" --width 8.636cm --dpi 300 -o f.png
  [ "$(pixels f.png)" -eq 1020 ]
  refuses 1 "lower --dpi" vhe-plot "$OLD/coefficients.nc" --width 1m --dpi 2400 -o f.png
  [ "$(pixels f.png)" -eq 1020 ]
}

@test "--script gives a file from which gnuplot draws the same picture" {
  vhe-plot "$OLD/device.nc" -o '|f.svg' --script f.gp
  mv '|f.svg' first.svg
  gnuplot --default-settings f.gp
  drawn first.svg | cmp - '|f.svg'
}

@test "a long title is wrapped, not cut" {
  vhe-plot "$OLD/fdn_map.nc" --title "$(seq -s ' ' 100 130) END" -o f.svg
  grep -q END <(drawn f.svg)
}

@test "a map has labelled contours, and only a clipped scale has a mark" {
  visc-coeffs --published graphite |
    vhe-solve -q --device "$EXAMPLES/devices/paper/device.toml" --set conductivity=total -o d.nc 2> /dev/null
  vhe-plot d.nc -o f.svg --script temperature.gp
  grep -q '^set cbrange \[60:80\]' temperature.gp
  grep -q '^set label "66" .* boxed' temperature.gp
  run ! grep -q polygon temperature.gp
  vhe-plot d.nc --figure flux -o f.svg --script flux.gp
  grep -q '^set cbrange \[0:' flux.gp
  grep -q polygon flux.gp
}

@test "a map of one temperature marks no other" {
  visc-coeffs --published graphite | fdn-map -q -T 73 | vhe-plot -o f.svg --script f.gp
  [ "$(grep '^set ytics (' f.gp | grep -o '"[^"]*"')" = '"73"' ]
}

@test "measurements are laid over a conductivity with their error bars, and an unclear table leaves no picture" {
  visc-coeffs --published silicon -o c.nc
  printf 'Run 3\r\nT (°C);k (W/cm-K);error (%%)\r\n26,85;1,5;10\r\n-173,15;9,5;2\r\n' | iconv -t UTF-16 > table.csv
  vhe-plot -q c.nc --measured table.csv -o f.svg --script f.gp
  grep -qx '300 150 135 165' f.gp
  grep -qx '100 950 931 969' f.gp
  printf 'T (K),kx (W/mK),ky (W/mK)\n300,150,140\n' > two.csv
  refuses 1 "two.csv.*not clear whether 'kx.*'ky" vhe-plot c.nc --measured two.csv -o g.svg
  refuses 1 "no column for the temperature" vhe-plot -q c.nc --measured "$EXAMPLES/silicon/measured/films.csv" -o g.svg
  refuses 1 "shows no conductivity" vhe-plot -q "$OLD/device.nc" --measured table.csv -o g.svg
  [ ! -e g.svg ]
}

@test "the distances from measurements follow a power law between the temperatures, and stop outside them" {
  visc-coeffs --published silicon -o c.nc
  ncap2 -O -s 'for(*i=0;i<3;i++) conductivity(:,i,i)=(i+1)*3e4/temperature' c.nc c.nc
  printf '%s\n' T_K,kappa_W_per_mK 333,100 9000,1 > table.csv
  vhe-plot -q c.nc --measured table.csv --csv > along.csv
  near "$(sed -n 2p along.csv | cut -d, -f5)" -9.90991 1e-5
  [ "$(sed -n 3p along.csv)" = 9000,,1,, ]
  near "$(vhe-plot -q c.nc --measured table.csv --figure off-plane --csv | sed -n 2p | cut -d, -f4)" 270.27 1e-5
  refuses 1 "no column for the temperature" vhe-plot -q c.nc --measured "$EXAMPLES/silicon/measured/films.csv" --csv
}
