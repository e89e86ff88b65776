"""What users pass, checked once."""
