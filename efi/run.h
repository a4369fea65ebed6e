// A script's run: --begin, then --stage or --store, then --end or --abort.
// After a failure the later calls of a run do nothing, so a script need not test each of them.
#pragma once

#include "parse.h"

/** Carries out one of those five. `parsed` is how the parsing of its arguments went. */
Status continue_run(Request *request, Text arguments, Status parsed);
