#include "launch.h"

#include "files.h"
#include "lasting.h"
#include "other_machine.h"
#include "preview.h"
#include "screen.h"
#include "steps.h"
#include "store.h"

/** Exists from the start of an unattended run that may restart the machine until the script returns. */
#define RUNNING u"fwsh-running.txt"

bool was_cut_short(void) { return file_exists(text_of(RUNNING)); }

static Status mark_as_running(void) {
  static const char NOTE[] = "While this file exists, the stick shows its menu and runs nothing by itself.\r\n";
  return write_file(text_of(RUNNING), 0, (Bytes){.at = (uint8_t *)NOTE, .length = sizeof NOTE - 1});
}

Status report_failure(Status status, bool is_unchanged) {
  print("FAILED with ");
  print_status(status);
  say(is_unchanged ? ". Nothing was changed.\n" : ". The reason is above.\n");
  return status == RUN_IN_SHELL ? ABORTED : status;
}

static Status report_success(const Entry *entry) {
  say("Finished. Take out the stick, and restart: the firmware reads its values then.\n");
  Text undo = formatted("%t-undo.nsh", owner_of(entry));
  if (file_exists(undo)) say("To take the changes back, use the menu, or type %t in the shell.\n", undo);
  return SUCCESS;
}

static Status announce(const Entry *entry, const Plan *plan) {
  if (has_changes(&plan->stage)) say(entry->unknown.length ? "Its first changes:\n" : "Its changes:\n");
  TRY(print_changes(&plan->stage, &plan->request));
  if (entry->unknown.length) {
    say("What %s writes is unknown: %t.\n", has_writes(&plan->request) ? "else it" : "it", entry->unknown);
  } else if (!has_changes(&plan->stage)) {
    say(has_writes(&plan->request) ? "Its values are all set already.\n" : "It writes no value.\n");
  }
  if (plan->request.reboot != NEVER && (plan->request.reboot == ALWAYS || has_changes(&plan->stage))) {
    say("Then it restarts the machine.\n");
  }
  return SUCCESS;
}

static Status run_here(const Entry *entry, const Plan *plan) {
  const Request *request = &plan->request;
  if (request->check || request->simulate) return say("It only simulates, so nothing was changed.\n"), SUCCESS;
  Status status = store_with_backup(request, &plan->stage, request->operand);
  if (!failed(status)) restart_if_asked(request, has_changes(&plan->stage));
  remove_file(text_of(RUNNING));
  if (failed(status)) return report_failure(status, !has_left_changes);
  if (!has_writes(request)) print_results(request);
  return report_success(entry);
}

static uint32_t crc_of_entry(const Entry *entry) { return crc_of_text(crc_of_text(0, entry->file), entry->arguments); }

static uint32_t crc_of_variables(const Stage *stage) {
  uint32_t crc = 0;
  for (const Variable *variable = stage->first; variable; variable = variable->next) {
    crc = crc32(crc, variable->stored.data, variable->stored.size);
  }
  return crc;
}

static Status hand_to_shell(const Entry *entry, const Plan *plan, bool is_unattended) {
  Lasting *lasting;
  TRY(open_lasting(&lasting));
  Errand errand = {.is_waiting = true, .is_unattended = is_unattended, .entry = crc_of_entry(entry),
                   .variables = crc_of_variables(&plan->stage)};
  if (entry->unknown.length && !is_unattended) errand.asks_on = firmware->output_handle;
  Shell *shell = protocol_of(NULL, (Guid)SHELL_GUID);
  Text command = command_of(entry);
  if (!command.at) return OUT_OF_RESOURCES;
  TRY(shell->set_env(u"fwsh_line", command.at, true));
  // The script may use a tool that keeps no backup, or may restart the machine.
  TRY(save_old_values(&plan->request, owner_of(entry), &errand.is_in_backup));
  lasting->errand = errand;
  return SUCCESS;
}

static Status refuse_without_shell(const Entry *entry) {
  say("It holds more than calls of fwsh.efi, so it needs a UEFI Shell 2 to run.\n");
  if (protocol_of(NULL, (Guid)SHELL_GUID)) say("Leave this menu, and type: %t\n", command_of(entry));
  else say("Make the stick again with fwsh stick --shell FILE.\n");
  return report_failure(UNSUPPORTED, true);
}

