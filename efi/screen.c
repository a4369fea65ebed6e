#include "screen.h"

enum { COLUMNS = 79, PAGE_LINES = 22, MAX_ANSWER = 60, ESCAPE = 0x1B };

bool has_no_keyboard;
static size_t lines_shown;
static bool is_skipping;

/** 0 for a key that has no character. */
static Char read_key(void) {
  Key key;
  size_t index;
  for (TextInput *input = firmware->input; !has_no_keyboard;) {
    has_no_keyboard = !input || failed(firmware->boot->wait_for_event(1, &input->key_event, &index));
    if (has_no_keyboard || failed(input->read_key(input, &key))) continue;
    // A terminal's Backspace arrives as Delete.
    return key.scan_code == SCAN_ESCAPE ? ESCAPE : key.scan_code == SCAN_DELETE ? '\b' : key.character;
  }
  return ESCAPE;
}

static bool before_line(void) {
  if (!is_skipping && lines_shown++ == PAGE_LINES) {
    print("-- More: Enter goes on, q skips the rest: ");
    flush();
    Char key = read_key();
    print("\r\n");
    flush();
    is_skipping = lower(key) == 'q' || key == ESCAPE;
    lines_shown = 1;
  }
  return !is_skipping;
}

void use_screen(bool pages) {
  printer.width = COLUMNS;
  printer.before_line = pages ? before_line : NULL;
  lines_shown = 0, is_skipping = false;
}

bool has_skipped(void) { return is_skipping; }

bool ask(const char *prompt, Text *answer) {
  Char *typed = allocate(MAX_ANSWER * sizeof(Char)), key = ESCAPE;
  size_t length = 0;
  print(prompt);
  flush();
  // A terminal may send a line feed behind each return, so only the return ends the line.
  while (typed && (key = read_key()) != '\r' && key != ESCAPE) {
    if (key == '\b' && length) length--, print("\b \b");
    else if (key >= ' ' && key != 0x7F && length < MAX_ANSWER) print_char(typed[length++] = key);
    flush();
  }
  lines_shown = 0, is_skipping = false;
  end_line();
  *answer = trimmed((Text){typed, length});
  return key == '\r';
}

bool confirm(void) {
  Text answer;
  if (!is_skipping) return ask("Type y to go on: ", &answer) && (is_keyword(answer, "y") || is_keyword(answer, "yes"));
  lines_shown = 0, is_skipping = false;
  return false;
}

void wait_for_enter(void) { ask("Press Enter for the menu: ", &(Text){0}); }

size_t number_up_to(Text answer, size_t most) {
  uint64_t number;
  return read_number(answer, &number) && number <= most ? number : 0;
}
