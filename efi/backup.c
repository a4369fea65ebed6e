#include "backup.h"

#include "files.h"
#include "rows.h"

enum { FORMAT = 2, OLD_NAME_LENGTH = 40 };

static Status link_run(Backup *backup, Text owner, Text folder) {
  Run *run = allocate(sizeof *run);
  if (!run) return out_of_memory();
  *run = (Run){.previous = backup->last_run, .owner = owner, .folder = folder};
  backup->last_run = run;
  return SUCCESS;
}

static Status link_record(Backup *backup, Record record) {
  Record *linked = allocate(sizeof *linked);
  if (!linked) return out_of_memory();
  *linked = record;
  linked->run = backup->last_run, linked->previous = backup->last;
  *(backup->last ? &backup->last->next : &backup->first) = linked;
  backup->last = linked;
  return SUCCESS;
}

static Status read_value_row(const Rows *rows, Record *record) {
  uint64_t size;
  TRY(parse_address(origin_of_row(rows), rows->fields[1], &record->address));
  TRY(number_in_row(rows, 2, mask_of(&record->address), &record->old));
  TRY(number_in_row(rows, 3, mask_of(&record->address), &record->written));
  TRY(number_in_row(rows, 4, UINT32_MAX, &size));
  record->content.size = size;
  return SUCCESS;
}

static Status read_whole_row(const Rows *rows, Record *record) {
  uint64_t attributes;
  Text digits = rows->fields[3];
  TRY(parse_variable(origin_of_row(rows), rows->fields[1], &record->address.variable));
  TRY(number_in_row(rows, 2, UINT32_MAX, &attributes));
  record->content = (Content){(uint32_t)attributes, digits.length / 2, allocate(digits.length / 2)};
  if (!record->content.data) return out_of_memory();
  if (digits.length % 2) return fail_in_row(rows);
  for (size_t index = 0; index < digits.length; index++) {
    unsigned digit = digit_value(digits.at[index]);
    if (digit > 15) return fail_in_row(rows);
    record->content.data[index / 2] |= (uint8_t)(index % 2 ? digit : digit << 4);
  }
  return SUCCESS;
}

static Status read_row(Backup *backup, const Rows *rows) {
  if (is_row(rows, "run")) return link_run(backup, rows->fields[1], rows->fields[2]);
  if (!backup->last_run) return fail_in_row(rows);
  if (is_row(rows, "failed")) return backup->last_run->has_failed = true, SUCCESS;
  Record record = {0};
  if (is_row(rows, "value")) TRY(read_value_row(rows, &record));
  else if (is_row(rows, "whole")) TRY(read_whole_row(rows, &record));
  return record.address.variable.has_guid ? link_record(backup, record) : fail_in_row(rows);
}

/** The file's first row. Its CRC is also the file's name. */
static Status first_row(const Machine *machine, Bytes *row) {
  Printer earlier = collect_into(row);
  print_char(0xFEFF);
  say(BACKUP_FOLDER "\t%u\t%t\t%t\t%t\t%t\t%t\t", FORMAT, machine->board, machine->bios_version, machine->bios_date,
      machine->system_serial, machine->board_serial);
  print_guid(&machine->uuid);
  end_row();
  return stop_collecting(earlier);
}

Status read_backup(Backup *backup) {
  *backup = (Backup){0};
  Bytes first = {0}, file = {0};
  TRY(read_machine(&backup->machine));
  TRY(first_row(&backup->machine, &first));
  Text digits = before(from(text_in(first), text_in(first).length - sizeof "12345678\r"), 8);
  backup->path = formatted(BACKUP_FOLDER "\\machine-%t.txt", digits);
  Status status = read_file(backup->path, &file);
  if (failed(status) && status != NOT_FOUND) return status;
  // A row without its line end was cut off by a loss of power, before any of its writes was made.
  Text text = text_in(file);
  while (text.length && last_of(text) != '\n') text.length--;
  if (!text.length && file.length <= first.length) return backup->unsaved = first, SUCCESS;
  backup->end = text.length * sizeof(Char);
  Rows rows = {.path = backup->path, .line = 1};
  if (backup->end < first.length || !same_bytes(file.at, first.at, first.length)) return fail_in_row(&rows);
  for (rows.rest = from(text, text_in(first).length); rows.rest.length;) {
    TRY(next_row(&rows));
    TRY(read_row(backup, &rows));
  }
  return SUCCESS;
}

