// The backups that scripts of format 1 make: fwsh-backup\NAME-CRC\NUMBER\ with machine.txt, values.txt and *.bin.
#pragma once

#include "backup.h"

/**
 * Reads this machine's backup, and adds those of format 1 that it has not yet taken in, oldest first.
 * Doing that before every write keeps the order of all runs, whatever the clock says. A failure has been printed.
 */
Status read_all_backups(Backup *backup);
