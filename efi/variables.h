// Firmware variables, changed in memory and then stored together.
#pragma once

#include "parse.h"

/** What a variable holds. One that does not exist has no bytes. */
typedef struct {
  uint32_t attributes;
  size_t size;
  uint8_t *data;
} Content;

typedef struct Variable {
  struct Variable *next;
  /** With its GUID. */
  VariableName id;
  Content stored, staged;
  /** Room to read it back, so that putting it back cannot fail for want of memory. */
  uint8_t *read_back;
  /** What first wrote to it, for messages; NULL if nothing has. */
  const Origin *writer;
} Variable;

typedef struct Listed {
  struct Listed *next;
  VariableName id;
} Listed;

/** The variables that a request has named, in that order. */
typedef struct {
  Variable *first;
  /** Every variable's name and GUID, in the order in which an index counts. */
  Listed *listed;
  bool is_listed;
} Stage;

Status list_variables(Stage *stage, Origin origin);
bool is_same_variable(const VariableName *a, const VariableName *b);

/** Finds and reads the one variable that a name means. A failure has been printed. */
Status open_variable(Stage *stage, const VariableName *name, Origin origin, Variable **variable);
/** The same for a name with its GUID, where the variable need not exist. */
Status open_if_present(Stage *stage, const VariableName *id, Origin origin, Variable **variable);
/** Fails if versions of setup_var.efi would number the variables of a name differently. */
Status check_order(Stage *stage, Text name, Origin origin);

/** The address must lie inside the bytes. */
uint64_t value_at(const uint8_t *data, const Address *address);
void put_value(uint8_t *data, const Address *address, uint64_t value);
bool lies_inside(const Address *address, const Content *content);
/** Stages a copy of a whole content. */
Status replace_content(Variable *variable, Content content, const Origin *writer);

bool same_content(const Content *a, const Content *b);
bool is_changed(const Variable *variable);
bool has_changes(const Stage *stage);
bool is_lock(Status status);
/** Stores all the changed variables or none; `force` adds those written unchanged. A failure has been printed. */
Status commit(const Stage *stage, bool force);
/** Whether a failed commit left a variable that it could not put back. */
extern bool has_left_changes;
