"""Stage 1: roads and communities, from whatever holds them, in longitude and latitude."""
