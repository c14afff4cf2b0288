"""Results for people: the terminal, files and charts."""
