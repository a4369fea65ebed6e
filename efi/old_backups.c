#include "old_backups.h"

#include "files.h"

/** `-` and eight hex digits. */
enum { CRC_SUFFIX = 9 };

typedef struct OldBackup {
  struct OldBackup *next;
  Text owner, folder;
  uint64_t made;
} OldBackup;

static Status fail_in_old(Text folder) {
  say("# Error: cannot use the older backup %t. Move that folder off the stick to go on without it.\n", folder);
  return VOLUME_CORRUPTED;
}

/** The script kept `smbiosview`'s rows with a dot before each character, and in place of any that is not ASCII. */
static Text undotted(Text row) {
  Char *plain = allocate(row.length);
  if (!plain) return (Text){0};
  for (size_t index = 1; index < row.length; index += 2) plain[index / 2] = row.at[index];
  return trimmed((Text){plain, row.length / 2});
}

static bool shows(Text shown, Text value) {
  shown = trimmed(shown);
  for (size_t index = 0; index < value.length && shown.length == value.length; index++) {
    if (shown.at[index] != (value.at[index] >= ' ' && value.at[index] <= '~' ? value.at[index] : '.')) return false;
  }
  return shown.length == value.length;
}

static bool shows_uuid(Text row, const Guid *uuid) {
  for (size_t index = 0; index < sizeof *uuid; index++) {
    if (row.length < 3) return false;
    Text byte = take(&row, 3);
    if (digit_value(byte.at[1]) * 16 + digit_value(byte.at[2]) != uuid->bytes[index]) return false;
  }
  return true;
}

static bool is_of_machine(Text text, const Machine *machine) {
  bool has_version = false;
  if (!is_keyword(trimmed(take_line(&text)), "rehearsal:")) return false;
  while (text.length) {
    Text row = undotted(take_line(&text));
    if (skip_keyword(&row, "biosversion:") || skip_keyword(&row, "bios version:")) {
      if (!(has_version = shows(row, machine->bios_version))) return false;
    } else if (skip_keyword(&row, "serialnumber:")) {
      if (!shows(row, machine->system_serial) && !shows(row, machine->board_serial)) return false;
    } else if (skip_keyword(&row, "00000000:") && !shows_uuid(row, &machine->uuid)) return false;
  }
  return has_version && machine->bios_version.length;
}

static bool is_taken_in(const Backup *backup, Text folder) {
  for (const Run *run = backup->last_run; run; run = run->previous) {
    if (same_name(run->folder, folder)) return true;
  }
  return false;
}

static Status find_in_script_folder(const Backup *backup, Text name, OldBackup **found) {
  FolderEntry *numbers, *files;
  TRY(list_folder(formatted(BACKUP_FOLDER "\\%t", name), &numbers));
  for (; numbers; numbers = numbers->next) {
    Text folder = formatted(BACKUP_FOLDER "\\%t\\%t", name, numbers->name), text;
    if (!numbers->is_folder || is_taken_in(backup, folder)) continue;
    TRY(list_folder(folder, &files));
    while (files && !is_keyword(files->name, "machine.txt")) files = files->next;
    if (!files) continue;
    TRY(read_text_file(formatted("%t\\machine.txt", folder), &text));
    if (!is_of_machine(text, &backup->machine)) continue;
    OldBackup *old = allocate(sizeof *old), **place = found;
    if (!old) return out_of_memory();
    while (*place && (*place)->made <= files->modified) place = &(*place)->next;
    *old = (OldBackup){*place, before(name, name.length - CRC_SUFFIX), folder, files->modified};
    *place = old;
  }
  return SUCCESS;
}

/** setup_var.efi 0.2's rows are `OFFSET [-s SIZE] -n NAME [-i ID] VALUE`. */
static Text as_operation(Text row) {
  Text offset = take_word(&row, NULL), size = text_of(u"1"), name = {0}, index = {0}, value = {0};
  for (Text word; (word = take_word(&row, NULL)).length;) {
    Text *part = is_keyword(word, "-s")   ? &size
                 : is_keyword(word, "-n") ? &name
                 : is_keyword(word, "-i") ? &index
                                          : NULL;
    *(part ? part : &value) = part ? take_word(&row, NULL) : word;
  }
  return index.length ? formatted("%t(%t):%t(%t)=%t", name, index, offset, size, value)
                      : formatted("%t:%t(%t)=%t", name, offset, size, value);
}

