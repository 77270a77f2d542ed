"""Stage 6: describes a design as layers and a summary, writes every file, and reopens a folder."""
