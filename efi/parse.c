#include "parse.h"

#include "names.h"

typedef struct Definition {
  struct Definition *previous;
  Text name;
  Address address;
} Definition;

enum { GUID_LENGTH = 36, MAX_SHOWN = 200 };

// Messages

void begin_error(Origin origin, const char *reason) {
  print("# Error in ");
  if (origin.line) say("line %d, ", origin.line);
  bool is_long = origin.text.length > MAX_SHOWN;
  print_text((Text){origin.text.at, is_long ? MAX_SHOWN : origin.text.length});
  print(is_long ? "...: " : ": ");
  print(reason);
}

Status fail(Status status, Origin origin, const char *reason) {
  begin_error(origin, reason);
  end_line();
  return status;
}

static Status refuse(Origin origin, const char *reason) { return fail(INVALID_PARAMETER, origin, reason); }

// Words

/** The first of `set` that neither quotes nor a `^` shield, or the length. A space stands for any blank. */
static size_t find_unquoted(Text text, const char *set, bool *is_unclosed) {
  bool in_quotes = false;
  for (size_t index = 0; index < text.length; index++) {
    Char character = text.at[index];
    if (character == '^') index++;
    else if (character == '"') in_quotes = !in_quotes;
    else if (!in_quotes && is_one_of(is_blank(character) ? ' ' : character, set)) return index;
  }
  if (is_unclosed) *is_unclosed = in_quotes;
  return text.length;
}

Text take_word(Text *text, bool *is_unclosed) {
  while (is_blank(first_of(*text))) *text = from(*text, 1);
  return take(text, find_unquoted(*text, " ", is_unclosed));
}

Status unquote(Text raw, Text *plain) {
  Char *copy = allocate((raw.length + 1) * sizeof(Char));
  if (!copy) return out_of_memory();
  size_t length = 0;
  for (size_t index = 0; index < raw.length; index++) {
    if (raw.at[index] == '"' || (raw.at[index] == '^' && ++index == raw.length)) continue;
    copy[length++] = raw.at[index];
  }
  *plain = (Text){copy, length};
  return SUCCESS;
}

// Numbers

Status parse_number(Origin origin, Text text, const char *what, uint64_t most, uint64_t *number) {
  if (find(text, "\"^") < text.length) TRY(unquote(text, &text));
  unsigned base = text.length > 2 && is_keyword(before(text, 2), "0x") ? 16 : 10;
  bool is_number = text.length > 0, fits = true;
  *number = 0;
  for (size_t index = base == 16 ? 2 : 0; index < text.length; index++) {
    unsigned digit = digit_value(text.at[index]);
    if (digit >= base) is_number = false;
    else if (digit > most || *number > (most - digit) / base) fits = false;
    else *number = *number * base + digit;
  }
  if (is_number && fits) return SUCCESS;
  begin_error(origin, what);
  if (is_number) {
    print(" does not fit; the most is ");
    print_hex(most, 2);
  } else print(text.length ? " is not a number; write decimal, or hex behind 0x" : " is missing");
  end_line();
  return INVALID_PARAMETER;
}

static Status parse_count(Origin origin, Text text, const char *what, uint32_t most, uint32_t *count) {
  uint64_t number;
  TRY(parse_number(origin, text, what, most, &number));
  *count = (uint32_t)number;
  return SUCCESS;
}

static bool has_bracket(Text text) { return is_one_of(first_of(text), "(["); }

/** `(2)` or `[2]`. */
static Status parse_bracketed(Origin origin, Text *text, const char *what, uint32_t most, uint32_t *count) {
  const char *close = first_of(take(text, 1)) == '(' ? ")" : "]";
  Text inside = take(text, find(*text, close));
  if (!skip(text, (Char)*close)) return refuse(origin, "the bracket is never closed");
  return parse_count(origin, inside, what, most, count);
}

// Addresses

