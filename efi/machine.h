// Which machine this is, from the SMBIOS table.
#pragma once

#include "print.h"

/** What SMBIOS lacks is empty, or zero. */
typedef struct {
  Text bios_version, bios_date, board, system_serial, board_serial;
  Guid uuid;
} Machine;

Status read_machine(Machine *machine);
/** Fails unless this machine has the board and the version. An empty one matches any. A failure has been printed. */
Status check_machine(Text board, Text bios_version);
