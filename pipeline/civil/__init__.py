"""Stage 4: chooses trenches, shelters and routes, and bounds their cost."""
