#include "rows.h"

Origin origin_of_row(const Rows *rows) { return (Origin){rows->path, rows->line}; }

Status fail_in_row(const Rows *rows) {
  return fail(VOLUME_CORRUPTED, origin_of_row(rows), "the file is damaged, or was edited");
}

Status next_row(Rows *rows) {
  Text row = take_line(&rows->rest), checked = row;
  uint64_t crc;
  rows->line++;
  while (checked.length && last_of(checked) != '\t') checked.length--;
  if (!read_number(from(row, checked.length), &crc) || crc != crc_of_text(0, checked)) return fail_in_row(rows);
  for (int field = 0; field < MAX_FIELDS; field++) {
    rows->fields[field] = take(&checked, find(checked, "\t"));
    skip(&checked, '\t');
  }
  return SUCCESS;
}

bool is_row(const Rows *rows, const char *kind) { return is_keyword(rows->fields[0], kind); }

Status number_in_row(const Rows *rows, int field, uint64_t most, uint64_t *number) {
  return read_number(rows->fields[field], number) && *number <= most ? SUCCESS : fail_in_row(rows);
}

Status open_rows(Rows *rows, Text path, Text text, const char *kind, uint64_t version) {
  *rows = (Rows){.path = path, .rest = text};
  uint64_t found;
  TRY(next_row(rows));
  if (!is_row(rows, kind)) return fail_in_row(rows);
  TRY(number_in_row(rows, 1, UINT32_MAX, &found));
  if (found != version) {
    return fail(INCOMPATIBLE_VERSION, origin_of_row(rows), "another version of fwsh made it; run fwsh stick again");
  }
  TRY(number_in_row(rows, 2, MAX_FILE_BYTES, &found));
  for (Text rest = rows->rest; rest.length; found--) take_line(&rest);
  return found ? fail_in_row(rows) : SUCCESS;
}

void end_row(void) {
  print("\t");
  Text text = text_in(*printer.into);
  size_t start = text.length;
  while (start && text.at[start - 1] != '\n' && (start > 1 || text.at[0] != 0xFEFF)) start--;
  print_hex(crc_of_text(0, from(text, start)), 8);
  end_line();
}
