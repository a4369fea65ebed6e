// Pieces of text. A function that takes a `Text *` consumes from its front.
#pragma once

#include "support.h"

/** Characters that belong to someone else, with no terminator. */
typedef struct {
  const Char *at;
  size_t length;
} Text;

static inline Text before(Text text, size_t end) { return (Text){text.at, end}; }
static inline Text from(Text text, size_t start) { return start ? (Text){text.at + start, text.length - start} : text; }
static inline Char first_of(Text text) { return text.length ? text.at[0] : 0; }
static inline Char last_of(Text text) { return text.length ? text.at[text.length - 1] : 0; }
static inline bool is_digit(Char character) { return character >= '0' && character <= '9'; }
static inline Char lower(Char character) { return character >= 'A' && character <= 'Z' ? character + 32 : character; }

/** A byte order mark counts, since one turns up inside text where two files were joined. */
bool is_blank(Char character);
bool is_one_of(Char character, const char *set);
bool is_word_character(Char character);
/** 16 for what is no hex digit. */
unsigned digit_value(Char character);

Text text_of(const Char *terminated);
/** A terminated copy; its `at` is NULL if there is no memory. */
Text copy_of(Text text);
Text trimmed(Text text);
/** The place of the first character of `set`, or the length. */
size_t find(Text text, const char *set);
Text take(Text *text, size_t length);
/** Takes a line and its ending, and returns the line. */
Text take_line(Text *text);
bool skip(Text *text, Char character);

bool same_text(Text a, Text b);
/** Sets the case of ASCII letters aside, as FAT does. */
bool same_name(Text a, Text b);
/** These compare with lower-case ASCII, ignoring the text's case. */
bool is_keyword(Text text, const char *keyword);
bool skip_keyword(Text *text, const char *keyword);
bool drop_ending(Text *text, const char *keyword);

/** Decimal, or hex behind `0x`. False if it is no number, or needs more than 64 bits. */
bool read_number(Text text, uint64_t *number);
uint32_t crc_of_text(uint32_t crc, Text text);
