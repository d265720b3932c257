"""The games that claims about strategies stand for, as docs/strategies.md derives them."""