/** A guard's own message names its flag, which means nothing to someone at the menu. */
static Status plan_aloud(const Entry *entry, Plan *plan) {
  Printer earlier = printer;
  printer.is_muted = true;
  Status status = make_plan(entry, plan);
  printer = earlier;
  if (!failed(status)) return SUCCESS;
  // Any other failure is met again, to print its reason.
  if (!tell_of_other_machine(&plan->request)) status = make_plan(entry, plan);
  if (failed(status) && plan->request.is_for_demo) say("This script is for the demo machine only.\n");
  return status;
}

Status launch(const Entry *entry, Launch how) {
  Plan plan;
  print("This stick runs: ");
  print_entry(entry);
  end_line();
  if (!entry->is_short && !(how.has_startup && protocol_of(NULL, (Guid)SHELL_GUID))) return refuse_without_shell(entry);
  Status status = plan_aloud(entry, &plan);
  if (!failed(status)) status = announce(entry, &plan);
  if (failed(status)) return report_failure(status, true);
  if (!how.is_unattended && !confirm()) return say("Nothing was changed.\n"), SUCCESS;
  if (how.is_unattended && (!entry->is_short || plan.request.reboot != NEVER)) status = mark_as_running();
  if (!failed(status) && entry->is_short) return run_here(entry, &plan);
  if (!failed(status)) status = hand_to_shell(entry, &plan, how.is_unattended);
  if (!failed(status)) return RUN_IN_SHELL;
  remove_file(text_of(RUNNING));
  return report_failure(status, true);
}

/** A generated script reads back what it writes, and leaves a mark once its last line has run. */
static bool has_proved_itself(const Entry *entry, const Errand *errand) {
  Text text;
  if (!entry->file.length || failed(read_text_file(entry->file, &text))) return false;
  // Another script may call a generated one, and then fail in silence.
  take_line(&text);
  if (!skip_keyword(&text, "# generated by fwsh ")) return false;
  Shell *shell = protocol_of(NULL, (Guid)SHELL_GUID);
  const Char *ended = shell ? shell->get_env(u"fwsh_ended") : NULL;
  return errand->has_proof || (ended && is_keyword(text_of(ended), "1"));
}

static Status judge(const Entry *entry, const Errand *errand, uint64_t status) {
  Plan plan;
  if (failed(make_plan(entry, &plan))) return report_failure(status ? FAILURE(status) : DEVICE_ERROR, false);
  bool is_known = !entry->unknown.length, has_values = has_writes(&plan.request) && !has_changes(&plan.stage);
  if (status || (is_known && has_changes(&plan.stage))) {
    bool is_unchanged = is_known && crc_of_variables(&plan.stage) == errand->variables;
    if (!status) say("The script ended without an error, but its values are not stored.\n");
    if (status && is_known && has_values) say("Its values are stored all the same.\n");
    if (is_unchanged && errand->is_in_backup) note_failed_run();
    return report_failure(status ? FAILURE(status) : ABORTED, is_unchanged);
  }
  if ((is_known && has_values) || has_proved_itself(entry, errand)) return report_success(entry);
  say("The script ended with status 0x0. Nothing shows whether it did its work.\n");
  return SUCCESS;
}

Status conclude_errand(uint64_t status, bool *was_unattended) {
  Lasting *lasting;
  Entries entries;
  TRY(open_lasting(&lasting));
  Errand errand = lasting->errand;
  lasting->errand = (Errand){0};
  *was_unattended = errand.is_unattended;
  if (!errand.is_waiting) return say("# Error: the menu has started no script\n"), INVALID_PARAMETER;
  remove_file(text_of(RUNNING));
  read_entries(&entries);
  const Entry *entry = entries.first;
  while (entry && crc_of_entry(entry) != errand.entry) entry = entry->next;
  return judge(entry ? entry : &(Entry){.unknown = text_of(u"it is gone")}, &errand, status);
}
