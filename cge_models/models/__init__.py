"""The bundled models. Each knows its economics and nothing of files, solvers or the terminal."""
