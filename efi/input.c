#include "input.h"

enum { CHUNK_BYTES = 2048, REPLACEMENT = 0xFFFD };

static Status refuse_input(Status status, const char *reason) {
  say("# Error in standard input: %s\n", reason);
  return status;
}

static Status append(Bytes *bytes, const void *more, size_t size) {
  if (bytes->length + size > MAX_FILE_BYTES) return refuse_input(BAD_BUFFER_SIZE, "it is larger than 16 MiB");
  return add_bytes(bytes, more, size);
}

static Status read_some(File *file, size_t *size, void *buffer) {
  Status status = file->read(file, size, buffer);
  return failed(status) ? refuse_input(status, "it cannot be read") : SUCCESS;
}

/**
 * Behind `<a` the shell widens each byte to a character, and ends a read at a zero byte.
 * Taking one at a time, and narrowing it again, gives the file as it is.
 */
static Status read_widened(File *file, Bytes *bytes) {
  for (;;) {
    Char character = 0;
    size_t size = sizeof character;
    TRY(read_some(file, &size, &character));
    if (size == 0) return SUCCESS;
    TRY(append(bytes, &(uint8_t){(uint8_t)character}, 1));
  }
}

static Status read_bytes(File *file, Bytes *bytes) {
  Char buffer[CHUNK_BYTES / sizeof(Char)] = {0};
  uint64_t start, position;
  // The keyboard has no position.
  if (!file || failed(file->get_position(file, &start))) return SUCCESS;
  size_t size = 2 * sizeof(Char);
  TRY(read_some(file, &size, buffer));
  if (size > 0 && !failed(file->get_position(file, &position)) && position - start < size) {
    // A widened file starts with a byte order mark that the size returned may leave out.
    for (size_t index = start == 0; index < position - start + (start == 0); index++) {
      TRY(append(bytes, &(uint8_t){(uint8_t)buffer[index]}, 1));
    }
    return read_widened(file, bytes);
  }
  while (size > 0) {
    TRY(append(bytes, buffer, size));
    size = sizeof buffer;
    TRY(read_some(file, &size, buffer));
  }
  return SUCCESS;
}

typedef enum { UTF8, UTF16_LITTLE, UTF16_BIG } Encoding;

static Encoding encoding_of(Bytes bytes) {
  if (bytes.length < 2) return UTF8;
  if (bytes.at[0] == 0xFF && bytes.at[1] == 0xFE) return UTF16_LITTLE;
  if (bytes.at[0] == 0xFE && bytes.at[1] == 0xFF) return UTF16_BIG;
  // Without a mark, mostly-ASCII UTF-16 has zeros on one side of its byte pairs.
  size_t pairs = bytes.length / 2, zeros[2] = {0, 0};
  for (size_t index = 0; index < 2 * pairs; index++) zeros[index % 2] += bytes.at[index] == 0;
  if (3 * zeros[1] > pairs && 4 * zeros[0] < zeros[1]) return UTF16_LITTLE;
  if (3 * zeros[0] > pairs && 4 * zeros[1] < zeros[0]) return UTF16_BIG;
  return UTF8;
}

/** One character at `*index`. A byte that starts no UTF-8 sequence is taken for Latin-1. */
static Char next_utf8(Bytes bytes, size_t *index) {
  uint8_t lead = bytes.at[(*index)++];
  size_t more = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  if (more == 0 || more > bytes.length - *index) return lead;
  uint32_t code = lead & (0x3F >> more);
  for (size_t count = 0; count < more; count++) {
    if ((bytes.at[*index + count] & 0xC0) != 0x80) return lead;
    code = code << 6 | (bytes.at[*index + count] & 0x3F);
  }
  *index += more;
  return code < 0x80 || code > 0xFFFF ? REPLACEMENT : (Char)code;
}

Status decode(Bytes bytes, Text *text) {
  Char *characters = allocate(bytes.length * sizeof(Char));
  if (!characters) return out_of_memory();
  Encoding encoding = encoding_of(bytes);
  size_t length = 0;
  if (encoding == UTF8) {
    for (size_t index = 0; index < bytes.length;) characters[length++] = next_utf8(bytes, &index);
  } else {
    bool is_big = encoding == UTF16_BIG;
    for (const uint8_t *pair = bytes.at; length < bytes.length / 2; pair += 2) {
      characters[length++] = (Char)(pair[is_big] | pair[!is_big] << 8);
    }
  }
  // Editors and DOS leave a NUL or a Ctrl-Z at the end of text files.
  while (length && (characters[length - 1] <= ' ')) length--;
  *text = (Text){characters, length};
  return SUCCESS;
}

bool is_binary(Text text) {
  for (size_t index = 0; index < text.length; index++) {
    if (text.at[index] == 0) return true;
  }
  return false;
}

Status read_input(File *file, Text *text) {
  Bytes bytes = {0};
  TRY(read_bytes(file, &bytes));
  TRY(decode(bytes, text));
  return is_binary(*text) ? refuse_input(INVALID_PARAMETER, "it holds binary data, not operations") : SUCCESS;
}
