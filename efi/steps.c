#include "steps.h"

#include "names.h"

static Status fail_by_size(Status status, const Step *step, const char *reason) {
  begin_error(step->origin, reason);
  print("; the variable has ");
  print_hex(step->variable->staged.size, 2);
  say(" bytes\n");
  return status;
}

static Status run_step(Stage *stage, Step *step) {
  const Address *address = &step->address;
  if (step->kind == CHECK_ORDER) return check_order(stage, address->variable.name, step->origin);
  if (step->kind == KEEP) return open_if_present(stage, &address->variable, step->origin, &step->variable);
  TRY(open_variable(stage, &address->variable, step->origin, &step->variable));
  Variable *variable = step->variable;
  if (step->kind == CHECK_SIZE) {
    if (variable->staged.size == step->value) return SUCCESS;
    return fail_by_size(BAD_BUFFER_SIZE, step, "this is another BIOS or another variable");
  }
  if (!lies_inside(address, &variable->staged)) {
    return fail_by_size(INVALID_PARAMETER, step, "the address is past the end");
  }
  step->old = value_at(variable->staged.data, address);
  if (step->kind == READ) step->value = step->old;
  else {
    put_value(variable->staged.data, address, step->value);
    if (!variable->writer) variable->writer = &step->origin;
  }
  return SUCCESS;
}

Status run_steps(const Request *request, Stage *stage) {
  for (Step *step = request->first; step; step = step->next) TRY(run_step(stage, step));
  return SUCCESS;
}

bool has_writes(const Request *request) {
  for (const Step *step = request->first; step; step = step->next) {
    if (step->kind == WRITE) return true;
  }
  return false;
}

void print_results(const Request *request) {
  for (const Step *step = request->first; step && !request->quiet; step = step->next) {
    if (step->kind != READ && step->kind != WRITE) continue;
#if !STAND_IN
    if (step->setting && !request->only_values) {
      print_named_result(step);
      continue;
    }
#endif
    if (!request->only_values) {
      print_address(&step->address);
      print("=");
    }
    print_hex(step->value, 2 * step->address.size);
    if (request->marks_skipped && step->kind == WRITE && step->old == step->value) print(" # Writing skipped");
    end_line();
  }
}

void restart_if_asked(const Request *request, bool has_changed) {
  if (request->reboot == ALWAYS || (request->reboot == IF_CHANGED && has_changed)) {
    firmware->runtime->reset_system(RESET_COLD, SUCCESS, 0, NULL);
  }
}
