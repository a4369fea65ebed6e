#include "undo.h"

#include "old_backups.h"
#include "steps.h"

static const Origin FROM_BACKUP = {{u"the backup", sizeof "the backup" - 1}, 0};

typedef struct Chosen {
  struct Chosen *earlier;
  const Record *record;
} Chosen;

/** Whether an earlier record decides every bit of this one. */
static bool is_covered(const Record *record, const Chosen *chosen) {
  for (; chosen; chosen = chosen->earlier) {
    const Address *earlier = &chosen->record->address;
    if (is_same_place(earlier, &record->address)) return true;
    if (!earlier->size && is_same_variable(&earlier->variable, &record->address.variable)) return true;
  }
  return false;
}

/** The records that count, latest first, so that the oldest value of each bit is the last to be written. */
static Status choose(const Backup *backup, Text name, Chosen **chosen) {
  for (const Record *record = backup->first; record; record = record->next) {
    bool counts = name.length ? is_owner(record->run, name) : record->run->owner.length > 0;
    if (!counts || is_covered(record, *chosen)) continue;
    Chosen *added = allocate(sizeof *added);
    if (!added) return out_of_memory();
    *added = (Chosen){*chosen, record};
    *chosen = added;
  }
  return SUCCESS;
}

static Status stage_record(Undo *undo, const Record *record) {
  Address address = record->address;
  if (!address.size) {
    Variable *variable;
    TRY(open_if_present(&undo->stage, &address.variable, FROM_BACKUP, &variable));
    return replace_content(variable, record->content, &FROM_BACKUP);
  }
  Origin origin = {address.variable.name, 0};
  Step guard = {.kind = CHECK_SIZE, .origin = origin, .address = address, .value = record->content.size};
  TRY(add_step(&undo->request, guard));
  return add_step(&undo->request, (Step){.kind = WRITE, .origin = origin, .address = address, .value = record->old});
}

Status prepare_undo(Undo *undo, Text name) {
  *undo = (Undo){0};
  Chosen *chosen = NULL;
  TRY(read_all_backups(&undo->backup));
  if (!undo->backup.machine.bios_version.length) {
    say("# Error: the BIOS version cannot be read, so the backup may be of another version\n");
    return INCOMPATIBLE_VERSION;
  }
  TRY(choose(&undo->backup, name, &chosen));
  if (!chosen) {
    say("# There is no backup of this machine and BIOS version: ");
    say(name.length ? "%t has not run here.\n" : "nothing on the stick has run here.\n", name);
    return NOT_FOUND;
  }
  for (; chosen; chosen = chosen->earlier) TRY(stage_record(undo, chosen->record));
  return run_steps(&undo->request, &undo->stage);
}

Status store_undo(Undo *undo) {
  TRY(commit(&undo->stage, false));
  // These rows only keep the menu from blaming the firmware, so a full or read-only stick may lack them.
  Printer earlier = printer;
  printer.is_muted = true;
  if (!failed(add_steps(&undo->backup, &undo->request, text_of(u""), true))) save_backup(&undo->backup);
  printer = earlier;
  say("The old values are stored. The firmware reads them at the next boot.\n");
  return SUCCESS;
}
