// What one call of the program leaves for the next. It is only in memory, so a restart forgets it.
#pragma once

#include "variables.h"

/** Text that lasts, or a variable that does: then the text is its name. */
typedef struct Kept {
  struct Kept *next;
  VariableName id;
  Content content;
} Kept;

/** A script's run, from `--begin` to `--end` or `--abort`. */
typedef struct {
  /** NULL if no run is open. */
  Kept *owner;
  /** Its first failure. */
  Status status;
  /** The arguments of each `--stage`, in order. */
  Kept *held;
  /** Each variable as the run first found it. */
  Kept *originals;
  /** The backup has a row for it. */
  bool is_in_backup;
} OpenRun;

/** What the menu must know once the shell has run a script for it. */
typedef struct {
  bool is_waiting, is_unattended, is_in_backup;
  /** The CRC of the script's name and arguments, and that of the variables which it was to write. */
  uint32_t entry, variables;
  /** A run has ended with all its writes read back. */
  bool has_proof;
  /** The handle of the menu's console, if each store is to be shown and confirmed there. It goes with the shell. */
  void *asks_on;
} Errand;

typedef struct {
  OpenRun run;
  Errand errand;
} Lasting;

/** Finds it, or makes it. A failure has been printed. */
Status open_lasting(Lasting **lasting);
/** Adds a copy to the end of a list. */
Status keep(Kept **list, const VariableName *id, Content content);
void forget_run(OpenRun *run);
