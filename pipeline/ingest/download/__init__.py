"""Downloads a named area from OpenStreetMap."""
