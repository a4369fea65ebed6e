// Tells someone at the menu, in plain words, that the stick is in another machine than its own.
#pragma once

#include "parse.h"

/** Prints nothing, and returns false, unless one of the request's guards refuses this machine. */
bool tell_of_other_machine(const Request *request);
