#include "store.h"

#include "files.h"
#include "old_backups.h"
#include "steps.h"

/** A run starts only with room for its later rows too, such as that of a failure. A cluster may have 32 KiB. */
enum { SPARE_BYTES = 64 * 1024 };

Status stage_request(const Request *request, Stage *stage) {
  TRY(check_machine(request->board, request->bios_version));
  return run_steps(request, stage);
}

Status save_old_values(const Request *request, Text owner, bool *is_in_backup) {
  const Step *step = request->first;
  while (step && step->kind != WRITE && step->kind != KEEP) step = step->next;
  if (!step) return SUCCESS;
  Backup backup;
  TRY(read_all_backups(&backup));
  const Record *last = backup.last;
  TRY(add_steps(&backup, request, owner, !*is_in_backup));
  Status status = backup.unsaved.length && !*is_in_backup ? require_room(backup.unsaved.length + SPARE_BYTES) : SUCCESS;
  if (!failed(status)) status = save_backup(&backup);
  if (failed(status)) say("# Without a backup of the old values, no new ones are stored.\n");
  else *is_in_backup |= backup.last != last;
  return status;
}

void note_failed_run(void) {
  Backup backup;
  if (!failed(read_backup(&backup))) note_failure(&backup);
}

Status store_with_backup(const Request *request, const Stage *stage, Text owner) {
  bool is_in_backup = false;
  has_left_changes = false;
  TRY(save_old_values(request, owner, &is_in_backup));
  Status status = commit(stage, request->force);
  if (failed(status) && is_in_backup) note_failed_run();
  return status;
}
