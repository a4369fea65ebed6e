#include "menu.h"

#include "capture.h"
#include "launch.h"
#include "preview.h"
#include "screen.h"
#include "settings_menu.h"
#include "undo.h"

enum { STATE_COLUMN = 46, CAPTURE_PAUSE_MICROSECONDS = 5000000 };

static void print_scripts(const Entries *entries) {
  Backup backup;
  bool has_backup = !failed(read_backup(&backup));
  say("\nfwsh stick");
  if (backup.machine.board.length) say(", on the board %t", backup.machine.board);
  say(backup.machine.bios_version.length ? ", BIOS %t\n\n" : ", BIOS version unknown\n\n", backup.machine.bios_version);
  size_t number = 1;
  for (const Entry *entry = entries->first; entry; entry = entry->next, number++) {
    const char *state = state_of(entry, has_backup ? &backup : NULL);
    say(number < 10 ? "  %d  " : " %d  ", number);
    print_entry(entry);
    size_t column = entry->file.length + entry->arguments.length + (entry->arguments.length > 0);
    do print(" ");
    while (++column < STATE_COLUMN);
    say("%s\n", state);
  }
  if (!entries->first) say("  It holds no script.\n");
}

static void print_keys(bool is_booted) {
  say("\n  f  Find a setting, and change it       c  Capture this machine's variables\n"
      "  u  Undo one script                     l  Test whether a variable is locked\n"
      "  b  Back to stock: undo everything      s  %s\n"
      "  r  Restart                             o  Turn off\n\n",
      is_booted ? "Leave (this stick has no shell)" : "Shell");
}

static const Entry *entry_at(const Entries *entries, Text answer) {
  size_t number = number_up_to(answer, entries->count);
  const Entry *entry = number ? entries->first : NULL;
  while (number-- > 1) entry = entry->next;
  return entry;
}

/** An empty name stands for every script, and for what was changed by name. */
static Status go_back(Text name) {
  Undo undo;
  TRY(prepare_undo(&undo, name));
  if (!has_changes(&undo.stage)) return say("Every value is as it was already.\n"), SUCCESS;
  say("This puts back:\n");
  TRY(print_changes(&undo.stage, &undo.request));
  return confirm() ? store_undo(&undo) : (say("Nothing was changed.\n"), SUCCESS);
}

static Status undo_one(const Entries *entries) {
  Text answer;
  Plan plan;
  const Entry *entry = ask("The script's number: ", &answer) ? entry_at(entries, answer) : NULL;
  if (!entry) return SUCCESS;
  // A script that was renamed still keeps its backup under the name in its --begin.
  Printer earlier = printer;
  printer.is_muted = true;
  make_plan(entry, &plan);
  printer = earlier;
  return go_back(plan.request.operand.length ? plan.request.operand : owner_of(entry));
}

/** False if the menu is to end, with `status`. */
static bool take_choice(Launch how, bool is_booted, Status *status) {
  Entries entries;
  Text answer;
  read_entries(&entries);
  print_scripts(&entries);
  print_keys(is_booted);
  *status = SUCCESS, has_left_changes = false;
  if (!ask(entries.has_default ? "Choice, then Enter (Enter alone is 1): " : "Choice, then Enter: ", &answer)) {
    return !has_no_keyboard;
  }
  if (is_keyword(answer, "s")) return false;
  const Entry *entry = !answer.length && entries.has_default ? entries.first : entry_at(&entries, answer);
  Status result = SUCCESS;
  if (entry) *status = launch(entry, how);
  else if (is_keyword(answer, "f")) find_and_change();
  else if (is_keyword(answer, "l")) test_lock();
  else if (is_keyword(answer, "u")) result = undo_one(&entries);
  else if (is_keyword(answer, "b")) result = go_back(text_of(u""));
  else if (is_keyword(answer, "c")) result = capture();
  else if (is_keyword(answer, "r")) firmware->runtime->reset_system(RESET_COLD, SUCCESS, 0, NULL);
  else if (is_keyword(answer, "o")) firmware->runtime->reset_system(RESET_SHUTDOWN, SUCCESS, 0, NULL);
  else return true;
  if (*status == RUN_IN_SHELL) return false;
  if (failed(result)) report_failure(result, !has_left_changes);
  wait_for_enter();
  return true;
}

static Status capture_and_turn_off(bool waits) {
  Status status = capture();
  if (failed(status)) return report_failure(status, true);
  say("The machine now turns off.\n");
  if (waits) firmware->boot->stall(CAPTURE_PAUSE_MICROSECONDS);
  firmware->runtime->reset_system(RESET_SHUTDOWN, SUCCESS, 0, NULL);
  return SUCCESS;
}

/** Does what the stick was made to do by itself. False if that is only to show the menu. */
static bool start_by_itself(Launch how, Status *status) {
  Entries entries;
  how.is_unattended = true;
  if (failed(*status = read_entries(&entries))) report_failure(*status, true);
  else if (entries.start == SHOWS_MENU) return false;
  else if (entries.start != RUNS_SCRIPT) *status = capture_and_turn_off(entries.start == CAPTURES);
  else if (was_cut_short()) return say("Its last run ended in a restart, so it does not run again by itself.\n"), false;
  else if (entries.has_default) *status = launch(entries.first, how);
  else say("The script that this stick was made to run is not on it.\n"), *status = report_failure(NOT_FOUND, true);
  return true;
}

Status run_menu(const Request *request, bool is_booted) {
  Launch how = {.has_startup = !is_booted && request->action != MENU};
  Status status = SUCCESS;
  bool has_acted = false, is_unattended = true;
  uint64_t result;
  // The firmware restarts the machine five minutes after it starts a boot file.
  firmware->boot->set_watchdog(0, 0, 0, NULL);
  if (is_booted) {
    // The firmware leaves its logo there.
    firmware->output->clear_screen(firmware->output);
    firmware->output->enable_cursor(firmware->output, true);
  }
  use_screen(false);
  if (request->action == START_MENU) has_acted = start_by_itself(how, &status);
  if (request->action == RESUME_MENU) {
    TRY(parse_number((Origin){request->operand, 0}, request->operand, "the status", UINT64_MAX, &result));
    status = conclude_errand(result, &is_unattended), has_acted = true;
  }
  if (has_acted && is_unattended && !is_booted) return status;
  if (has_acted) wait_for_enter();
  use_screen(true);
  for (bool goes_on = true; goes_on;) {
    void *mark = memory_mark();
    goes_on = take_choice(how, is_booted, &status);
    release_to(mark);
  }
  if (status != RUN_IN_SHELL && !is_booted) {
    say("To come back to the menu, type %s\n", how.has_startup ? "\\startup.nsh" : "fwsh.efi --menu");
  }
  return status;
}