/** Whether the text is exactly a dash and a GUID. */
static bool parse_guid_suffix(Text text, Guid *guid) {
  if (text.length != GUID_LENGTH + 1) return false;
  for (int place = 0; place < 16; place++) {
    bool starts_group = place == 0 || place == 4 || place == 6 || place == 8 || place == 10;
    if (starts_group && !skip(&text, '-')) return false;
    Text pair = take(&text, 2);
    unsigned high = digit_value(pair.at[0]), low = digit_value(pair.at[1]);
    if (high > 15 || low > 15) return false;
    guid->bytes[GUID_PRINT_ORDER[place]] = (uint8_t)(high << 4 | low);
  }
  return true;
}

static bool is_valid_name(Text name, const char *forbidden) {
  for (size_t index = 0; index < name.length; index++) {
    Char character = name.at[index];
    if (character <= ' ' || character == 0xA0 || is_one_of(character, forbidden)) return false;
  }
  return name.length > 0;
}

static bool is_wholly_quoted(Text text) {
  if (!skip(&text, '"')) return false;
  while (text.length > 1 && first_of(text) != '"') text = from(text, first_of(text) == '^' ? 2 : 1);
  return text.length == 1 && first_of(text) == '"';
}

Status parse_variable(Origin origin, Text text, VariableName *variable) {
  Text name = take(&text, find_unquoted(text, "([", NULL));
  if (name.length > GUID_LENGTH + 1) {
    variable->has_guid = parse_guid_suffix(from(name, name.length - GUID_LENGTH - 1), &variable->guid);
    if (variable->has_guid) name.length -= GUID_LENGTH + 1;
  }
  if ((variable->has_index = has_bracket(text))) {
    if (variable->has_guid) return refuse(origin, "give an index or a GUID, not both");
    TRY(parse_bracketed(origin, &text, "the index", UINT32_MAX, &variable->index));
  }
  bool is_name = is_wholly_quoted(name) ? name.length > 2 : is_valid_name(name, ":=)]\"$@!,\\/<>|");
  if (!is_name || text.length) return refuse(origin, "write the variable as Name, Name(1), Name-GUID or \"A name\"");
  return unquote(name, &variable->name);
}

static Status parse_bit(Origin origin, Text text, const Address *address, uint32_t *bit) {
  for (size_t index = 0; index < text.length; index++) {
    if (!is_digit(text.at[index])) return refuse(origin, "write bits in decimal, as in Setup:0x10.4-6");
  }
  return parse_count(origin, text, "the bit", 8 * address->size - 1, bit);
}

static Status parse_bits(Origin origin, Text text, Address *address) {
  uint32_t first, last;
  TRY(parse_bit(origin, take(&text, find(text, "-")), address, &first));
  last = first;
  if (skip(&text, '-')) TRY(parse_bit(origin, text, address, &last));
  if (last < first) return refuse(origin, "give the lower bit first");
  address->is_field = true;
  address->shift = first;
  address->width = last - first + 1;
  return SUCCESS;
}

Status parse_address(Origin origin, Text text, Address *address) {
  Text variable = take(&text, find_unquoted(text, ":", NULL));
  if (!skip(&text, ':')) return refuse(origin, "write Variable:OFFSET or Variable:OFFSET(SIZE), as in Setup:0x10(2)");
  *address = (Address){.size = 1};
  TRY(parse_variable(origin, variable, &address->variable));
  TRY(parse_count(origin, take(&text, find(text, "([.")), "the offset", UINT32_MAX, &address->offset));
  if (has_bracket(text)) TRY(parse_bracketed(origin, &text, "the size", UINT32_MAX, &address->size));
  if (address->size < 1 || address->size > 8) return refuse(origin, "the size must be 1 to 8 bytes");
  address->width = 8 * address->size;
  if (skip(&text, '.')) return parse_bits(origin, text, address);
  return text.length ? refuse(origin, "only bits or a value may follow the size") : SUCCESS;
}

