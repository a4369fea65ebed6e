#include "machine.h"

// Offsets are those of DMTF's SMBIOS specification, as EDK2's SmBios.h has them.
enum { BIOS = 0, SYSTEM = 1, BOARD = 2, END_OF_TABLE = 127, HEADER_BYTES = 4 };
enum { BIOS_VERSION_AT = 5, BIOS_DATE_AT = 8, PRODUCT_AT = 5, SERIAL_AT = 7, UUID_AT = 8 };

typedef struct {
  const uint8_t *at;
  size_t size;
} Span;

static const uint8_t *entry_point(Guid guid) {
  for (size_t index = 0; index < firmware->table_count; index++) {
    if (same_bytes(&firmware->tables[index].guid, &guid, sizeof guid)) return firmware->tables[index].table;
  }
  return NULL;
}

static Span find_table(void) {
  const uint8_t *wide = entry_point((Guid)SMBIOS3_GUID), *narrow = entry_point((Guid)SMBIOS_GUID);
  if (wide && same_bytes(wide, "_SM3_", 5)) {
    return (Span){(const uint8_t *)(uintptr_t)number_at(wide + 0x10, 8), number_at(wide + 0x0C, 4)};
  }
  if (narrow && same_bytes(narrow, "_SM_", 4)) {
    return (Span){(const uint8_t *)(uintptr_t)number_at(narrow + 0x18, 4), number_at(narrow + 0x16, 2)};
  }
  return (Span){0};
}

/** The string whose number is at an offset. `structure` covers its strings too. */
static Status read_string(Span structure, size_t offset, Text *text) {
  size_t start = structure.at[1], length = 0;
  unsigned number = offset < start ? structure.at[offset] : 0;
  if (!number) return SUCCESS;
  for (; number > 1 && start < structure.size; start++) number -= structure.at[start] == 0;
  while (start + length < structure.size && structure.at[start + length]) length++;
  Char *characters = allocate(length * sizeof(Char));
  if (!characters) return out_of_memory();
  for (size_t index = 0; index < length; index++) characters[index] = structure.at[start + index];
  *text = trimmed((Text){characters, length});
  return SUCCESS;
}

static Status read_structure(Span structure, Machine *machine) {
  uint8_t type = structure.at[0];
  if (type == BIOS) {
    TRY(read_string(structure, BIOS_VERSION_AT, &machine->bios_version));
    return read_string(structure, BIOS_DATE_AT, &machine->bios_date);
  }
  if (type == BOARD) {
    TRY(read_string(structure, PRODUCT_AT, &machine->board));
    return read_string(structure, SERIAL_AT, &machine->board_serial);
  }
  if (structure.at[1] >= UUID_AT + sizeof(Guid)) memcpy(&machine->uuid, structure.at + UUID_AT, sizeof(Guid));
  return read_string(structure, SERIAL_AT, &machine->system_serial);
}

Status read_machine(Machine *machine) {
  *machine = (Machine){0};
  bool is_seen[BOARD + 1] = {false};
  for (Span rest = find_table(); rest.at && rest.size >= HEADER_BYTES;) {
    uint8_t type = rest.at[0];
    size_t end = rest.at[1];
    if (type == END_OF_TABLE || end < HEADER_BYTES) break;
    // Two zeros end a structure's strings.
    while (end + 1 < rest.size && (rest.at[end] || rest.at[end + 1])) end++;
    if ((end += 2) > rest.size) break;
    if (type <= BOARD && !is_seen[type]) {
      is_seen[type] = true;
      TRY(read_structure((Span){rest.at, end}, machine));
    }
    rest = (Span){rest.at + end, rest.size - end};
  }
  return SUCCESS;
}

static Status expect(Text wanted, Text found, const char *what) {
  if (!wanted.length || same_text(trimmed(wanted), found)) return SUCCESS;
  say("# Error: this is for the %s %t, and this machine ", what, trimmed(wanted));
  say(found.length ? "has another: %t\n" : "does not say which it has\n", found);
  return INCOMPATIBLE_VERSION;
}

Status check_machine(Text board, Text bios_version) {
  if (!board.length && !bios_version.length) return SUCCESS;
  Machine machine;
  TRY(read_machine(&machine));
  TRY(expect(bios_version, machine.bios_version, "BIOS version"));
  return expect(board, machine.board, "board");
}