Status add_run(Backup *backup, Text owner, Text folder) {
  TRY(link_run(backup, owner, folder));
  Printer earlier = collect_into(&backup->unsaved);
  say("run\t%t\t%t", owner, folder);
  end_row();
  return stop_collecting(earlier);
}

Status add_record(Backup *backup, Record record) {
  Text name = record.address.variable.name;
  for (size_t index = 0; index < name.length; index++) {
    if (name.at[index] >= ' ' && (name.at[index] < 0x7F || name.at[index] > 0x9F)) continue;
    return fail(UNSUPPORTED, (Origin){name, 0}, "a name with a control character cannot be saved");
  }
  TRY(link_record(backup, record));
  Printer earlier = collect_into(&backup->unsaved);
  if (record.address.size) {
    print("value\t");
    print_address(&record.address);
    say("\t%x\t%x\t%x", record.old, record.written, record.content.size);
  } else {
    print("whole\t");
    print_variable_name(&record.address.variable);
    say("\t%u\t", record.content.attributes);
    for (size_t index = 0; index < record.content.size; index++) print_hex_digits(record.content.data[index], 2);
  }
  end_row();
  return stop_collecting(earlier);
}

bool is_owner(const Run *run, Text name) {
  if (!run->folder.length) return same_name(run->owner, name);
  // Format 1 cut a name short, and put _ for each character that is no letter, digit or dash.
  if (name.length > OLD_NAME_LENGTH) name.length = OLD_NAME_LENGTH;
  for (size_t index = 0; index < name.length && name.length == run->owner.length; index++) {
    Char character = is_word_character(name.at[index]) || name.at[index] == '-' ? name.at[index] : '_';
    if (lower(character) != lower(run->owner.at[index])) return false;
  }
  return name.length == run->owner.length;
}

static uint64_t first_bit(const Address *address) { return 8 * (uint64_t)address->offset + address->shift; }

bool is_same_place(const Address *a, const Address *b) {
  return first_bit(a) == first_bit(b) && a->width == b->width && is_same_variable(&a->variable, &b->variable);
}

const Record *last_write_at(const Backup *backup, const Address *address) {
  for (const Record *record = backup->last; record; record = record->previous) {
    const Address *other = &record->address;
    bool overlaps = first_bit(other) < first_bit(address) + address->width &&
                    first_bit(address) < first_bit(other) + other->width;
    if (record->run->has_failed || record->run->folder.length || !overlaps) continue;
    if (is_same_variable(&other->variable, &address->variable)) return record;
  }
  return NULL;
}

/** Whether a record would tell nothing new. Leaving those out keeps the file small however often a script runs. */
static bool is_known(const Backup *backup, const Record *record, Text owner, const Run *this_run) {
  if (!record->address.size) {
    for (const Record *known = backup->first; known; known = known->next) {
      if (!known->address.size && is_same_place(&known->address, &record->address) && is_owner(known->run, owner)) {
        return true;
      }
    }
    return false;
  }
  const Record *last = last_write_at(backup, &record->address);
  return last && is_same_place(&last->address, &record->address) && is_owner(last->run, owner) &&
         last->written == record->written && (record->old == record->written || last->run == this_run);
}

Status add_steps(Backup *backup, const Request *request, Text owner, bool is_new_run) {
  const Run *run = is_new_run || !backup->last_run || !is_owner(backup->last_run, owner) ? NULL : backup->last_run;
  for (const Step *step = request->first; step; step = step->next) {
    const Variable *variable = step->variable;
    if (step->kind != KEEP && (step->kind != WRITE || variable->stored.size != variable->staged.size)) continue;
    Record record = {.address = step->address, .content = variable->stored};
    record.address.variable = variable->id;
    if (step->kind == WRITE) {
      record.old = value_at(variable->stored.data, &step->address);
      record.written = value_at(variable->staged.data, &step->address);
    }
    if (is_known(backup, &record, owner, run)) continue;
    if (!run || run->folder.length) TRY(add_run(backup, owner, text_of(u"")));
    run = backup->last_run;
    TRY(add_record(backup, record));
  }
  return SUCCESS;
}

Status save_backup(Backup *backup) {
  if (!backup->unsaved.length) return SUCCESS;
  TRY(write_file(backup->path, backup->end, backup->unsaved));
  backup->end += backup->unsaved.length;
  backup->unsaved.length = 0;
  return SUCCESS;
}

void note_failure(Backup *backup) {
  Printer earlier = collect_into(&backup->unsaved);
  print("failed");
  end_row();
  if (failed(stop_collecting(earlier)) || !backup->last_run) return;
  printer.is_muted = true;
  save_backup(backup);
  printer = earlier;
}
