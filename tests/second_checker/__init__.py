"""A second checker for certificates of format 2, written from docs/ alone. It shares no code with `mpl-check`."""
