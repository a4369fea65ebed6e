#include "names.h"

#include "files.h"
#include "machine.h"

#define NAMES_PATH u"fwsh-menu\\names.txt"

enum { FORMAT = 1, MAX_LISTED = 16 };
enum { REFERENCE = 1, PROMPT, MENU_PATH, OFFSET, SIZE, SHIFT, WIDTH, MIN, MAX, SIGNED };

static Status read_setting(const Rows *rows, Setting *setting) {
  uint64_t offset, size, shift, width;
  TRY(number_in_row(rows, OFFSET, UINT32_MAX, &offset));
  TRY(number_in_row(rows, SIZE, 8, &size));
  TRY(number_in_row(rows, SHIFT, 63, &shift));
  TRY(number_in_row(rows, WIDTH, 64, &width));
  if (!width || shift + width > 8 * size || !setting->address.variable.name.length) return fail_in_row(rows);
  setting->address = (Address){setting->address.variable, (uint32_t)offset, (uint32_t)size, (unsigned)shift,
                               (unsigned)width, width < 8 * size};
  setting->reference = rows->fields[REFERENCE];
  setting->prompt = rows->fields[PROMPT];
  setting->menu = rows->fields[MENU_PATH];
  setting->options = rows->rest;
  setting->is_signed = rows->fields[SIGNED].length > 0;
  if (!(setting->has_range = rows->fields[MIN].length > 0)) return SUCCESS;
  TRY(number_in_row(rows, MIN, UINT64_MAX, &setting->min));
  return number_in_row(rows, MAX, UINT64_MAX, &setting->max);
}

Status read_names(Names *names) {
  Text text;
  Rows rows;
  *names = (Names){0};
  TRY(read_text_file(text_of(NAMES_PATH), &text));
  TRY(open_rows(&rows, text_of(NAMES_PATH), text, "fwsh-names", FORMAT));
  Names read = {.board = rows.fields[3], .bios_version = rows.fields[4]};
  uint64_t value;
  Bytes settings = {0};
  for (Setting setting = {0}; rows.rest.length;) {
    TRY(next_row(&rows));
    if (is_row(&rows, "variable")) {
      setting = (Setting){0};
      TRY(parse_variable(origin_of_row(&rows), rows.fields[1], &setting.address.variable));
      TRY(number_in_row(&rows, 2, UINT32_MAX, &setting.variable_size));
    } else if (is_row(&rows, "setting")) {
      TRY(read_setting(&rows, &setting));
      TRY(add_bytes(&settings, &setting, sizeof setting));
    } else if (is_row(&rows, "option")) TRY(number_in_row(&rows, 1, UINT64_MAX, &value));
    else return fail_in_row(&rows);
  }
  read.settings = (Setting *)settings.at, read.count = settings.length / sizeof(Setting);
  *names = read;
  return SUCCESS;
}

bool take_option(Text *options, uint64_t *value, Text *label) {
  Text row = take_line(options);
  if (!skip_keyword(&row, "option\t") || !read_number(take(&row, find(row, "\t")), value)) return false;
  skip(&row, '\t');
  *label = before(row, find(row, "\t"));
  return true;
}

static bool counts_in_name(Char character) {
  return character > 0x7F || (is_word_character(character) && character != '_');
}

static bool counts_in_label(Char character) { return character != ' '; }

/** Takes a word from the front of a text, comparing only the characters that count, in any case. */
static bool skip_loosely(Text *text, Text word, bool (*counts)(Char)) {
  for (;; *text = from(*text, 1), word = from(word, 1)) {
    while (text->length && !counts(first_of(*text))) *text = from(*text, 1);
    while (word.length && !counts(first_of(word))) word = from(word, 1);
    if (!word.length) return true;
    if (!text->length || lower(first_of(*text)) != lower(first_of(word))) return false;
  }
}

static bool same_loosely(Text text, Text word, bool (*counts)(Char)) {
  return text.length && skip_loosely(&text, word, counts) && !text.length;
}

bool holds_loosely(Text text, Text word) {
  for (; text.length; text = from(text, 1)) {
    Text rest = text;
    if (skip_loosely(&rest, word, counts_in_name)) return true;
  }
  return false;
}

static bool is_allowed(const Setting *setting, uint64_t value) {
  Text options = setting->options, label;
  bool has_options = false;
  for (uint64_t offered; take_option(&options, &offered, &label); has_options = true) {
    if (offered == value) return true;
  }
  if (!setting->has_range) return !has_options;
  bool is_above = value >= setting->min, is_below = value <= setting->max;
  return setting->min > setting->max ? is_above || is_below : is_above && is_below;
}

static void print_number(const Setting *setting, uint64_t value) {
  uint64_t mask = mask_of(&setting->address);
  if (setting->is_signed && value > mask / 2) say("-%d", (0 - value) & mask);
  else say("%d", value);
}

void print_in_words(const Setting *setting, uint64_t value) {
  Text options = setting->options, label;
  for (uint64_t offered; take_option(&options, &offered, &label);) {
    if (offered != value || !label.length) continue;
    print_text(label);
    return;
  }
  print_number(setting, value);
}

