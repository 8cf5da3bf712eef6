# Prints a CSV table in aligned columns.
BEGIN { FS = "," }

{
  for (i = 1; i <= NF; i++) {
    text[NR, i] = $i
    if (length($i) > width[i]) width[i] = length($i)
  }
  if (NF > columns) columns = NF
}

END {
  for (row = 1; row <= NR; row++)
    for (i = 1; i <= columns; i++) printf "%" (width[i] + 2) "s%s", text[row, i], i == columns ? "\n" : ""
}