static Status take_in_values(Backup *backup, Text folder, Stage *stage) {
  Text text;
  Request request = {0};
  Status status = read_text_file(formatted("%t\\values.txt", folder), &text);
  if (failed(status)) return status == NOT_FOUND ? SUCCESS : status;
  while (text.length) {
    Text row = trimmed(take_line(&text)), rest = row;
    if (skip_keyword(&rest, "0x") && !(row = as_operation(row)).at) return OUT_OF_RESOURCES;
    TRY(parse_input(&request, row));
  }
  for (const Step *step = request.first; step; step = step->next) {
    Variable *variable;
    if (step->kind != WRITE || step->setting) return INVALID_PARAMETER;
    if (step->address.variable.has_index) TRY(check_order(stage, step->address.variable.name, step->origin));
    TRY(open_variable(stage, &step->address.variable, step->origin, &variable));
    Record record = {.address = step->address, .old = step->value, .written = step->value, .content = variable->stored};
    record.address.variable = variable->id;
    TRY(add_record(backup, record));
  }
  return SUCCESS;
}

static bool has_name(const Stage *stage, Text name) {
  for (const Variable *variable = stage->first; variable; variable = variable->next) {
    if (same_text(variable->id.name, name)) return true;
  }
  return false;
}

/** A `dmpstore -s` file. Its variables count only where values.txt does not have single values of them. */
static Status take_in_variables(Backup *backup, Bytes file, const Stage *with_values) {
  enum { SIZES = 8, FIXED = SIZES + sizeof(Guid) + 4 };
  for (size_t at = 0; at < file.length;) {
    const uint8_t *start = file.at + at;
    if (file.length - at < FIXED + 4) return VOLUME_CORRUPTED;
    uint64_t name_size = number_at(start, 4), size = number_at(start + 4, 4), end = FIXED + name_size + size;
    if (end + 4 > file.length - at || name_size < 4 || name_size % 2) return VOLUME_CORRUPTED;
    if (crc32(0, start, end) != number_at(start + end, 4)) return VOLUME_CORRUPTED;
    Char *name = allocate(name_size + sizeof(Char));
    if (!name) return out_of_memory();
    Record record = {.address.variable = {.name = text_of(memcpy(name, start + SIZES, name_size)), .has_guid = true}};
    const uint8_t *guid = start + SIZES + name_size;
    memcpy(&record.address.variable.guid, guid, sizeof(Guid));
    record.content = (Content){(uint32_t)number_at(guid + sizeof(Guid), 4), size, file.at + at + end - size};
    if (!*name) return VOLUME_CORRUPTED;
    if (!has_name(with_values, record.address.variable.name)) TRY(add_record(backup, record));
    at += end + 4;
  }
  return SUCCESS;
}

static Status take_in(Backup *backup, const OldBackup *old) {
  Stage with_values = {0};
  FolderEntry *files;
  TRY(add_run(backup, old->owner, old->folder));
  TRY(take_in_values(backup, old->folder, &with_values));
  TRY(list_folder(old->folder, &files));
  for (; files; files = files->next) {
    Text stem = files->name;
    Bytes file;
    if (!drop_ending(&stem, ".bin") || drop_ending(&stem, ".absent")) continue;
    TRY(read_file(formatted("%t\\%t", old->folder, files->name), &file));
    TRY(take_in_variables(backup, file, &with_values));
  }
  return SUCCESS;
}

Status read_all_backups(Backup *backup) {
  FolderEntry *scripts;
  OldBackup *found = NULL;
  TRY(read_backup(backup));
  TRY(list_folder(text_of(u"" BACKUP_FOLDER), &scripts));
  for (; scripts; scripts = scripts->next) {
    Text name = scripts->name;
    bool is_script = scripts->is_folder && name.length > CRC_SUFFIX && name.at[name.length - CRC_SUFFIX] == '-';
    if (is_script) TRY(find_in_script_folder(backup, name, &found));
  }
  for (; found; found = found->next) {
    if (failed(take_in(backup, found))) return fail_in_old(found->folder);
  }
  return SUCCESS;
}
