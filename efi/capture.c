#include "capture.h"

#include "files.h"
#include "machine.h"
#include "variables.h"

enum { MAX_CAPTURES = 999 };

static const Origin FROM_CAPTURE = {{u"the capture", sizeof "the capture" - 1}, 0};

/** One record of the file that `dmpstore -s` writes. */
static Status add_variable(Bytes *dump, const Variable *variable) {
  size_t start = dump->length;
  uint32_t sizes[2] = {(uint32_t)((variable->id.name.length + 1) * sizeof(Char)), (uint32_t)variable->stored.size};
  TRY(add_bytes(dump, sizes, sizeof sizes));
  TRY(add_bytes(dump, variable->id.name.at, sizes[0]));
  TRY(add_bytes(dump, &variable->id.guid, sizeof(Guid)));
  TRY(add_bytes(dump, &variable->stored.attributes, sizeof(uint32_t)));
  TRY(add_bytes(dump, variable->stored.data, sizes[1]));
  return add_bytes(dump, &(uint32_t){crc32(0, dump->at + start, dump->length - start)}, sizeof(uint32_t));
}

static Status dump_variables(Bytes *dump) {
  Stage stage = {0};
  TRY(list_variables(&stage, FROM_CAPTURE));
  for (const Listed *listed = stage.listed; listed; listed = listed->next) {
    Variable *variable;
    Status status = open_if_present(&stage, &listed->id, (Origin){listed->id.name, 0}, &variable);
    if (is_lock(status)) say("# It is left out.\n");
    else if (failed(status)) return status;
    else if (variable->stored.size) TRY(add_variable(dump, variable));
  }
  return SUCCESS;
}

/** In the words of `smbiosview`, which wrote this file for earlier sticks. */
static Status describe_machine(Bytes *text) {
  Machine machine;
  TRY(read_machine(&machine));
  Printer earlier = collect_into(text);
  print_char(0xFEFF);
  say("Read by fwsh.efi.\nType=0, Handle=0x0\nBiosVersion: %t\nType=2, Handle=0x0\nProductName: %t\n",
      machine.bios_version, machine.board);
  return stop_collecting(earlier);
}

Status capture(void) {
  Bytes dump = {0}, identity = {0};
  Text folder = text_of(u"fwsh-capture");
  for (unsigned number = 2; file_exists(folder); number++) {
    if (number > MAX_CAPTURES) return fail(VOLUME_FULL, FROM_CAPTURE, "the stick holds 999 captures already");
    folder = formatted("fwsh-capture-%u", number);
  }
  if (!folder.at) return OUT_OF_RESOURCES;
  TRY(dump_variables(&dump));
  TRY(describe_machine(&identity));
  // The variables go last, since fwsh takes a folder that holds them for a whole capture.
  TRY(write_file(formatted("%t\\smbios.txt", folder), 0, identity));
  TRY(write_file(formatted("%t\\variables.dmp", folder), 0, dump));
  say("Saved in %t. Nothing was changed.\n", folder);
  return SUCCESS;
}
