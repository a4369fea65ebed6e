// The one way in which values are stored with a backup.
#pragma once

#include "variables.h"

/** Checks the machine that a request names, and runs its steps. Nothing is stored. A failure has been printed. */
Status stage_request(const Request *request, Stage *stage);
/**
 * Saves what a request's steps found, as a run of `owner`. `is_in_backup` says whether that run has a row already,
 * and is set once it has. A failure has been printed.
 */
Status save_old_values(const Request *request, Text owner, bool *is_in_backup);
/** Marks the last run in the backup as one that failed. */
void note_failed_run(void);
/** Saves the old values and commits, as a whole run of its own. A failure has been printed. */
Status store_with_backup(const Request *request, const Stage *stage, Text owner);
