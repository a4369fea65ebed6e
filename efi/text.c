#include "text.h"

bool is_blank(Char character) { return character == ' ' || character == '\t' || character == 0xFEFF; }

bool is_one_of(Char character, const char *set) {
  while (*set && *set != character) set++;
  return *set;
}

bool is_word_character(Char character) {
  return is_digit(character) || character == '_' || (lower(character) >= 'a' && lower(character) <= 'z');
}

unsigned digit_value(Char character) {
  if (is_digit(character)) return character - '0';
  return lower(character) >= 'a' && lower(character) <= 'f' ? lower(character) - 'a' + 10 : 16;
}

Text text_of(const Char *terminated) {
  Text text = {terminated, 0};
  while (terminated[text.length]) text.length++;
  return text;
}

Text copy_of(Text text) {
  Char *copy = allocate((text.length + 1) * sizeof(Char));
  if (copy && text.length) memcpy(copy, text.at, text.length * sizeof(Char));
  return (Text){copy, copy ? text.length : 0};
}

Text trimmed(Text text) {
  while (is_blank(first_of(text))) text = from(text, 1);
  while (is_blank(last_of(text))) text.length--;
  return text;
}

size_t find(Text text, const char *set) {
  size_t index = 0;
  while (index < text.length && !is_one_of(text.at[index], set)) index++;
  return index;
}

Text take(Text *text, size_t length) {
  Text taken = before(*text, length);
  *text = from(*text, length);
  return taken;
}

Text take_line(Text *text) {
  Text line = take(text, find(*text, "\r\n"));
  while (skip(text, '\r')) continue;
  skip(text, '\n');
  return line;
}

bool skip(Text *text, Char character) {
  if (!text->length || first_of(*text) != character) return false;
  *text = from(*text, 1);
  return true;
}

bool same_text(Text a, Text b) {
  return a.length == b.length && same_bytes(a.at, b.at, a.length * sizeof(Char));
}

bool same_name(Text a, Text b) {
  if (a.length != b.length) return false;
  for (size_t index = 0; index < a.length; index++) {
    if (lower(a.at[index]) != lower(b.at[index])) return false;
  }
  return true;
}

bool is_keyword(Text text, const char *keyword) { return skip_keyword(&text, keyword) && !text.length; }

bool skip_keyword(Text *text, const char *keyword) {
  size_t length = 0;
  for (; keyword[length]; length++) {
    if (length == text->length || lower(text->at[length]) != keyword[length]) return false;
  }
  *text = from(*text, length);
  return true;
}

bool drop_ending(Text *text, const char *keyword) {
  size_t length = 0;
  while (keyword[length]) length++;
  if (length > text->length || !is_keyword(from(*text, text->length - length), keyword)) return false;
  text->length -= length;
  return true;
}

bool read_number(Text text, uint64_t *number) {
  unsigned base = skip_keyword(&text, "0x") ? 16 : 10;
  *number = 0;
  for (size_t index = 0; index < text.length; index++) {
    unsigned digit = digit_value(text.at[index]);
    if (digit >= base || *number > (UINT64_MAX - digit) / base) return false;
    *number = *number * base + digit;
  }
  return text.length > 0;
}

uint32_t crc_of_text(uint32_t crc, Text text) { return crc32(crc, text.at, text.length * sizeof(Char)); }
