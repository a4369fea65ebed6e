// Going back to the values in the backup.
#pragma once

#include "backup.h"

typedef struct {
  Backup backup;
  /** The single values, as writes that have run on the stage. */
  Request request;
  Stage stage;
} Undo;

/** Stages what the script `name` first found, or with an empty name what any script did. A failure has been printed. */
Status prepare_undo(Undo *undo, Text name);
Status store_undo(Undo *undo);
