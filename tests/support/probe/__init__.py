"""An app with a task and an upkeep hook that leave traces in the data folder."""
