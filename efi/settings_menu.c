#include "settings_menu.h"

#include "launch.h"
#include "other_machine.h"
#include "preview.h"
#include "screen.h"
#include "steps.h"
#include "store.h"

enum { MAX_FOUND = 200 };

static bool has_words(const Setting *setting, Text words, bool in_menu_too) {
  for (Text word; (word = take_word(&words, NULL)).length;) {
    if (!holds_loosely(setting->prompt, word) && !(in_menu_too && holds_loosely(setting->menu, word))) return false;
  }
  return setting->prompt.length > 0;
}

/** Those whose own name holds the words come first. */
static size_t search(const Names *names, Text words, const Setting **found) {
  size_t count = 0;
  for (int in_menu_too = 0; in_menu_too <= 1; in_menu_too++) {
    for (size_t index = 0; index < names->count && count < MAX_FOUND; index++) {
      const Setting *setting = &names->settings[index];
      if (has_words(setting, words, in_menu_too) && !(in_menu_too && has_words(setting, words, false))) {
        found[count++] = setting;
      }
    }
  }
  return count;
}

static void print_current(Stage *stage, const Setting *setting) {
  Variable *variable;
  Printer earlier = printer;
  printer.is_muted = true;
  bool is_there = !failed(open_variable(stage, &setting->address.variable, (Origin){setting->prompt, 0}, &variable));
  printer = earlier;
  if (is_there && is_setting_of(setting, variable)) {
    print_in_words(setting, value_at(variable->stored.data, &setting->address));
  } else print("not on this machine");
}

static Text innermost(Text menu) {
  for (size_t cut; (cut = find(menu, ">")) < menu.length;) menu = from(menu, cut + 1);
  return trimmed(menu);
}

static Status change(const Setting *setting, Text word) {
  Request request = {0};
  Stage stage = {0};
  Step step = {.kind = WRITE, .origin = {word, 0}};
  TRY(use_setting(&request, &step, setting, &word));
  TRY(add_step(&request, step));
  if (tell_of_other_machine(&request)) return INCOMPATIBLE_VERSION;
  TRY(stage_request(&request, &stage));
  if (!has_changes(&stage)) return say("It has that value already.\n"), SUCCESS;
  say("This changes:\n");
  TRY(print_changes(&stage, &request));
  if (!confirm()) return say("Nothing was changed.\n"), SUCCESS;
  TRY(store_with_backup(&request, &stage, text_of(BY_NAME)));
  print_results(&request);
  say("Stored. The firmware reads it at the next boot.\n");
  return SUCCESS;
}

static void offer(Stage *stage, const Setting *setting) {
  Text word;
  say("%t\n  Menu:  %t\n  Place: ", setting->prompt, setting->menu);
  print_address(&setting->address);
  say("\n  Takes: ");
  print_choices(setting);
  say("\n  Now:   ");
  print_current(stage, setting);
  end_line();
  if (!ask("New value (Enter keeps it): ", &word) || !word.length) return;
  has_left_changes = false;
  Status status = change(setting, word);
  if (failed(status)) report_failure(status, !has_left_changes);
}

void find_and_change(void) {
  Names names;
  Text answer;
  Stage stage = {0};
  Status status = read_names(&names);
  if (status == NOT_FOUND) say("This stick has no names. Make it with fwsh stick --catalog FILE.\n");
  if (failed(status) || tell_of_other_machine(&(Request){.board = names.board, .bios_version = names.bios_version})) {
    return;
  }
  const Setting **found = allocate(MAX_FOUND * sizeof *found);
  if (!found || !ask("Words of its name: ", &answer) || !answer.length) return;
  size_t count = search(&names, answer, found);
  if (count == MAX_FOUND) say("These are the first %d. More words find fewer.\n", count);
  for (size_t index = 0; index < count && !has_skipped(); index++) {
    say("  %d  %t: ", index + 1, found[index]->prompt);
    print_current(&stage, found[index]);
    say(found[index]->menu.length ? "  (%t)\n" : "\n", innermost(found[index]->menu));
  }
  if (!count) say("No setting has those words.\n");
  size_t number = count && ask("Its number: ", &answer) ? number_up_to(answer, count) : 0;
  if (number) offer(&stage, found[number - 1]);
}

void test_lock(void) {
  Text answer;
  VariableName name = {0};
  Stage stage = {0};
  Variable *variable;
  say("This test writes a variable's own bytes back to it, so no value changes.\n");
  if (!ask("Variable, such as Setup: ", &answer) || !answer.length) return;
  Origin origin = {answer, 0};
  if (failed(parse_variable(origin, answer, &name)) || failed(open_variable(&stage, &name, origin, &variable))) return;
  print("It will write ");
  print_variable_name(&variable->id);
  say(".\n");
  if (!confirm()) return say("Nothing was written.\n");
  variable->writer = &origin;
  Status status = commit(&stage, true);
  say(is_lock(status) ? "%t is locked.\n"
      : failed(status) ? "%t took no write, for another reason than a lock.\n"
                       : "%t is not locked now. The firmware may still put a changed value back at the next boot.\n",
      name.name);
}
