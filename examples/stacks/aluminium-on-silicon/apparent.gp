# gnuplot -c apparent.gp WARM.csv COLD.csv: the apparent conductivity over the crystal's own, as a PNG.
set terminal pngcairo noenhanced size 800,520 font 'DejaVu Sans,12'
set datafile separator comma
set logscale x
set yrange [0:1.05]
set grid
set key bottom right
set title 'Aluminium on silicon, by TDTR at 2 MHz'
set xlabel 'radius of the beams (µm)'
set ylabel 'apparent conductivity over that of the bulk'
radius(text) = real(text[1:strlen(text) - 2])
plot for [n = 1:2] ARGV[n] using (radius(strcol('pump.radius'))) : \
  (column('apparent_conductivity_W_per_mK') / column('apparent_conductivity_fourier_W_per_mK')) \
  with linespoints linewidth 2 pointtype 7 title word('300 80', n) . ' K'
