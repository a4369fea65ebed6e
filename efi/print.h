// Printing, to the console or into memory.
#pragma once

#include "text.h"

/** The stored byte of a GUID that is printed at each place. */
extern const uint8_t GUID_PRINT_ORDER[16];

/** Where printing goes. Save it, change it, and put it back. */
typedef struct {
  /** Prints nothing. */
  bool is_muted;
  /** Collects the characters in place of the console. */
  Bytes *into;
  /** `into` could not grow. */
  bool has_lost_text;
  /** Breaks lines at this many columns; 0 for never. */
  size_t width;
  /** Called before each line goes to the console. False drops the line. */
  bool (*before_line)(void);
  /** The console, if not the one that the shell may have redirected. */
  TextOutput *console;
} Printer;

extern Printer printer;

/**
 * Prints `%s` for ASCII, `%t` for a `Text` from outside, `%u` for an `unsigned`, and `%d` or `%x` for a 64-bit number
 * in decimal or hex. `\n` ends the line.
 */
void say(const char *format, ...);
/** Prints on the console even while text is collected or muted. */
void complain(const char *ascii);
void print(const char *ascii);
void print_char(Char character);
/** Outside text: a control character shows as `?`. */
void print_text(Text text);
/** Upper-case hex, padded to at least `digits`; `print_hex` puts `0x` before it. */
void print_hex_digits(uint64_t value, unsigned digits);
void print_hex(uint64_t value, unsigned digits);
void print_guid(const Guid *guid);
/** A status by its name in the specification, and its number. */
void print_status(Status status);
/** Ends the line and sends it to the console. */
void end_line(void);
/** Sends the line so far, as a prompt needs. */
void flush(void);

/** Starts to collect what is printed. `stop_collecting` takes the result of this, and fails if text was lost. */
Printer collect_into(Bytes *bytes);
Status stop_collecting(Printer earlier);
Text text_in(Bytes bytes);
/** As `say`, into new and terminated text. Its `at` is NULL if there is no memory. */
Text formatted(const char *format, ...);
