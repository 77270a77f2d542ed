"""Stage 5: chooses technologies, equipment and cables for the routes."""
