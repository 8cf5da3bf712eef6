# Joins the CSV tables of a sweep. A first column, named $KEY, has the word of $VALUES that belongs to each table.
BEGIN { split(ENVIRON["VALUES"], values, " ") }

# Text that a spreadsheet would run as a formula gets a leading apostrophe, as in the tools' own tables.
function field(text) {
  if (text ~ /^[-+=@]/ && text !~ /^[-+][0-9.]+([eE][-+]?[0-9]+)?$/) text = "'" text
  if (text !~ /[",]/) return text
  gsub(/"/, "\"\"", text)
  return "\"" text "\""
}

FNR == 1 {
  if (file++ == 0) print field(ENVIRON["KEY"]) "," (header = $0)
  if ($0 == header) next
  print "The runs of this sweep have different columns, so they make no single table." > "/dev/stderr"
  exit 1
}

# A quoted name may go on in the next line.
{
  print (inside ? "" : field(values[file]) ",") $0
  inside = (inside + gsub(/"/, "&")) % 2
}
