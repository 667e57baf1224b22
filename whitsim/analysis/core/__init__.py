"""What the analyses share. Start reading at `alignment`, which turns the user's columns into rows to analyse."""
