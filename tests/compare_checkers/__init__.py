"""Puts the same certificates, honest and damaged, to `mpl-check` and to the second checker."""
