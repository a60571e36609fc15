"""What the converters share: cleaning text, and reading times and numerals."""
