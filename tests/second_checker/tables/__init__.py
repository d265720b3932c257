"""Evidence by tables, as docs/tables.md defines it."""
