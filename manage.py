#!/usr/bin/env python
from rlcr.site.cli import main

if __name__ == "__main__":
    main()
