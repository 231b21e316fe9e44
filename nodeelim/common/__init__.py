"""What every other folder uses: errors, limits, files, arrays and the compiler."""
