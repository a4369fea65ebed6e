// fwsh.efi: reads and writes firmware settings, in the UEFI Shell or without one. docs/fwsh-efi.md is its manual.
#include "arguments.h"
#include "capture.h"
#include "menu.h"
#include "names.h"
#include "run.h"
#include "steps.h"
#include "store.h"
#include "undo.h"

// fwsh knows a renamed copy by this name.
#define TITLE "fwsh.efi " VERSION "\n"

static const char USAGE[] =
    TITLE
    "Usage: fwsh.efi [FLAG]... OPERATION...\n"
    "       fwsh.efi [FLAG]... < FILE\n"
    "\n"
    "  $CfgLock=Disabled    Writes a setting by name, with a backup. $CfgLock reads.\n"
    "  Setup:0x10(2)        Reads 2 bytes. The size is 1 to 8, and 1 if left out.\n"
    "  Setup:0x10(2)=0x12   Writes, with no backup. Numbers are decimal or 0x hex.\n"
    "  Setup:0x10.4-6       Means bits 4 to 6 only.\n"
    "  Setup(1):0x10        Chooses among variables of one name; so does Setup-GUID.\n"
    "  Name:=Setup:0x10     Defines a name, for $Name and $Name=1.\n"
    "\n"
    "  --menu               Shows the stick's menu.\n"
    "  --undo NAME          Puts back what NAME.nsh first found; --stock undoes all.\n"
    "  --capture            Saves every variable in a new folder.\n"
    "  --size VAR=N         Stops unless the variable is N bytes long.\n"
    "  --board B, --bios V  Stops unless SMBIOS names this board or BIOS version.\n"
    "  --check              Stores nothing; the status is 0x1B if a value differs.\n"
    "  --value, --quiet     Prints only the values, or only errors.\n"
    "  --reboot[=auto]      Restarts afterwards; with auto, only after a change.\n";

/** The shell of UDK2015 loses what `>v` should capture from a program. */
static Status leave_in_shell(const Request *request) {
  Shell *shell = protocol_of(NULL, (Guid)SHELL_GUID);
  const Step *last = request->last;
  Origin origin = {request->into, 0};
  if (!shell || !last || (last->kind != READ && last->kind != WRITE)) {
    return fail(INVALID_PARAMETER, origin, "--into needs a UEFI Shell 2, and an operation as the last word");
  }
  Text value = formatted("%x", last->value);
  Status status = value.at ? shell->set_env(request->into.at, value.at, true) : OUT_OF_RESOURCES;
  return failed(status) ? fail(status, origin, "the shell cannot set that variable") : SUCCESS;
}

static bool writes_by_name(const Request *request) {
  for (const Step *step = request->first; step; step = step->next) {
    if (step->kind == WRITE && step->setting) return true;
  }
  return false;
}

static Status apply(Request *request) {
  TRY(read_redirected(request));
  if (is_empty(request)) return say(USAGE), INVALID_PARAMETER;
  Stage stage = {0};
  TRY(stage_request(request, &stage));
  if (request->into.length) TRY(leave_in_shell(request));
  bool stores = !request->check && !request->simulate;
  if (stores && writes_by_name(request)) TRY(store_with_backup(request, &stage, text_of(BY_NAME)));
  else if (stores) TRY(commit(&stage, request->force));
  if (!request->into.length) print_results(request);
  if (stores) restart_if_asked(request, has_changes(&stage));
  return request->check && has_changes(&stage) ? NOT_EQUAL : SUCCESS;
}

static Status go_back(const Request *request) {
  Undo undo;
  has_left_changes = false;
  Status status = stage_request(request, &(Stage){0});
  if (!failed(status)) status = prepare_undo(&undo, request->operand);
  if (!failed(status) && request->check) return has_changes(&undo.stage) ? NOT_EQUAL : SUCCESS;
  if (!failed(status)) status = store_undo(&undo);
  if (!failed(status)) restart_if_asked(request, has_changes(&undo.stage));
  else if (!has_left_changes) say("Nothing was changed.\n");
  return status;
}

static Status run(void) {
  Request request = {0};
  Text arguments;
  TRY(read_arguments(&arguments));
  bool is_booted = !protocol_of(image, (Guid)SHELL_PARAMETERS_GUID) && !trimmed(arguments).length;
  Status parsed = parse_arguments(&request, arguments);
  if (is_booted) request.action = START_MENU;
  if (!failed(parsed) && (request.help || request.version)) return say(request.help ? USAGE : TITLE), SUCCESS;
  Action action = request.action;
  if (action >= BEGIN && action <= ABORT) return continue_run(&request, arguments, parsed);
  TRY(parsed);
  if (action == APPLY) return apply(&request);
  if (request.has_operations || request.simulate) {
    return fail(INVALID_PARAMETER, (Origin){trimmed(arguments), 0}, "that flag takes no operation");
  }
  if (action == UNDO || action == STOCK) return go_back(&request);
  return action == CAPTURE ? capture() : run_menu(&request, is_booted);
}

Status efi_main(void *handle, SystemTable *table) {
  firmware = table, image = handle, printer = (Printer){0};
  Status status = run();
  release_to(NULL);
  return status;
}
