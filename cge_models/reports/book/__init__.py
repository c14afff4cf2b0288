"""results.xlsx: results laid out for people."""
