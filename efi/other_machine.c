#include "other_machine.h"

#include "machine.h"
#include "variables.h"

/** The first `--size` that does not hold, or write to a GUID that is missing. `size` is 0 for a missing variable. */
static const Step *failed_guard(const Request *request, size_t *size) {
  Stage stage = {0};
  for (const Step *step = request->first; step; step = step->next) {
    // A script for another tool has its guards in the shell's commands, so only its writes are known here.
    if (step->kind != CHECK_SIZE && !(step->kind == WRITE && step->address.variable.has_guid)) continue;
    Variable *variable;
    Status status = open_variable(&stage, &step->address.variable, step->origin, &variable);
    if (failed(status) && status != NOT_FOUND) return NULL;
    *size = failed(status) ? 0 : variable->stored.size;
    if (!*size || (step->kind == CHECK_SIZE && *size != step->value)) return step;
  }
  return NULL;
}

bool tell_of_other_machine(const Request *request) {
  size_t size = 0;
  Printer earlier = printer;
  printer.is_muted = true;
  bool has_other_name = check_machine(request->board, request->bios_version) == INCOMPATIBLE_VERSION;
  const Step *guard = failed_guard(request, &size);
  printer = earlier;
  if (!has_other_name && !guard) return false;
  say("This is not the machine, or not the BIOS version, that the stick was made for.\n");
  if (has_other_name) check_machine(request->board, request->bios_version);
  else if (!size) say("It has no variable %t.\n", guard->address.variable.name);
  else say("Its variable %t has %d bytes, not %d.\n", guard->address.variable.name, (uint64_t)size, guard->value);
  say("Nothing was written. Make the stick again from the BIOS that this machine runs.\n");
  return true;
}
