"""Python runs this as each process of a prepared site starts."""

import gc

# At the default of 700, an eighth of Django's start goes into collecting objects that all stay.
gc.set_threshold(50_000)
