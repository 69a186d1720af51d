#!/usr/bin/env python3
"""The `warm` command, from a checkout."""

from warm.cli import main

if __name__ == "__main__":
    main()
