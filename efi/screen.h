// A plain screen of 80 by 25 that only ever scrolls, so that a serial line shows the same.
#pragma once

#include "print.h"

/** From now on lines are broken to fit, and with `pages` the output stops when the screen is full. */
void use_screen(bool pages);
/** Whether the user cut the output short since the last question. */
bool has_skipped(void);
/** Prints a prompt and reads a line. False at Escape, or if there is no keyboard. */
bool ask(const char *prompt, Text *answer);
/** True only for `y`, and never if the user skipped some of what it is about. */
bool confirm(void);
void wait_for_enter(void);
/** Reads a number from 1 to `most`; 0 for anything else. */
size_t number_up_to(Text answer, size_t most);
/** The keyboard failed, so every question gets no answer. */
extern bool has_no_keyboard;
