# Prints a CSV table in aligned columns.
BEGIN { FS = "," }

{
  lines[NR] = $0
  for (i = 1; i <= NF; i++) if (length($i) > width[i]) width[i] = length($i)
}

END {
  for (row = 1; row <= NR; row++)
    for (i = 1; i <= split(lines[row], cells); i++) printf "%" (width[i] + 2) "s%s", cells[i], (i + 1) in cells ? "" : "\n"
}
