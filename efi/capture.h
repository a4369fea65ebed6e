#pragma once

#include "print.h"

/** Saves every variable and the machine's identity in a new folder, and says so. A failure has been printed. */
Status capture(void);
