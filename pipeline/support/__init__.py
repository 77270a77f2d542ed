"""What every stage uses: errors, reports, interrupts, geodesy and the decoding of text."""
