"""Cap and floor: what the target is worth, how likely it is to be met, and what was achieved."""

from linktarget.moves import keep_old_paths

keep_old_paths(__name__)