void print_choices(const Setting *setting) {
  Text options = setting->options, label;
  const char *separator = "";
  for (uint64_t value; take_option(&options, &value, &label); separator = ", ") {
    say("%s%t (%d)", separator, label, value);
  }
  if (setting->has_range) {
    print(separator);
    print_number(setting, setting->min);
    print(" to ");
    print_number(setting, setting->max);
  } else if (!*separator) say("0 to %d", mask_of(&setting->address));
}

/** How many different values have a label, up to two. An exact match hides those that differ in case or spaces. */
static int find_label(const Setting *setting, Text word, bool is_exact, uint64_t *value) {
  Text options = setting->options, label;
  int count = 0;
  for (uint64_t offered; take_option(&options, &offered, &label);) {
    if (!(is_exact ? same_text(label, word) : same_loosely(label, word, counts_in_label))) continue;
    if (count && offered != *value) return 2;
    count = 1, *value = offered;
  }
  return count;
}

static Status refuse_value(const Setting *setting, Origin origin, const char *reason) {
  begin_error(origin, reason);
  say("; %t takes ", setting->prompt);
  print_choices(setting);
  end_line();
  return INVALID_PARAMETER;
}

Status parse_setting_value(const Setting *setting, Origin origin, Text raw, uint64_t *value) {
  Text word;
  uint64_t labelled = 0, mask = mask_of(&setting->address);
  TRY(unquote(raw, &word));
  if (!word.length) return refuse_value(setting, origin, "the value is missing");
  Text digits = word;
  bool is_negative = setting->is_signed && skip(&digits, '-');
  bool is_number = read_number(digits, value) && (!is_negative || *value <= mask / 2 + 1);
  int labels = find_label(setting, word, true, &labelled);
  if (!labels && !is_number) labels = find_label(setting, word, false, &labelled);
  if (is_number && is_negative) *value = (0 - *value) & mask;
  else if (is_number && skip_keyword(&digits, "0x")) labels = 0;
  if (labels == 2) return refuse_value(setting, origin, "several options have that name, so give the number in hex");
  if (labels && is_number && labelled != *value && first_of(raw) != '"' && is_allowed(setting, *value)) {
    return refuse_value(setting, origin, "that is one value and the name of another; write it in hex, or in quotes");
  }
  if (labels) *value = labelled;
  if ((labels || is_number) && *value <= mask && is_allowed(setting, *value)) return SUCCESS;
  return refuse_value(setting, origin, "that is none of its values");
}

Status use_setting(Request *request, Step *step, const Setting *setting, const Text *value) {
  step->setting = setting, step->address = setting->address;
  if (value) TRY(parse_setting_value(setting, step->origin, *value, &step->value));
  Step guard = {.kind = CHECK_SIZE, .origin = step->origin, .address = setting->address,
                .value = setting->variable_size};
  return setting->variable_size ? add_step(request, guard) : SUCCESS;
}

static bool has_name(const Setting *setting, Text name) {
  return same_loosely(setting->reference, name, counts_in_name) || same_loosely(setting->prompt, name, counts_in_name);
}

static void print_namesakes(const Names *names, Text name) {
  for (size_t index = 0, listed = 0; index < names->count && listed < MAX_LISTED; index++) {
    const Setting *setting = &names->settings[index];
    if (!has_name(setting, name)) continue;
    print("#   ");
    if (setting->reference.length) say("$%t", setting->reference);
    else print_address(&setting->address);
    say(" is in %t\n", setting->menu);
    listed++;
  }
}

Status resolve_setting(Request *request, Step *step, Text name, const Text *value) {
  if (!request->names) {
    Names *names = allocate(sizeof *names);
    Status status = names ? read_names(names) : out_of_memory();
    if (status == NOT_FOUND) {
      return fail(status, step->origin, "the name is not defined; put Name:=Variable:0x10 before it, "
                                        "or make the stick with --catalog");
    }
    TRY(status);
    TRY(check_machine(names->board, names->bios_version));
    request->names = names;
  }
  const Setting *found = NULL;
  for (size_t index = 0; index < request->names->count; index++) {
    if (!has_name(&request->names->settings[index], name)) continue;
    if (found) {
      fail(INVALID_PARAMETER, step->origin, "several settings have that name");
      print_namesakes(request->names, name);
      return INVALID_PARAMETER;
    }
    found = &request->names->settings[index];
  }
  if (found) return use_setting(request, step, found, value);
  return fail(NOT_FOUND, step->origin, "no setting has that name; search for it with fwsh.efi --menu");
}

void print_named_result(const Step *step) {
  say("%t: ", step->setting->prompt);
  print_in_words(step->setting, step->value);
  if (step->kind == WRITE && step->old == step->value) print(" (unchanged)");
  else if (step->kind == WRITE) {
    print(" (was ");
    print_in_words(step->setting, step->old);
    print(")");
  }
  end_line();
}
