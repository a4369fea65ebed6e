// The scripts on the stick, and what each would write. lang/deploy/menu.ts writes fwsh-menu\menu.txt.
#pragma once

#include "backup.h"

typedef struct Entry {
  struct Entry *next;
  /** A file in the root, and the shell's words that follow its name. */
  Text file, arguments;
  /** Arguments for fwsh.efi that do what the script does, a call to a line. */
  Bytes calls;
  /** Why it may write more than `calls`; empty if it cannot. */
  Text unknown;
  /** `calls` are the script's own lines, and it holds nothing else, so it runs without a shell. */
  bool is_short;
} Entry;

typedef enum { SHOWS_MENU, RUNS_SCRIPT, CAPTURES, CAPTURES_AT_ONCE } Start;

typedef struct {
  Start start;
  Entry *first;
  size_t count;
  /** The first entry is the one that `fwsh stick` was last given. */
  bool has_default;
} Entries;

/** If menu.txt is damaged, that is printed and returned, and the scripts are still listed. */
Status read_entries(Entries *entries);
Text owner_of(const Entry *entry);
/** The line that runs it in the shell. */
Text command_of(const Entry *entry);
void print_entry(const Entry *entry);

/** An entry's calls, run on a stage. */
typedef struct {
  Request request;
  Stage stage;
} Plan;

/** A failure has been printed. */
Status make_plan(const Entry *entry, Plan *plan);
/** Whether its values are applied, in words. `backup` may be NULL. */
const char *state_of(const Entry *entry, const Backup *backup);
