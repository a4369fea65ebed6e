// The grammar of operations. It follows lang/syntax/operation.ts; tests/fixtures/operations.json holds both to it.
#pragma once

#include "print.h"

/** `Setup`, `Setup(1)` or `Setup-GUID`. */
typedef struct {
  /** Without quotes, and terminated. */
  Text name;
  bool has_guid, has_index;
  Guid guid;
  uint32_t index;
} VariableName;

typedef struct {
  VariableName variable;
  uint32_t offset, size;
  /** The bits meant; all of them unless `is_field`. */
  unsigned shift, width;
  bool is_field;
} Address;

/** Where a step was written, for messages. */
typedef struct {
  Text text;
  /** In standard input, from 1; 0 for an argument. */
  size_t line;
} Origin;

/** The last three stand for `--size`, `--one-order` and `--keep`. */
typedef enum { READ, WRITE, CHECK_SIZE, CHECK_ORDER, KEEP } StepKind;

typedef struct Step {
  struct Step *next;
  StepKind kind;
  Origin origin;
  /** Only a read or a write uses more than its variable. */
  Address address;
  /** To write, as read, or the size wanted. */
  uint64_t value;
  /** What a write found there. */
  uint64_t old;
  /** The setting whose name was given, or NULL. */
  const struct Setting *setting;
  /** Known once the step has run. */
  struct Variable *variable;
} Step;

typedef enum { NEVER, IF_CHANGED, ALWAYS } Reboot;

/** What a call is for. All but the first have a flag. */
typedef enum { APPLY, BEGIN, STAGE, STORE, END, ABORT, UNDO, STOCK, CAPTURE, MENU, START_MENU, RESUME_MENU } Action;

/** All that one call asks for. */
typedef struct {
  Action action;
  /** The word after the action's flag. */
  Text operand;
  /** What SMBIOS must say; empty if anything will do. */
  Text board, bios_version;
  /** The shell variable that gets the last value. */
  Text into;
  Step *first, *last;
  struct Definition *definitions;
  /** The stick's names, once one of them has been used. */
  const struct Names *names;
  Reboot reboot;
  bool force, simulate, check, quiet, only_values, help, version, is_for_demo;
  /** The stand-in's `--write_on_demand`, which marks the writes that change nothing. */
  bool marks_skipped;
  /** Whether there was a read, a write or a definition. */
  bool has_operations;
} Request;

/** Parses what follows the program's name, flags included. A failure has been printed. */
Status parse_arguments(Request *request, Text arguments);
/** Parses lines of operations. A failure has been printed. */
Status parse_input(Request *request, Text input);
Status parse_variable(Origin origin, Text text, VariableName *variable);
Status parse_address(Origin origin, Text text, Address *address);
/** `what` starts the message if it is no number, or is above `most`. */
Status parse_number(Origin origin, Text text, const char *what, uint64_t most, uint64_t *number);
Status add_step(Request *request, Step step);

/** Takes the next word, with its quotes. `is_unclosed` may be NULL. */
Text take_word(Text *text, bool *is_unclosed);
/** A terminated copy without quotes and carets. */
Status unquote(Text raw, Text *plain);

/** The largest value that an address holds. */
uint64_t mask_of(const Address *address);
void print_variable_name(const VariableName *variable);
void print_address(const Address *address);
/** Starts a message: `# Error in WHERE: reason`. The caller ends the line. */
void begin_error(Origin origin, const char *reason);
/** Prints a whole message, and returns the status. */
Status fail(Status status, Origin origin, const char *reason);
