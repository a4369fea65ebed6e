// What the program was started with, by a shell, a boot entry or a boot loader.
#pragma once

#include "parse.h"

/** The program's own path on its volume; empty if it has none. */
Text own_path(void);
/** Whether the firmware found the program as the boot file of a stick. */
bool is_boot_file(void);
/** What follows the program's name, if that was given at all. A failure has been printed. */
Status read_arguments(Text *arguments);
/** Adds standard input's operations if the arguments hold none. */
Status read_redirected(Request *request);
/** Whether a request holds nothing to do. */
bool is_empty(const Request *request);
