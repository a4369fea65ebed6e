// Text from outside, in whatever encoding it has.
#pragma once

#include "print.h"

/** Reads ASCII, UTF-8 or UTF-16, and drops the blanks and control characters at its end. */
Status decode(Bytes bytes, Text *text);
bool is_binary(Text text);
/** Reads and decodes redirected input. The keyboard, or no file, gives empty text. A failure has been printed. */
Status read_input(File *file, Text *text);
