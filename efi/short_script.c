#include "short_script.h"

/** The shell cuts a longer line. */
enum { MAX_SHELL_LINE = 7999 };

typedef enum { BEFORE, INSIDE, AFTER } Part;

/** The first character of `set` without a caret before it, or the length. */
static size_t find_unescaped(Text text, const char *set) {
  size_t index = 0;
  while (index < text.length && (!is_one_of(text.at[index], set) || (index && text.at[index - 1] == '^'))) index++;
  return index;
}

/** Whether the shell hands these words to the program as they stand. */
static bool is_literal(Text words) {
  for (size_t index = 0; index + 1 < words.length; index++) {
    // It replaces %1 even behind a caret, and takes the caret off ^% and ^# before the program sees two of them.
    if (words.at[index] == '%' && is_digit(words.at[index + 1])) return false;
    if (words.at[index] == '^' && words.at[index + 1] == '^') return false;
  }
  return find_unescaped(words, "%<>|") == words.length;
}

static bool starts_with_flag(Text words, const char *flag) {
  return skip_keyword(&words, flag) && (!words.length || first_of(words) == ' ');
}

bool read_short_script(Text script, Text *calls) {
  Bytes found = {0};
  Part part = BEFORE;
  uint32_t crc = 0;
  uint64_t stated = UINT64_MAX;
  while (script.length) {
    Text line = trimmed(take_line(&script));
    if (line.length > MAX_SHELL_LINE) return false;
    Text code = trimmed(take(&line, find_unescaped(line, "#"))), words = code;
    if (!code.length && skip_keyword(&line, "# frame: ")) read_number(before(line, find(line, " ")), &stated);
    if (!code.length) continue;
    bool is_call = skip_keyword(&words, "fwsh.efi ") && is_literal(words = trimmed(words));
    if (part == BEFORE && is_call && starts_with_flag(words, "--begin")) part = INSIDE, code = before(code, 0);
    else if (part == INSIDE && is_call && starts_with_flag(words, "--end")) part = AFTER, code.at = NULL;
    else if (part == INSIDE && is_call && starts_with_flag(words, "--stage")) code.at = NULL;
    else if (part == INSIDE) return false;
    else is_call = false;
    // The calls count as one empty line, so that their place among the others is fixed too.
    if (code.at) crc = crc32(crc_of_text(crc, code), u"\n", sizeof(Char));
    if (!is_call) continue;
    if (failed(add_bytes(&found, words.at, words.length * sizeof(Char)))) return false;
    if (failed(add_bytes(&found, u"\n", sizeof(Char)))) return false;
  }
  *calls = (Text){(const Char *)found.at, found.length / sizeof(Char)};
  return part == AFTER && stated == crc;
}
