"""What a reader must be told beside the numbers."""