uint64_t mask_of(const Address *address) { return UINT64_MAX >> (64 - address->width); }

static bool is_plain_name(Text name) {
  for (size_t index = 0; index < name.length; index++) {
    Char character = name.at[index];
    bool is_letter = is_word_character(character) || (character >= 0xC0 && character != 0xD7 && character != 0xF7);
    if (!is_letter && !(index > 0 && is_one_of(character, ".+-"))) return false;
  }
  return true;
}

static void print_quoted(Text name) {
  print("\"");
  for (size_t index = 0; index < name.length; index++) {
    // The shell replaces %1 even behind a caret, so what follows a % needs one too.
    bool follows_percent = index > 0 && name.at[index - 1] == '%' && is_word_character(name.at[index]);
    if (follows_percent || is_one_of(name.at[index], "\"^%#")) print("^");
    print_text((Text){name.at + index, 1});
  }
  print("\"");
}

void print_variable_name(const VariableName *variable) {
  if (is_plain_name(variable->name)) print_text(variable->name);
  else print_quoted(variable->name);
  if (variable->has_guid) {
    print("-");
    print_guid(&variable->guid);
  } else if (variable->has_index) say("(%u)", variable->index);
}

void print_address(const Address *address) {
  print_variable_name(&address->variable);
  print(":");
  print_hex(address->offset, STAND_IN ? 1 : 2);
  if (address->size > 1) say("(%u)", address->size);
  if (address->is_field) say(".%u", address->shift);
  if (address->is_field && address->width > 1) say("-%u", address->shift + address->width - 1);
}

// Operations

Status add_step(Request *request, Step step) {
  Step *added = allocate(sizeof step);
  if (!added) return out_of_memory();
  *added = step;
  *(request->last ? &request->last->next : &request->first) = added;
  request->last = added;
  return SUCCESS;
}

static Status define(Request *request, Origin origin, Text name, Text address) {
  if (!is_valid_name(name, ":=,$@!\"<>|")) return refuse(origin, "write a definition as Name:=Variable:0x10");
  Definition *definition = allocate(sizeof *definition);
  if (!definition) return out_of_memory();
  *definition = (Definition){.previous = request->definitions, .name = name};
  request->definitions = definition;
  return parse_address(origin, address, &definition->address);
}

/** A step by a name: one that was defined, or else one of the stick's settings. `value` is NULL for a read. */
static Status look_up(Request *request, Step *step, Text name, const Text *value) {
  TRY(unquote(name, &name));
  if (!name.length) return refuse(step->origin, "the name is missing");
  for (const Definition *definition = request->definitions; definition; definition = definition->previous) {
    if (!same_text(definition->name, name)) continue;
    step->address = definition->address;
    return SUCCESS;
  }
#if STAND_IN
  (void)value;
  return fail(NOT_FOUND, step->origin, "the name is not defined; put Name:=Variable:0x10 before it");
#else
  return resolve_setting(request, step, name, value);
#endif
}

static void ask_reboot(Request *request, Reboot reboot) {
  if (reboot > request->reboot) request->reboot = reboot;
}

static bool parse_directive(Request *request, Text word) {
  if (is_keyword(word, "@reboot") || is_keyword(word, "!restart")) ask_reboot(request, ALWAYS);
  else if (is_keyword(word, "@reboot=auto")) ask_reboot(request, IF_CHANGED);
  else if (is_keyword(word, "!force")) request->force = true;
  else if (is_keyword(word, "!simulate")) request->simulate = true;
  else if (is_keyword(word, "@write_on_demand")) request->marks_skipped = STAND_IN;
  else return false;
  return true;
}

