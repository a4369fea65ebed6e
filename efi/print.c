#include "print.h"

#include <stdarg.h>

const uint8_t GUID_PRINT_ORDER[16] = {3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15};

Printer printer;

enum { LINE_CAPACITY = 255, WRAP_INDENT = 6 };
static Char line[LINE_CAPACITY + 1];
static size_t line_length;

static void send(const Char *text) {
  TextOutput *console = printer.console ? printer.console : firmware->output;
  console->output_string(console, text);
}

void flush(void) {
  line[line_length] = 0;
  if (line_length) send(line);
  line_length = 0;
}

/** Sends the line's first characters as a line. `before_line` may print, so the buffer is emptied first. */
static void send_line(size_t length) {
  Char text[LINE_CAPACITY + 3];
  memcpy(text, line, length * sizeof(Char));
  memcpy(text + length, u"\r\n", sizeof u"\r\n");
  line_length = 0;
  if (!printer.before_line || printer.before_line()) send(text);
}

/** Breaks the line at its last space, and indents the rest. */
static void wrap(void) {
  size_t end = line_length;
  while (end > line_length / 2 && line[end - 1] != ' ') end--;
  if (line[end - 1] != ' ') end = line_length;
  Char rest[LINE_CAPACITY];
  size_t rest_length = line_length - end;
  memcpy(rest, line + end, rest_length * sizeof(Char));
  send_line(line[end - 1] == ' ' ? end - 1 : end);
  while (line_length < WRAP_INDENT) line[line_length++] = ' ';
  memcpy(line + line_length, rest, rest_length * sizeof(Char));
  line_length += rest_length;
}

void print_char(Char character) {
  if (printer.into) {
    if (!printer.has_lost_text && failed(add_bytes(printer.into, &character, sizeof character))) {
      printer.has_lost_text = true;
    }
  } else if (!printer.is_muted) {
    if (printer.width && line_length >= printer.width) wrap();
    if (line_length == LINE_CAPACITY) flush();
    line[line_length++] = character;
  }
}

void end_line(void) {
  if (printer.into) print("\r\n");
  else if (!printer.is_muted) send_line(line_length);
}

void print(const char *ascii) {
  while (*ascii) print_char((Char)*ascii++);
}

void print_text(Text text) {
  for (size_t index = 0; index < text.length; index++) {
    Char character = text.at[index];
    bool is_control = character < ' ' || (character >= 0x7F && character <= 0x9F);
    print_char(is_control ? '?' : character);
  }
}

static void print_digits(uint64_t value, unsigned base, unsigned least, const char *digits) {
  if (value >= base || least > 1) print_digits(value / base, base, least ? least - 1 : 0, digits);
  print_char((Char)digits[value % base]);
}

void print_hex_digits(uint64_t value, unsigned digits) { print_digits(value, 16, digits, "0123456789ABCDEF"); }

void print_hex(uint64_t value, unsigned digits) {
  print("0x");
  print_hex_digits(value, digits);
}

void print_guid(const Guid *guid) {
  for (int place = 0; place < 16; place++) {
    if (place == 4 || place == 6 || place == 8 || place == 10) print("-");
    print_digits(guid->bytes[GUID_PRINT_ORDER[place]], 16, 2, "0123456789abcdef");
  }
}

void print_status(Status status) {
  static const char *const NAMES[] = {
      [0x02] = "INVALID_PARAMETER", [0x03] = "UNSUPPORTED",      [0x04] = "BAD_BUFFER_SIZE",
      [0x07] = "DEVICE_ERROR",      [0x08] = "WRITE_PROTECTED",  [0x09] = "OUT_OF_RESOURCES",
      [0x0A] = "VOLUME_CORRUPTED",  [0x0B] = "VOLUME_FULL",      [0x0E] = "NOT_FOUND",
      [0x0F] = "ACCESS_DENIED",     [0x15] = "ABORTED",          [0x19] = "INCOMPATIBLE_VERSION",
      [0x1A] = "SECURITY_VIOLATION"};
  uint64_t code = status & ~FAILURE(0);
  if (code < sizeof NAMES / sizeof *NAMES && NAMES[code]) say("%s (status %x)", NAMES[code], code);
  else say("status %x", code);
}

static void print_list(const char *format, va_list values) {
  for (; *format; format++) {
    if (*format == '\n') end_line();
    else if (*format != '%') print_char((Char)*format);
    else if (*++format == 's') print(va_arg(values, const char *));
    else if (*format == 't') print_text(va_arg(values, Text));
    else if (*format == 'x') print_hex(va_arg(values, uint64_t), 1);
    else print_digits(*format == 'u' ? va_arg(values, unsigned) : va_arg(values, uint64_t), 10, 1, "0123456789");
  }
}

void say(const char *format, ...) {
  va_list values;
  va_start(values, format);
  print_list(format, values);
  va_end(values);
}

void complain(const char *ascii) {
  Printer earlier = printer;
  printer.into = NULL, printer.is_muted = false;
  say(ascii);
  printer = earlier;
}

Printer collect_into(Bytes *bytes) {
  Printer earlier = printer;
  printer = (Printer){.into = bytes, .console = earlier.console};
  return earlier;
}

Status stop_collecting(Printer earlier) {
  bool has_lost_text = printer.has_lost_text;
  printer = earlier;
  return has_lost_text ? OUT_OF_RESOURCES : SUCCESS;
}

Text text_in(Bytes bytes) { return (Text){(const Char *)bytes.at, bytes.length / sizeof(Char)}; }

Text formatted(const char *format, ...) {
  Bytes bytes = {0};
  Printer earlier = collect_into(&bytes);
  va_list values;
  va_start(values, format);
  print_list(format, values);
  va_end(values);
  print_char(0);
  return failed(stop_collecting(earlier)) ? (Text){0} : before(text_in(bytes), text_in(bytes).length - 1);
}
