// Runs one of the stick's scripts from the menu, and says on what evidence it succeeded or failed.
#pragma once

#include "entries.h"

/** The status with which startup.nsh is asked to run `%fwsh_line%` and to come back with `--resume`. */
#define RUN_IN_SHELL NOT_STARTED

typedef struct {
  /** startup.nsh is waiting to run a line. */
  bool has_startup;
  bool is_unattended;
} Launch;

/** Shows what it will change, asks unless unattended, and runs it or returns RUN_IN_SHELL. */
Status launch(const Entry *entry, Launch how);
/** Judges the script that the shell has run. `status` is its `%lasterror%`. */
Status conclude_errand(uint64_t status, bool *was_unattended);
/** Whether the last unattended run ended in a restart. Running again would then never end. */
bool was_cut_short(void);
/** Prints the last word on a failure, and returns the status. */
Status report_failure(Status status, bool is_unchanged);