static Status parse_operation(Request *request, Origin origin, Text text) {
  if (parse_directive(request, text)) return SUCCESS;
  size_t split = find_unquoted(text, "=,", NULL);
  bool has_right = split < text.length;
  if (first_of(text) == '!' || (has_right && is_keyword(before(text, split + 1), "@reboot="))) {
    return refuse(origin, "the directives are @reboot[=auto], @write_on_demand, !restart, !force and !simulate");
  }
  request->has_operations = true;
  Text left = trimmed(before(text, split)), right = trimmed(from(text, split + has_right));
  bool is_named = skip(&left, '$') || skip(&left, '@');
  if (has_right) {
    if (left.length && find(left, ":") == left.length - 1) {
      return define(request, origin, trimmed(before(left, left.length - 1)), right);
    }
    bool is_address = !is_digit(first_of(right)) && find_unquoted(right, ":", NULL) < right.length;
    if (text.at[split] == ',' || (is_named && is_address)) return define(request, origin, left, right);
  }
  Step step = {.kind = has_right ? WRITE : READ, .origin = origin};
  TRY(is_named ? look_up(request, &step, left, has_right ? &right : NULL)
               : parse_address(origin, left, &step.address));
  if (has_right && !step.setting) TRY(parse_number(origin, right, "the value", mask_of(&step.address), &step.value));
  return add_step(request, step);
}

static bool starts_with_sign(Text word) {
  return is_one_of(first_of(word), "=,") || (skip(&word, ':') && first_of(word) == '=');
}

/** `$Name= V` is left apart: its value is missing. */
static bool ends_with_sign(Text word) {
  if (last_of(word) == ',') return find(word, "=:") == word.length;
  return last_of(word) == '=' && (word.length == 1 || word.at[word.length - 2] == ':');
}

/** One word, or the several of `Name, ADDRESS`, `Name := ADDRESS` or `$Name = V`. */
static Text take_operation(Text *line, bool *is_unclosed) {
  Text whole = take_word(line, is_unclosed);
  for (Text word = whole;;) {
    Text rest = *line;
    bool next_is_unclosed = false;
    Text next = take_word(&rest, &next_is_unclosed);
    if (!next.length || !(ends_with_sign(word) || starts_with_sign(next))) return whole;
    whole.length = (size_t)(next.at - whole.at) + next.length;
    *is_unclosed = next_is_unclosed;
    *line = rest;
    word = next;
  }
}

// Flags

/** The word after a flag. The origin, which is the flag, grows to cover it. */
static Text take_operand(Origin *origin, Text *line) {
  Text word = take_word(line, NULL);
  if (word.length) origin->text.length = (size_t)(word.at - origin->text.at) + word.length;
  return word;
}

static Status parse_size_flag(Request *request, Origin origin, Text *line) {
  Text word = take_operand(&origin, line);
  Text variable = take(&word, find_unquoted(word, "=", NULL));
  if (!skip(&word, '=')) return refuse(origin, "write --size Variable=BYTES");
  Step step = {.kind = CHECK_SIZE, .origin = origin};
  TRY(parse_variable(origin, variable, &step.address.variable));
  TRY(parse_number(origin, word, "the size", UINT32_MAX, &step.value));
  return add_step(request, step);
}

static Status parse_variable_flag(Request *request, StepKind kind, Origin origin, Text *line) {
  Text word = take_operand(&origin, line);
  Step step = {.kind = kind, .origin = origin};
  TRY(parse_variable(origin, word, &step.address.variable));
  if (kind == KEEP && !step.address.variable.has_guid) return refuse(origin, "write --keep Variable-GUID");
  return add_step(request, step);
}

static Status parse_text_flag(Origin origin, Text *line, Text *text) {
  TRY(unquote(take_operand(&origin, line), text));
  for (size_t index = 0; index < text->length; index++) {
    if (text->at[index] < ' ') return refuse(origin, "it holds a control character");
  }
  return text->length ? SUCCESS : refuse(origin, "a word must follow this flag");
}

