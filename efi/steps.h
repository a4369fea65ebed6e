// Carries out a request's steps on staged variables, and tells the results.
#pragma once

#include "variables.h"

/** Stores nothing. Each step gets its variable, and a read its value. A failure has been printed. */
Status run_steps(const Request *request, Stage *stage);
bool has_writes(const Request *request);
void print_results(const Request *request);
void restart_if_asked(const Request *request, bool has_changed);
