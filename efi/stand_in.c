// A program that answers as setup_var.efi 0.3 does, for sticks and tests that lack the real one.
#include "arguments.h"
#include "steps.h"

static Status apply(const Request *request) {
  Stage stage = {0};
  TRY(run_steps(request, &stage));
  bool stores = !request->check && !request->simulate;
  if (stores) TRY(commit(&stage, request->force));
  print_results(request);
  if (stores) restart_if_asked(request, has_changes(&stage));
  return SUCCESS;
}

static Status run(void) {
  Request request = {0};
  Text arguments;
  TRY(read_arguments(&arguments));
  TRY(parse_arguments(&request, arguments));
  TRY(read_redirected(&request));
  // setup_var.efi has one status for everything that goes wrong after parsing.
  if (!request.help && !request.version && !is_empty(&request)) return failed(apply(&request)) ? ABORTED : SUCCESS;
  // fwsh knows a renamed program by its words, so this build must not hold the name of the other.
  say("fwsh's stand-in " VERSION " for setup_var.efi 0.3\n");
  if (request.version) return SUCCESS;
  say("Usage: setup_var.efi [-r] [--write_on_demand] VAR[(ID)]:OFFSET[(SIZE)][=VALUE]...\n");
  return INVALID_PARAMETER;
}

Status efi_main(void *handle, SystemTable *table) {
  firmware = table, image = handle;
  Status status = run();
  release_to(NULL);
  return status;
}
