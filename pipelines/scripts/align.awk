# Prints a CSV table in aligned columns. Name the file twice: the first reading finds the widths.
BEGIN { FS = "," }

{
  for (i = 1; i <= NF; i++)
    if (NR > FNR) printf "%" (width[i] + 2) "s%s", $i, i == NF ? "\n" : ""
    else if (length($i) > width[i]) width[i] = length($i)
}
