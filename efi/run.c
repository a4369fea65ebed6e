#include "run.h"

#include "lasting.h"
#include "preview.h"
#include "screen.h"
#include "steps.h"
#include "store.h"

static const Origin FROM_RUN = {{u"the script", sizeof "the script" - 1}, 0};

static Status keep_original(OpenRun *run, const Variable *variable) {
  for (const Kept *kept = run->originals; kept; kept = kept->next) {
    if (is_same_variable(&kept->id, &variable->id)) return SUCCESS;
  }
  return keep(&run->originals, &variable->id, variable->stored);
}

static Status begin(OpenRun *run, const Request *request) {
  Stage stage = {0};
  if (has_writes(request)) return fail(INVALID_PARAMETER, FROM_RUN, "--begin only checks, and takes no write");
  Status status = stage_request(request, &stage);
  if (failed(status)) {
    say(request->is_for_demo ? "This script is for the demo machine only.\n" : "Is this the right machine and BIOS?\n");
    return status;
  }
  for (const Step *step = request->first; step; step = step->next) {
    if (step->kind == KEEP) TRY(keep_original(run, step->variable));
  }
  return save_old_values(request, run->owner->id.name, &run->is_in_backup);
}

/** For a script whose writes the menu could not announce. The script may have redirected the usual output. */
static Status ask_first(TextOutput *console, const Request *request, const Stage *stage) {
  Printer earlier = printer;
  printer.console = console;
  use_screen(true);
  say("The script is about to change:\n");
  Status status = print_changes(stage, request);
  if (!failed(status) && !confirm()) status = ABORTED;
  printer = earlier;
  return status;
}

static Status store(Lasting *lasting, const Request *request) {
  OpenRun *run = &lasting->run;
  Stage stage = {0};
  TRY(stage_request(request, &stage));
  if (!request->check && !request->simulate) {
    void *handle = lasting->errand.asks_on;
    TextOutput *console = handle ? protocol_of(handle, (Guid)TEXT_OUTPUT_GUID) : NULL;
    if (console && has_changes(&stage)) TRY(ask_first(console, request, &stage));
    for (const Variable *variable = stage.first; variable; variable = variable->next) {
      if (is_changed(variable)) TRY(keep_original(run, variable));
    }
    TRY(save_old_values(request, run->owner->id.name, &run->is_in_backup));
    TRY(commit(&stage, request->force));
  }
  print_results(request);
  return SUCCESS;
}

/** Stages one variable as the run first found it. */
static Status stage_original(const Kept *original, Stage *stage) {
  Variable *variable;
  TRY(open_if_present(stage, &original->id, FROM_RUN, &variable));
  return replace_content(variable, original->content, &FROM_RUN);
}

/** Each variable is put back by itself, so that one which is refused does not keep the others changed. */
static void put_back(const OpenRun *run) {
  bool has_put_back = false, has_failed = false;
  for (const Kept *original = run->originals; original; original = original->next) {
    Stage stage = {0};
    if (!failed(stage_original(original, &stage)) && !failed(commit(&stage, false))) {
      has_put_back |= has_changes(&stage);
    } else {
      has_failed = true;
      say("Could not put back %t.\n", original->id.name);
    }
  }
  if (run->is_in_backup) note_failed_run();
  say(has_failed     ? "The script stopped. Its undo script has the first old values.\n"
      : has_put_back ? "The script stopped. Every variable is as it was before.\n"
                     : "Nothing was changed.\n");
}

static Status end(Lasting *lasting, Request *request) {
  for (const Kept *held = lasting->run.held; held; held = held->next) {
    request->action = APPLY;
    TRY(parse_arguments(request, held->id.name));
  }
  TRY(store(lasting, request));
  lasting->errand.has_proof = true;
  Stage stage = {0};
  for (const Kept *original = lasting->run.originals; original; original = original->next) {
    TRY(stage_original(original, &stage));
  }
  if (!request->check && !request->simulate) restart_if_asked(request, has_changes(&stage));
  return SUCCESS;
}

static Status carry_out(Lasting *lasting, Request *request, Action action, Text arguments) {
  if (action == BEGIN) return begin(&lasting->run, request);
  if (action == STAGE) return keep(&lasting->run.held, &(VariableName){.name = arguments}, (Content){0});
  return action == STORE ? store(lasting, request) : action == END ? end(lasting, request) : SUCCESS;
}

Status continue_run(Request *request, Text arguments, Status parsed) {
  Lasting *lasting;
  TRY(open_lasting(&lasting));
  OpenRun *run = &lasting->run;
  Action action = request->action;
  if (action == BEGIN) {
    forget_run(run);
    lasting->errand.has_proof = false;
    Text owner = request->operand.length ? request->operand : FROM_RUN.text;
    TRY(keep(&run->owner, &(VariableName){.name = owner}, (Content){0}));
  }
  if (!run->owner) return fail(NOT_STARTED, (Origin){trimmed(arguments), 0}, "no run is open; --begin comes first");
  if (!failed(run->status)) run->status = failed(parsed) ? parsed : carry_out(lasting, request, action, arguments);
  Status status = run->status;
  if (action != END && action != ABORT) return status;
  if (failed(status) || action == ABORT) put_back(run);
  forget_run(run);
  return status;
}
