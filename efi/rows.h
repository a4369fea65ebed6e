// The form of every file that fwsh and fwsh.efi write for each other. lang/tools/rows.ts is its other half.
// A row is fields parted by tabs: its kind, its values, and the CRC-32 of all before it as UTF-16LE.
#pragma once

#include "parse.h"

enum { MAX_FIELDS = 12 };

/** A file while it is read. */
typedef struct {
  Text path, rest;
  size_t line;
  /** The row last read. The fields that it lacks are empty. */
  Text fields[MAX_FIELDS];
} Rows;

/** Reads the first row: the file's kind, its version and how many rows follow. A failure has been printed. */
Status open_rows(Rows *rows, Text path, Text text, const char *kind, uint64_t version);
/** Reads the next row. A failure has been printed. */
Status next_row(Rows *rows);
bool is_row(const Rows *rows, const char *kind);
Status number_in_row(const Rows *rows, int field, uint64_t most, uint64_t *number);
/** Where the row is, for a message. */
Origin origin_of_row(const Rows *rows);
/** Says that the row cannot be used. */
Status fail_in_row(const Rows *rows);

/** Ends the row that has been printed into the collected text. */
void end_row(void);
