"""report.html: one file that needs no network and no scripts."""
