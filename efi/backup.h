// The way back: one file for each machine and BIOS version, which holds every value that was replaced there.
// Rows are only ever added. lang/tools/efi_backup.ts is its other half, and docs/fwsh-efi.md has the layout.
#pragma once

#include "machine.h"
#include "variables.h"

#define BACKUP_FOLDER "fwsh-backup"

/** One run of a script, or one backup of script format 1 that was taken in. */
typedef struct Run {
  struct Run *previous;
  /** The script's name without `.nsh`. Empty for an undo. */
  Text owner;
  /** The folder of a backup that was taken in; else empty. */
  Text folder;
  /** Its writes were not stored, or were put back. */
  bool has_failed;
} Run;

/** One value, or one whole variable, as a run found it. */
typedef struct Record {
  struct Record *next, *previous;
  const Run *run;
  /** A whole variable has only its name and GUID here, and a size of 0. */
  Address address;
  uint64_t old, written;
  /** The whole variable. A value has only its variable's size here. */
  Content content;
} Record;

typedef struct {
  Machine machine;
  Text path;
  /** Where the next row goes. */
  size_t end;
  Record *first, *last;
  Run *last_run;
  /** The rows that are not yet in the file. */
  Bytes unsaved;
} Backup;

/** Reads this machine's file, which may be missing. Here and below, a failure has been printed. */
Status read_backup(Backup *backup);
Status add_run(Backup *backup, Text owner, Text folder);
/** Adds a record to the last run. */
Status add_record(Backup *backup, Record record);
/** Adds what a request's steps found. They must have run. `is_new_run` is false if the last run goes on. */
Status add_steps(Backup *backup, const Request *request, Text owner, bool is_new_run);
/** Writes the rows that were added. */
Status save_backup(Backup *backup);
/** Marks the last run as one that failed, if the file can still be written. */
void note_failure(Backup *backup);

bool is_owner(const Run *run, Text name);
bool is_same_place(const Address *a, const Address *b);
/** The last write that fwsh.efi knows to have touched any bit of an address, whose variable has its GUID. */
const Record *last_write_at(const Backup *backup, const Address *address);
