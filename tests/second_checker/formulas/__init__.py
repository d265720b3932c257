"""Evidence by formulas, as docs/formulas.md defines it."""
