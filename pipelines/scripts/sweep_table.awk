# Joins the CSV tables of a sweep, after a column for each word of $KEYS. $VALUES has their values, table by table.
BEGIN {
  count = split(ENVIRON["KEYS"], keys, " ")
  split(ENVIRON["VALUES"], values, " ")
}

# Text that a spreadsheet would run as a formula gets a leading apostrophe, as in the tools' own tables.
function field(text) {
  if (text ~ /^[-+=@]/ && text !~ /^[-+][0-9.]+([eE][-+]?[0-9]+)?$/) text = "'" text
  if (text !~ /[",]/) return text
  gsub(/"/, "\"\"", text)
  return "\"" text "\""
}

function fields(words, before,    n, text) {
  for (n = 1; n <= count; n++) text = text field(words[before + n]) ","
  return text
}

FNR == 1 {
  if (file++ == 0) print fields(keys, 0) (header = $0)
  if ($0 == header) next
  print "The runs of this sweep have different columns, so they make no single table." > "/dev/stderr"
  exit 1
}

# A quoted name may go on in the next line.
{
  print (inside ? "" : fields(values, (file - 1) * count)) $0
  inside = (inside + gsub(/"/, "&")) % 2
}
