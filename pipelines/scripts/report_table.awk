# With columns.awk: a table as HTML. A column uncertainty_NAME is shown inside the cells of the column NAME.
function rounded(text, digits) {
  return text ~ /^[-+]?[0-9.]+(e[-+]?[0-9]+)?$/ ? sprintf("%g", sprintf("%." digits "g", text)) : text
}

function merged(name) { return sub(/^uncertainty_/, "", name) && name in column }

{
  body = body "<tr><td>" $1 "</td>"
  for (i = 2; i <= NF; i++) {
    error = cell("uncertainty_" heading[i])
    if (!merged(heading[i])) body = body "<td>" rounded($i, 3) (error == "" ? "" : " ± " rounded(error, 2)) "</td>"
  }
  body = body "</tr>\n"
}

END {
  for (i = 1; i <= headings; i++) if (!merged(heading[i])) head = head "<th>" heading[i] "</th>"
  gsub(/_/, " ", head)
  printf "<div class=\"table\"><table>\n<tr>%s</tr>\n%s</table></div>\n", head, body
}