static const char *const ACTIONS[] = {
    [BEGIN] = "--begin", [STAGE] = "--stage",     [STORE] = "--store", [END] = "--end",
    [ABORT] = "--abort", [UNDO] = "--undo",       [STOCK] = "--stock", [CAPTURE] = "--capture",
    [MENU] = "--menu",   [START_MENU] = "--start", [RESUME_MENU] = "--resume",
};

/** The flags that the stand-in lacks. */
static Status parse_own_flag(Request *request, Origin origin, Text *line) {
  Text flag = origin.text;
  if (is_keyword(flag, "--board")) return parse_text_flag(origin, line, &request->board);
  if (is_keyword(flag, "--bios")) return parse_text_flag(origin, line, &request->bios_version);
  if (is_keyword(flag, "--into")) return parse_text_flag(origin, line, &request->into);
  if (is_keyword(flag, "--demo")) return request->is_for_demo = true, SUCCESS;
  if (is_keyword(flag, "--keep")) return parse_variable_flag(request, KEEP, origin, line);
  if (is_keyword(flag, "--one-order")) return parse_variable_flag(request, CHECK_ORDER, origin, line);
  for (Action action = BEGIN; action <= RESUME_MENU; action++) {
    if (!is_keyword(flag, ACTIONS[action])) continue;
    if (request->action != APPLY) return refuse(origin, "it cannot stand with the flag before it");
    request->action = action;
    bool takes_word = action == BEGIN || action == UNDO || action == RESUME_MENU;
    return takes_word ? parse_text_flag(origin, line, &request->operand) : SUCCESS;
  }
  return refuse(origin, "unknown flag; try --help");
}

static Status parse_flag(Request *request, Origin origin, Text *line) {
  Text flag = origin.text;
  if (is_keyword(flag, "--size")) return parse_size_flag(request, origin, line);
  // In setup_var.efi 0.3.1 every flag that asks for a restart is --reboot=auto, which skips what is set.
  bool is_auto = is_keyword(flag, "--reboot=auto") ||
                 (STAND_IN && (is_keyword(flag, "-r") || is_keyword(flag, "-r=auto") || is_keyword(flag, "--reboot")));
  if (is_auto) ask_reboot(request, IF_CHANGED), request->marks_skipped = STAND_IN;
  else if (is_keyword(flag, "--reboot")) ask_reboot(request, ALWAYS);
  else if (is_keyword(flag, "--check")) request->check = true;
  else if (is_keyword(flag, "--value")) request->only_values = true;
  else if (is_keyword(flag, "--quiet")) request->quiet = true;
  else if (is_keyword(flag, "--help") || is_keyword(flag, "-h")) request->help = true;
  else if (is_keyword(flag, "--version")) request->version = true;
  else if (STAND_IN && is_keyword(flag, "--write_on_demand")) request->marks_skipped = true;
  else return STAND_IN ? refuse(origin, "unknown flag; try --help") : parse_own_flag(request, origin, line);
  return SUCCESS;
}

// Lines

static Status parse_line(Request *request, Text line, size_t number) {
  bool is_arguments = number == 0;
  for (;;) {
    bool is_unclosed = false;
    Origin origin = {take_operation(&line, &is_unclosed), number};
    Text text = origin.text;
    if (!text.length) return SUCCESS;
    if (is_unclosed) return refuse(origin, "the quote is never closed");
    // People used to a host's shell quote a whole argument for the sake of its brackets.
    if (is_arguments && is_wholly_quoted(text)) text = (Text){text.at + 1, text.length - 2};
    if (is_arguments && first_of(origin.text) == '-') TRY(parse_flag(request, origin, &line));
    else TRY(parse_operation(request, origin, text));
  }
}

Status parse_arguments(Request *request, Text arguments) { return parse_line(request, arguments, 0); }

Status parse_input(Request *request, Text input) {
  for (size_t number = 1; input.length; number++) {
    Text line = take_line(&input);
    TRY(parse_line(request, before(line, find_unquoted(line, "#", NULL)), number));
  }
  return SUCCESS;
}
