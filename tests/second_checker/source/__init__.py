"""From text to a program, as docs/grammar.md defines it."""
