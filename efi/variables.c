#include "variables.h"

bool has_left_changes;

/** Some firmware lists its variables in a circle. */
enum { MAX_VARIABLES = 65536, USUAL_NAME_BYTES = 1024 };

bool is_lock(Status status) {
  return status == WRITE_PROTECTED || status == SECURITY_VIOLATION || status == ACCESS_DENIED;
}

static Status fail_in_firmware(Status status, Origin origin, const char *action) {
  begin_error(origin, action);
  print_status(status);
  end_line();
  if (is_lock(status)) say("# This is a lock that the firmware has set. Retrying will not lift it.\n");
  if (status == OUT_OF_RESOURCES) say("# The firmware's store of variables is full. A restart may clear it.\n");
  return status;
}

/** setup_var.efi 0.3.1 compares a GUID's second and third groups as stored, low byte first. */
static const uint8_t SETUP_VAR_ORDER[16] = {3, 2, 1, 0, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

static int compare_in_order(const Guid *a, const Guid *b, const uint8_t *order) {
  for (int place = 0; place < 16; place++) {
    int difference = a->bytes[order[place]] - b->bytes[order[place]];
    if (difference) return difference;
  }
  return 0;
}

static int compare_guids(const Guid *a, const Guid *b) {
  return compare_in_order(a, b, STAND_IN ? SETUP_VAR_ORDER : GUID_PRINT_ORDER);
}

bool is_same_variable(const VariableName *a, const VariableName *b) {
  return same_text(a->name, b->name) && compare_guids(&a->guid, &b->guid) == 0;
}

/** Keeps the list in the order of GUIDs, which is how an index counts. */
static Status remember(Stage *stage, Text name, const Guid *guid) {
  Listed *entry = allocate(sizeof *entry + (name.length + 1) * sizeof(Char));
  if (!entry) return out_of_memory();
  Char *copy = memcpy(entry + 1, name.at, name.length * sizeof(Char));
  entry->id = (VariableName){.name = {copy, name.length}, .has_guid = true, .guid = *guid};
  Listed **place = &stage->listed;
  for (; *place && compare_guids(&(*place)->id.guid, guid) <= 0; place = &(*place)->next) {
    if (is_same_variable(&(*place)->id, &entry->id)) return SUCCESS;
  }
  entry->next = *place;
  *place = entry;
  return SUCCESS;
}

Status list_variables(Stage *stage, Origin origin) {
  if (stage->is_listed) return SUCCESS;
  size_t capacity = USUAL_NAME_BYTES;
  Char *name = allocate(capacity + sizeof(Char));
  Guid guid = {0};
  for (int round = 0; round < MAX_VARIABLES; round++) {
    if (!name) return out_of_memory();
    size_t size = capacity;
    Status status = firmware->runtime->get_next_variable_name(&size, name, &guid);
    if (status == NOT_FOUND) {
      stage->is_listed = true;
      return SUCCESS;
    } else if (status == BUFFER_TOO_SMALL && size > capacity) {
      // The call goes on from the name that the buffer holds.
      Char *larger = allocate(size + sizeof(Char));
      name = larger ? memcpy(larger, name, capacity) : NULL;
      capacity = size;
    } else if (failed(status)) {
      return fail_in_firmware(status, origin, "cannot list the variables: ");
    } else TRY(remember(stage, text_of(name), &guid));
  }
  return fail(DEVICE_ERROR, origin, "the firmware's list of variables never ends; write Name-GUID");
}

static void print_candidates(const Stage *stage, Text name) {
  uint32_t index = 0;
  for (const Listed *entry = stage->listed; entry; entry = entry->next) {
    if (!same_text(entry->id.name, name)) continue;
    print("#   ");
    print_variable_name(&(VariableName){.name = name, .has_index = true, .index = index++});
    print(" is ");
    print_variable_name(&entry->id);
    end_line();
  }
}

Status check_order(Stage *stage, Text name, Origin origin) {
  TRY(list_variables(stage, origin));
  const Guid *previous = NULL;
  for (const Listed *entry = stage->listed; entry; entry = entry->next) {
    if (!same_text(entry->id.name, name)) continue;
    if (previous && compare_in_order(previous, &entry->id.guid, SETUP_VAR_ORDER) > 0) {
      say("# Versions of setup_var.efi number the variables named %t differently here. Give the GUID:\n", name);
      print_candidates(stage, name);
      return INVALID_PARAMETER;
    }
    previous = &entry->id.guid;
  }
  return SUCCESS;
}

static Status resolve(Stage *stage, const VariableName *wanted, Origin origin, VariableName *id) {
  *id = *wanted;
  if (wanted->has_guid) return SUCCESS;
  TRY(list_variables(stage, origin));
  uint32_t count = 0;
  for (const Listed *entry = stage->listed; entry; entry = entry->next) {
    if (same_text(entry->id.name, wanted->name) && count++ == wanted->index) *id = entry->id;
  }
  if (count == 0) return fail(NOT_FOUND, origin, "no such variable");
  if (wanted->has_index ? wanted->index < count : count == 1) return SUCCESS;
  Status status = wanted->has_index ? fail(NOT_FOUND, origin, "no variable has that index")
                                    : fail(INVALID_PARAMETER, origin, "several variables have that name");
  print_candidates(stage, wanted->name);
  return status;
}

static Status get(const Variable *variable, uint32_t *attributes, size_t *size, void *data) {
  return firmware->runtime->get_variable(variable->id.name.at, &variable->id.guid, attributes, size, data);
}

static Status load(Variable *variable, Origin origin) {
  Content *stored = &variable->stored;
  uint8_t nothing;
  Status status = get(variable, &stored->attributes, &stored->size, &nothing);
  if (status == BUFFER_TOO_SMALL) {
    if (!(stored->data = allocate(stored->size))) return out_of_memory();
    status = get(variable, &stored->attributes, &stored->size, stored->data);
  }
  if (status == NOT_FOUND) *stored = (Content){0};
  else if (failed(status)) return fail_in_firmware(status, origin, "cannot read the variable: ");
  return replace_content(variable, *stored, NULL);
}

Status replace_content(Variable *variable, Content content, const Origin *writer) {
  uint8_t *copy = allocate(content.size);
  variable->read_back = allocate(content.size > variable->stored.size ? content.size : variable->stored.size);
  if (!copy || !variable->read_back) return out_of_memory();
  if (content.size) memcpy(copy, content.data, content.size);
  variable->staged = (Content){content.attributes, content.size, copy};
  if (!variable->writer) variable->writer = writer;
  return SUCCESS;
}

Status open_if_present(Stage *stage, const VariableName *id, Origin origin, Variable **variable) {
  Variable **place = &stage->first;
  while (*place && !is_same_variable(&(*place)->id, id)) place = &(*place)->next;
  if (!*place) {
    Variable *opened = allocate(sizeof *opened);
    if (!opened) return out_of_memory();
    opened->id = *id;
    TRY(load(opened, origin));
    *place = opened;
  }
  *variable = *place;
  return SUCCESS;
}

Status open_variable(Stage *stage, const VariableName *name, Origin origin, Variable **variable) {
  VariableName id;
  TRY(resolve(stage, name, origin, &id));
  TRY(open_if_present(stage, &id, origin, variable));
  return (*variable)->staged.size ? SUCCESS : fail(NOT_FOUND, origin, "no such variable");
}

uint64_t value_at(const uint8_t *data, const Address *address) {
  return number_at(data + address->offset, address->size) >> address->shift & mask_of(address);
}

void put_value(uint8_t *data, const Address *address, uint64_t value) {
  uint64_t whole = number_at(data + address->offset, address->size);
  whole = (whole & ~(mask_of(address) << address->shift)) | value << address->shift;
  // Both x64 and AArch64 are little-endian under UEFI.
  memcpy(data + address->offset, &whole, address->size);
}

bool lies_inside(const Address *address, const Content *content) {
  return (uint64_t)address->offset + address->size <= content->size;
}

bool same_content(const Content *a, const Content *b) {
  return a->size == b->size && (!a->size || a->attributes == b->attributes) && same_bytes(a->data, b->data, a->size);
}

bool is_changed(const Variable *variable) { return !same_content(&variable->stored, &variable->staged); }

bool has_changes(const Stage *stage) {
  for (const Variable *variable = stage->first; variable; variable = variable->next) {
    if (is_changed(variable)) return true;
  }
  return false;
}

/** Firmware changes a variable's attributes only by way of deleting it. */
static Status set(const Variable *variable, const Content *content, const Content *replaced) {
  const VariableName *id = &variable->id;
  if (replaced->size && (!content->size || content->attributes != replaced->attributes)) {
    Status status = firmware->runtime->set_variable(id->name.at, &id->guid, replaced->attributes, 0, NULL);
    if (!content->size || (failed(status) && status != NOT_FOUND)) return status;
  }
  return firmware->runtime->set_variable(id->name.at, &id->guid, content->attributes, content->size, content->data);
}

static bool holds(const Variable *variable, const Content *content) {
  uint32_t attributes;
  size_t size = content->size;
  Status status = get(variable, &attributes, &size, variable->read_back);
  if (!content->size) return status == NOT_FOUND;
  return !failed(status) && size == content->size && same_bytes(variable->read_back, content->data, size);
}

static Status store(const Variable *variable) {
  Origin origin = *variable->writer;
  Status status = set(variable, &variable->staged, &variable->stored);
  if (failed(status)) return fail_in_firmware(status, origin, "cannot store the variable: ");
  if (holds(variable, &variable->staged)) return SUCCESS;
  return fail(DEVICE_ERROR, origin, "the firmware accepted the write, but other bytes were read back");
}

/** Goes by what each variable holds, since a write that failed may still have left something. */
static void put_back(const Stage *stage, const Variable *last_tried) {
  bool was_tried = true;
  for (const Variable *variable = stage->first; variable; variable = variable->next) {
    if (is_changed(variable)) {
      const char *state = " is as it was";
      if (was_tried && !holds(variable, &variable->stored)) {
        set(variable, &variable->stored, &variable->staged);
        bool is_back = holds(variable, &variable->stored);
        has_left_changes |= !is_back;
        state = is_back                              ? " was put back"
                : holds(variable, &variable->staged) ? " COULD NOT BE PUT BACK: it holds the new values"
                                                     : " COULD NOT BE PUT BACK: its content is unknown";
      }
      print("#   ");
      print_variable_name(&variable->id);
      say("%s\n", state);
    }
    if (variable == last_tried) was_tried = false;
  }
}

Status commit(const Stage *stage, bool force) {
  has_left_changes = false;
  for (const Variable *variable = stage->first; variable; variable = variable->next) {
    if (!variable->writer || !(force || is_changed(variable))) continue;
    Status status = store(variable);
    if (failed(status)) {
      put_back(stage, variable);
      return status;
    }
  }
  return SUCCESS;
}
