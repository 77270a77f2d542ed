"""Stage 1: reads every input. No later stage opens a file of the user's."""
